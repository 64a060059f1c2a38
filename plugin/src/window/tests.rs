//! A real window, on an X server of its own.

use std::num::NonZeroU32;
use std::sync::mpsc::{self, Receiver, Sender};

use raw_window_handle::{WindowHandle, XcbWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, CreateWindowAux, WindowClass};
use x11rb::rust_connection::RustConnection;

use super::*;
use crate::subprocess::in_subprocess;
use crate::xvfb::PATIENCE;

const SIDE: u16 = 64;

#[derive(Debug, PartialEq)]
enum Seen {
    Repaint { faults_left: u8 },
    Visible(bool),
    Timer,
    HostTick,
}

/// Reports each call. It panics at its first repaint, and so do its fallbacks, while `faults_left`
/// is above zero.
struct Probe {
    faults_left: u8,
    has_fallback: bool,
    report: Sender<Seen>,
}

impl App for Probe {
    fn start(&mut self, _: &Context) {}

    fn show(&mut self, _: &mut Ui) {
        let faults_left = self.faults_left;
        let _ = self.report.send(Seen::Repaint { faults_left });
        assert_eq!(faults_left, 0, "a fault");
    }

    fn is_stale(&mut self) -> bool {
        let _ = self.report.send(Seen::Timer);
        false
    }

    fn set_visible(&mut self, is_visible: bool) {
        let _ = self.report.send(Seen::Visible(is_visible));
    }

    fn fallback(&self) -> Option<Box<dyn App>> {
        let next = Self {
            faults_left: self.faults_left - 1,
            has_fallback: true,
            report: self.report.clone(),
        };
        self.has_fallback.then(|| Box::new(next) as _)
    }
}

struct Host {
    _window: Window,
    server: RustConnection,
    frame: u32,
    seen: Receiver<Seen>,
}

impl Host {
    #[expect(unsafe_code, reason = "a window's handle comes on trust")]
    fn show(faults_left: u8, has_fallback: bool) -> Self {
        let (server, screen) = x11rb::connect(None).unwrap();
        let (root, frame) = (
            server.setup().roots[screen].root,
            server.generate_id().unwrap(),
        );
        let (class, plain) = (WindowClass::INPUT_OUTPUT, CreateWindowAux::new());
        server
            .create_window(0, frame, root, 0, 0, SIDE, SIDE, 0, class, 0, &plain)
            .unwrap();
        server.map_window(frame).unwrap().check().unwrap();
        let raw = XcbWindowHandle::new(NonZeroU32::new(frame).unwrap());
        // SAFETY: the frame lasts as long as `server`, which is dropped after the window.
        let parent = unsafe { WindowHandle::borrow_raw(raw.into()) };

        let (report, seen) = mpsc::channel();
        let app = Box::new(Probe {
            faults_left,
            has_fallback,
            report: report.clone(),
        });
        let tick = Box::new(move || drop(report.send(Seen::HostTick)));
        let scale = Arc::new(Scale::new([SIDE.into(); 2]));
        Self {
            _window: Window::embed(app, scale, &parent, [SIDE.into(); 2], tick).unwrap(),
            server,
            frame,
            seen,
        }
    }

    #[track_caller]
    fn wait_for(&self, expected: Seen) {
        let deadline = std::time::Instant::now() + PATIENCE;
        while self.seen.recv_timeout(PATIENCE).unwrap() != expected {
            assert!(std::time::Instant::now() < deadline, "no {expected:?}");
        }
    }
}

#[test]
fn after_a_panic_the_fallback_is_shown() {
    in_subprocess(|| Host::show(2, true).wait_for(Seen::Repaint { faults_left: 0 }));
}

#[test]
fn after_a_panic_with_no_fallback_the_host_is_still_served_and_can_close_the_window() {
    in_subprocess(|| {
        let host = Host::show(1, false);
        host.wait_for(Seen::Repaint { faults_left: 1 });
        host.wait_for(Seen::HostTick);
    });
}

#[test]
fn the_application_is_told_while_the_host_hides_its_frame() {
    in_subprocess(|| {
        let host = Host::show(0, false);
        host.wait_for(Seen::Visible(true));
        host.server
            .unmap_window(host.frame)
            .unwrap()
            .check()
            .unwrap();
        host.wait_for(Seen::Visible(false));
        host.server.map_window(host.frame).unwrap().check().unwrap();
        host.wait_for(Seen::Visible(true));
    });
}

#[test]
fn the_host_is_served_after_a_repaint_without_waiting_for_the_timer() {
    in_subprocess(|| {
        let host = Host::show(0, false);
        host.wait_for(Seen::Repaint { faults_left: 0 });
        assert_eq!(host.seen.recv_timeout(PATIENCE), Ok(Seen::HostTick));
    });
}
