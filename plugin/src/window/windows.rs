//! The Windows calls that baseview lacks.
#![expect(unsafe_code, reason = "the system's functions are foreign")]

use baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::Graphics::Gdi::{
    GetMonitorInfoW, HDC, MONITOR_DEFAULTTOPRIMARY, MONITORINFO, MonitorFromWindow,
};
use windows_sys::Win32::Graphics::OpenGL::{
    HGLRC, wglGetCurrentContext, wglGetCurrentDC, wglMakeCurrent,
};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{GetActiveWindow, GetFocus, SetFocus};
use windows_sys::Win32::UI::WindowsAndMessaging::{GetParent, IsWindowVisible};

use super::WindowError;

pub(super) fn check_system() -> Result<(), WindowError> {
    Ok(())
}

/// The size of the monitor that has the host's active window, or else of the primary one, without
/// the task bar, in pixels.
pub(super) fn work_area() -> Option<[u32; 2]> {
    let mut info = MONITORINFO {
        cbSize: size_of::<MONITORINFO>() as u32,
        ..MONITORINFO::default()
    };
    // SAFETY: the window may be null, and `info` states its own size.
    let is_known = unsafe {
        let monitor = MonitorFromWindow(GetActiveWindow(), MONITOR_DEFAULTTOPRIMARY);
        GetMonitorInfoW(monitor, &mut info) != 0
    };
    let area = info.rcWork;
    is_known.then_some([
        area.right.abs_diff(area.left),
        area.bottom.abs_diff(area.top),
    ])
}

/// The scale of the primary monitor.
#[cfg(feature = "standalone")]
pub(super) fn system_scale() -> Option<f64> {
    // SAFETY: the call has no arguments and no preconditions.
    let dpi = unsafe { windows_sys::Win32::UI::HiDpi::GetDpiForSystem() };
    Some(f64::from(dpi) / 96.0)
}

/// The thread's current OpenGL context, which is made current again when this is dropped.
pub(super) struct SavedGlContext(HDC, HGLRC);

impl SavedGlContext {
    pub(super) fn save() -> Self {
        // SAFETY: both calls only read the thread's state.
        unsafe { Self(wglGetCurrentDC(), wglGetCurrentContext()) }
    }
}

impl Drop for SavedGlContext {
    fn drop(&mut self) {
        // SAFETY: the system checks both handles. Null ones leave no context current.
        unsafe { wglMakeCurrent(self.0, self.1) };
    }
}

pub(super) struct Native {
    window: HWND,
    /// The window that had the focus before this one took it, or null.
    previous_focus: HWND,
}

impl Native {
    pub(super) fn new(window: &WindowContext) -> Self {
        let window = match window.window_handle().map(|handle| handle.as_raw()) {
            Ok(RawWindowHandle::Win32(handle)) => handle.hwnd.get() as HWND,
            _ => HWND::default(),
        };
        Self {
            window,
            previous_focus: HWND::default(),
        }
    }

    pub(super) fn note_repaint(&mut self) {}

    /// Whether the window can be seen. Some hosts close an editor by hiding it.
    pub(super) fn poll_visibility(&mut self) -> Option<bool> {
        // SAFETY: the system checks a window's handle, and fails on one that is null or stale.
        Some(unsafe { IsWindowVisible(self.window) } != 0)
    }

    pub(super) fn take_keyboard(&mut self) {
        // SAFETY: as in `poll_visibility`.
        let owner = unsafe { SetFocus(self.window) };
        if owner != self.window {
            self.previous_focus = owner;
        }
    }

    /// baseview swallows every key that comes to its window, so the window must not keep the focus.
    pub(super) fn return_keyboard(&mut self) {
        let previous_focus = std::mem::take(&mut self.previous_focus);
        // SAFETY: as in `poll_visibility`.
        unsafe {
            if GetFocus() == self.window
                && (previous_focus.is_null() || SetFocus(previous_focus).is_null())
            {
                SetFocus(GetParent(self.window));
            }
        }
    }
}
