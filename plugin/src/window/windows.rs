//! The Windows calls that baseview lacks.
#![expect(unsafe_code, reason = "the system's functions are foreign")]

use baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{GetFocus, SetFocus};
use windows_sys::Win32::UI::WindowsAndMessaging::{GetParent, IsWindowVisible};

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
