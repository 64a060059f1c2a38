//! The X11 calls that baseview lacks.

use std::time::{Duration, Instant};

use baseview::WindowContext;
use egui::{Pos2, Rect, pos2, vec2};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use x11_dl::xlib_xcb::Xlib_xcb;
use x11rb::CURRENT_TIME;
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::present::ConnectionExt as _;
use x11rb::protocol::randr::ConnectionExt as _;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt as _, EventMask, InputFocus, MapState,
    Window,
};
use x11rb::xcb_ffi::XCBConnection;

use super::WindowError;

/// Each poll costs a round trip to the server. A hidden editor keeps drawing for at most this long.
const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// The number that baseview gives its first request for a screen refresh.
const FIRST_SERIAL: u32 = 0;

pub(super) fn check_system() -> Result<(), WindowError> {
    Ok(())
}

/// The size of the monitor under the pointer, without the desktop's panels, in pixels.
pub(super) fn work_area() -> Option<[u32; 2]> {
    let (server, screen) = x11rb::connect(None).ok()?;
    let screen = server.setup().roots.get(screen)?;
    let whole = [screen.width_in_pixels, screen.height_in_pixels].map(f32::from);
    let monitor = monitor_under_pointer(&server, screen.root)
        .unwrap_or(Rect::from_min_size(Pos2::ZERO, whole.into()));
    let area = desktop_work_area(&server, screen.root)
        .map(|area| area.intersect(monitor))
        .filter(Rect::is_positive)
        .unwrap_or(monitor);
    Some([area.width() as u32, area.height() as u32])
}

fn monitor_under_pointer(server: &impl Connection, root: Window) -> Option<Rect> {
    let pointer = server.query_pointer(root).ok()?.reply().ok()?;
    let pointer = pos2(pointer.root_x.into(), pointer.root_y.into());
    let monitors = server.randr_get_monitors(root, true).ok()?.reply().ok()?;
    let mut rects = monitors.monitors.iter().map(|monitor| {
        let size = vec2(monitor.width.into(), monitor.height.into());
        Rect::from_min_size(pos2(monitor.x.into(), monitor.y.into()), size)
    });
    rects.find(|rect| rect.contains(pointer))
}

/// The window manager's `_NET_WORKAREA`, which spans all monitors.
fn desktop_work_area(server: &impl Connection, root: Window) -> Option<Rect> {
    let name = server.intern_atom(true, b"_NET_WORKAREA").ok()?;
    let name = name.reply().ok()?.atom;
    let property = server.get_property(false, root, name, AtomEnum::CARDINAL, 0, 4);
    let property = property.ok()?.reply().ok()?;
    let values: Vec<f32> = property.value32()?.map(|value| value as f32).collect();
    let [x, y, width, height] = values.try_into().ok()?;
    Some(Rect::from_min_size(pos2(x, y), vec2(width, height)))
}

/// The scale that baseview will give a new window.
#[cfg(feature = "standalone")]
pub(super) fn system_scale() -> Option<f64> {
    let (server, _) = x11rb::connect(None).ok()?;
    let resources = x11rb::resource_manager::new_from_default(&server).ok()?;
    let dpi: u32 = resources.get_value("Xft.dpi", "").ok()??;
    Some(f64::from(dpi) / 96.0)
}

/// Nothing to restore: on X11 each window has its own thread, and a current context is per thread.
pub(super) struct SavedGlContext;

impl SavedGlContext {
    pub(super) fn save() -> Self {
        Self
    }
}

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
