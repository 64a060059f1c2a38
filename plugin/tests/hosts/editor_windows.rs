//! The editor's real window, in a host's window on Windows.
#![expect(unsafe_code, reason = "the system's functions are foreign")]

use std::time::{Duration, Instant};
use std::{ptr, thread};

use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::Graphics::Gdi::{RDW_INVALIDATE, RDW_UPDATENOW, RedrawWindow};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

use crate::host::{Format, Gesture, Plugin};
use crate::signals::*;

const PATIENCE: Duration = Duration::from_secs(60);
/// Over one of the first harmonics' bars, in shares of the editor's size.
const BAR: [f32; 2] = [0.12, 0.87];

/// One test, since a desktop has one pointer. Only an editor that paints answers a drag.
#[test]
#[ignore = "needs a desktop with OpenGL, and takes over its pointer"]
fn the_editor_fits_its_frame_takes_a_drag_and_leaves_the_keys_to_the_host() {
    for format in [Format::Clap, Format::Vst3] {
        let mut host = Host::new(format);
        for scale in [1.25, 1.0] {
            host.plugin.instance.open_editor(host.frame, scale);
            let RECT {
                left,
                top,
                right,
                bottom,
            } = host.editor_rect();
            let size = [right - left, bottom - top].map(i32::cast_unsigned);
            assert_eq!(size, host.plugin.instance.frame_size());

            host.plugin.render(&note(1, NOTE_SAMPLES));
            host.repaint();
            host.drag_a_bar();
            host.type_a_space();
            host.plugin.instance.close_editor();
            assert!(host.editor().is_null());
        }
    }
}

struct Host {
    plugin: Plugin,
    frame: HWND,
    gestures: Vec<Gesture>,
    /// Each message from the queue, and the window that it was for.
    delivered: Vec<(HWND, u32)>,
}

impl Host {
    /// Its frame is as large as the screen, so that it never has to follow the editor.
    fn new(format: Format) -> Self {
        let class = WNDCLASSW {
            lpfnWndProc: Some(DefWindowProcW),
            lpszClassName: w!("Test host"),
            ..WNDCLASSW::default()
        };
        let frame = unsafe {
            RegisterClassW(&class);
            let (name, none) = (class.lpszClassName, ptr::null_mut());
            let style = WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN;
            let [width, height] = [SM_CXSCREEN, SM_CYSCREEN].map(|side| GetSystemMetrics(side));
            CreateWindowExW(
                0, name, name, style, 0, 0, width, height, none, none, none, none,
            )
        };
        assert!(!frame.is_null());
        unsafe { SetForegroundWindow(frame) };
        Self {
            plugin: Plugin::new(format),
            frame,
            gestures: Vec::new(),
            delivered: Vec::new(),
        }
    }

    fn repaint(&self) {
        let (whole, now) = (ptr::null_mut(), RDW_INVALIDATE | RDW_UPDATENOW);
        assert_ne!(
            unsafe { RedrawWindow(self.editor(), ptr::null(), whole, now) },
            0
        );
    }

    fn drag_a_bar(&mut self) {
        let higher = [BAR[0], BAR[1] - 0.05];
        self.gestures.clear();
        for (place, action, message) in [
            (BAR, MOUSEEVENTF_MOVE, WM_MOUSEMOVE),
            (BAR, MOUSEEVENTF_LEFTDOWN, WM_LBUTTONDOWN),
            (higher, MOUSEEVENTF_MOVE, WM_MOUSEMOVE),
            (higher, MOUSEEVENTF_LEFTUP, WM_LBUTTONUP),
        ] {
            self.delivered.clear();
            self.work_pointer(place, action);
            self.wait_until("given the pointer", |host| {
                host.delivered.contains(&(host.editor(), message))
            });
            self.repaint();
        }
        self.wait_until("dragged", |host| {
            matches!(
                host.gestures[..],
                [Gesture::Begin(_), Gesture::Set(_), .., Gesture::End(_)]
            )
        });
    }

    fn type_a_space(&mut self) {
        self.delivered.clear();
        for flags in [0, KEYEVENTF_KEYUP] {
            unsafe { keybd_event(VK_SPACE as u8, 0, flags, 0) };
        }
        self.wait_until("given the space bar", |host| {
            host.delivered.contains(&(host.frame, WM_KEYDOWN))
        });
    }

    /// Runs the host's message loop meanwhile.
    fn wait_until(&mut self, what: &str, holds: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self) {
            assert!(Instant::now() < deadline, "never {what}");
            let mut message = MSG::default();
            if unsafe { PeekMessageW(&mut message, ptr::null_mut(), 0, 0, PM_REMOVE) } == 0 {
                thread::sleep(Duration::from_millis(10));
            } else {
                self.delivered.push((message.hwnd, message.message));
                unsafe { DispatchMessageW(&message) };
            }
            self.plugin.instance.idle();
            self.gestures.extend(self.plugin.instance.take_gestures());
        }
    }

    fn editor(&self) -> HWND {
        unsafe { GetWindow(self.frame, GW_CHILD) }
    }

    /// On the screen.
    fn editor_rect(&self) -> RECT {
        let mut rect = RECT::default();
        assert_ne!(unsafe { GetWindowRect(self.editor(), &mut rect) }, 0);
        rect
    }

    /// At these shares of the editor's width and height.
    fn work_pointer(&self, [x, y]: [f32; 2], action: MOUSE_EVENT_FLAGS) {
        let rect = self.editor_rect();
        // The screen is 65536 units across.
        let place = |from: i32, to: i32, share: f32, side| {
            (from + (share * (to - from) as f32) as i32) * 65_536
                / unsafe { GetSystemMetrics(side) }
        };
        let x = place(rect.left, rect.right, x, SM_CXSCREEN);
        let y = place(rect.top, rect.bottom, y, SM_CYSCREEN);
        unsafe { mouse_event(MOUSEEVENTF_ABSOLUTE | action, x, y, 0, 0) };
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        unsafe { DestroyWindow(self.frame) };
    }
}
