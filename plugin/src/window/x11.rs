//! The X11 calls that baseview lacks.

use std::time::{Duration, Instant};

use baseview::WindowContext;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use x11_dl::xlib_xcb::Xlib_xcb;
use x11rb::CURRENT_TIME;
use x11rb::errors::ReplyError;
use x11rb::protocol::present::ConnectionExt as _;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt as _, EventMask, InputFocus, MapState, Window,
};
use x11rb::xcb_ffi::XCBConnection;

/// Each poll costs a round trip to the server. A hidden editor keeps drawing for at most this long.
const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// The number that baseview gives its first request for a screen refresh.
const FIRST_SERIAL: u32 = 0;

/// A request fails only if a window has gone, which leaves nothing to do, so errors are dropped.
pub(super) struct Native {
    x11: Option<X11Window>,
    /// The window that had the focus before this one took it.
    previous_focus: Option<Window>,
    has_painted: bool,
    polled_at: Instant,
}

/// The window, on baseview's own connection: only that client can change baseview's event mask.
struct X11Window {
    server: XCBConnection,
    window: Window,
    /// Keeps the connection open.
    _owner: WindowContext,
}

impl Native {
    pub(super) fn new(window: &WindowContext) -> Self {
        Self {
            x11: X11Window::to(window),
            previous_focus: None,
            has_painted: false,
            polled_at: Instant::now(),
        }
    }

    pub(super) fn note_repaint(&mut self) {
        self.has_painted = true;
    }

    /// Whether the window is visible, or `None` between polls. Ardour closes an editor by hiding
    /// it, and a hidden editor should stop drawing.
    pub(super) fn poll_visibility(&mut self) -> Option<bool> {
        let x11 = self.x11.as_ref()?;
        if self.polled_at.elapsed() < POLL_INTERVAL {
            return None;
        }
        self.polled_at = Instant::now();
        if !self.has_painted {
            let _ = x11.repeat_first_refresh();
        }
        x11.is_viewable().ok()
    }

    pub(super) fn take_keyboard(&mut self) {
        let Some(x11) = &self.x11 else { return };
        let _ = x11.listen_to_keys(true);
        if let Some(owner) = x11.focus().ok().filter(|&owner| owner != x11.window) {
            self.previous_focus = Some(owner);
            let _ = x11.set_focus(x11.window);
        }
    }

    /// The server passes keys that a window does not listen to up to the host's windows around it.
    pub(super) fn return_keyboard(&mut self) {
        let Some(x11) = &self.x11 else { return };
        let _ = x11.listen_to_keys(false);
        if let Some(previous_focus) = self.previous_focus.take()
            && x11.focus().is_ok_and(|owner| owner == x11.window)
        {
            let _ = x11.set_focus(previous_focus);
        }
    }
}

impl X11Window {
    #[expect(unsafe_code, reason = "baseview gives its connection as a pointer")]
    fn to(owner: &WindowContext) -> Option<Self> {
        let (RawDisplayHandle::Xlib(display), RawWindowHandle::Xlib(window)) = (
            owner.display_handle().ok()?.as_raw(),
            owner.window_handle().ok()?.as_raw(),
        ) else {
            return None;
        };
        let (library, display) = (Xlib_xcb::open().ok()?, display.display?.as_ptr().cast());
        // SAFETY: the display is open for as long as `_owner` lives, which is dropped after
        // `server`. With `false`, that does not close it.
        let server = unsafe {
            XCBConnection::from_raw_xcb_connection((library.XGetXCBConnection)(display), false)
        };
        Some(Self {
            server: server.ok()?,
            window: window.window as Window,
            _owner: owner.clone(),
        })
    }

    /// Whether the window and all its ancestors are mapped.
    fn is_viewable(&self) -> Result<bool, ReplyError> {
        let attributes = self.server.get_window_attributes(self.window)?.reply()?;
        Ok(attributes.map_state == MapState::VIEWABLE)
    }

    /// baseview paints when the server answers its request for a refresh, but listens only once the
    /// window is mapped. An answer that comes sooner is lost, and the window stays blank for good.
    fn repeat_first_refresh(&self) -> Result<(), ReplyError> {
        self.server
            .present_notify_msc(self.window, FIRST_SERIAL, 0, 1, 0)?
            .check()
    }

    fn listen_to_keys(&self, listens: bool) -> Result<(), ReplyError> {
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        let attributes = self.server.get_window_attributes(self.window)?.reply()?;
        let others = attributes.your_event_mask.remove(keys);
        let mask = if listens { others | keys } else { others };
        let change = ChangeWindowAttributesAux::new().event_mask(mask);
        self.server
            .change_window_attributes(self.window, &change)?
            .check()
    }

    fn focus(&self) -> Result<Window, ReplyError> {
        Ok(self.server.get_input_focus()?.reply()?.focus)
    }

    fn set_focus(&self, window: Window) -> Result<(), ReplyError> {
        self.server
            .set_input_focus(InputFocus::PARENT, window, CURRENT_TIME)?
            .check()
    }
}
