//! What baseview leaves undone on X11.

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

/// Each look costs a round trip to the server. A hidden editor works on for this long at most.
const LOOK_INTERVAL: Duration = Duration::from_millis(100);
/// The number that baseview gives its first request for a screen refresh.
const FIRST_SERIAL: u32 = 0;

/// A request fails only if a window has gone, which leaves nothing to do, so errors are dropped.
pub(super) struct Native {
    link: Option<Link>,
    /// Who had the keyboard before it was taken.
    lender: Option<Window>,
    has_painted: bool,
    looked: Instant,
}

/// The window, on baseview's own connection: only its maker can say which events it listens to.
struct Link {
    server: XCBConnection,
    window: Window,
    /// Keeps the connection open.
    _owner: WindowContext,
}

impl Native {
    pub(super) fn new(window: &WindowContext) -> Self {
        Self {
            link: Link::to(window),
            lender: None,
            has_painted: false,
            looked: Instant::now(),
        }
    }

    pub(super) fn note_repaint(&mut self) {
        self.has_painted = true;
    }

    /// Now and then, tells whether the window can be seen. Ardour closes an editor by hiding it,
    /// which would leave it drawing for nobody.
    pub(super) fn look(&mut self) -> Option<bool> {
        let link = self.link.as_ref()?;
        if self.looked.elapsed() < LOOK_INTERVAL {
            return None;
        }
        self.looked = Instant::now();
        if !self.has_painted {
            let _ = link.repeat_first_refresh();
        }
        link.is_viewable().ok()
    }

    pub(super) fn take_keyboard(&mut self) {
        let Some(link) = &self.link else { return };
        let _ = link.listen_to_keys(true);
        if let Some(owner) = link.focus().ok().filter(|&owner| owner != link.window) {
            self.lender = Some(owner);
            let _ = link.set_focus(link.window);
        }
    }

    /// The server passes keys that a window does not listen to up to the host's windows around it.
    pub(super) fn return_keyboard(&mut self) {
        let Some(link) = &self.link else { return };
        let _ = link.listen_to_keys(false);
        if let Some(lender) = self.lender.take()
            && link.focus().is_ok_and(|owner| owner == link.window)
        {
            let _ = link.set_focus(lender);
        }
    }
}

impl Link {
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

    /// Whether the window and all that it lies in are mapped.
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
