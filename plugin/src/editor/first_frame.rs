//! Gets the first frame drawn in an X11 window that is slow to appear.
//!
//! baseview 0.4.2 draws when the X server answers its request for the next screen refresh, but it
//! listens for answers only once the window is mapped. If a repaint comes first, as in a host that
//! is still loading its project, the answer is lost and the window stays blank for good. Every
//! listener hears the answer to anyone's request, so repeating the request from here mends that.

use std::error::Error;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::protocol::present::ConnectionExt;

/// The number that baseview gives its first request.
const FIRST_SERIAL: u32 = 0;
const INTERVAL: Duration = Duration::from_millis(100);

/// Repeats the request until it is dropped.
pub(super) struct FirstFrame {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl FirstFrame {
    pub(super) fn request(window: &impl HasWindowHandle) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let (stop, stopped) = mpsc::channel();
        // An error means that the server lacks the extension, which baseview then does not use.
        let thread =
            thread::Builder::new().spawn(move || drop(repeat(handle.window as u32, &stopped)));
        Some(Self {
            stop,
            thread: thread.ok(),
        })
    }
}

fn repeat(window: u32, stopped: &Receiver<()>) -> Result<(), Box<dyn Error>> {
    let (connection, _) = x11rb::connect(None)?;
    while stopped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
        connection
            .present_notify_msc(window, FIRST_SERIAL, 0, 1, 0)?
            .check()?;
    }
    Ok(())
}

impl Drop for FirstFrame {
    /// Waits for the thread, whose code goes when the host unloads the plugin.
    fn drop(&mut self) {
        let _ = self.stop.send(());
        self.thread.take().map(JoinHandle::join);
    }
}
