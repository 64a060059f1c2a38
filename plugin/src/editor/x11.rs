//! What baseview 0.4.2 leaves undone on X11, done from a thread beside the window's own.
//!
//! It never says that a window is out of sight. Ardour closes an editor by hiding it, which would
//! leave it drawing for nobody, so the feed stops here while the window cannot be seen.
//!
//! It also draws when the server answers its request for the next screen refresh, but listens for
//! answers only once the window is mapped. If a repaint comes first, as in a host that is still
//! loading its project, the answer is lost and the window stays blank for good. Every listener
//! hears the answer to anyone's request, so the request is repeated here until a frame is drawn.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::protocol::present::ConnectionExt as _;
use x11rb::protocol::xproto::{ConnectionExt as _, MapState, Window};
use x11rb::rust_connection::RustConnection;

use crate::feed::Feed;

/// The number that baseview gives its first request.
const FIRST_SERIAL: u32 = 0;
const INTERVAL: Duration = Duration::from_millis(100);

/// Looks after a window until it is dropped.
pub(super) struct Watcher {
    has_drawn: Arc<AtomicBool>,
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Watcher {
    pub(super) fn start(window: &impl HasWindowHandle, feed: Arc<Feed>) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let (server, _) = x11rb::connect(None).ok()?;
        Some(Self::watch(server, handle.window as Window, feed))
    }

    fn watch(server: RustConnection, window: Window, feed: Arc<Feed>) -> Self {
        let has_drawn = Arc::new(AtomicBool::new(false));
        let (stop, stopped) = mpsc::channel();
        let thread = thread::Builder::new().spawn({
            let has_drawn = has_drawn.clone();
            move || {
                while stopped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    feed.set_flowing(is_viewable(&server, window).unwrap_or(true));
                    if !has_drawn.load(Relaxed) {
                        request_refresh(&server, window);
                    }
                }
            }
        });
        Self {
            has_drawn,
            stop,
            thread: thread.ok(),
        }
    }

    pub(super) fn note_frame(&self) {
        self.has_drawn.store(true, Relaxed);
    }
}

impl Drop for Watcher {
    /// Waits for the thread, whose code goes when the host unloads the plugin.
    fn drop(&mut self) {
        let _ = self.stop.send(());
        self.thread.take().map(JoinHandle::join);
    }
}

/// Whether the window and all that it lies in are mapped.
fn is_viewable(server: &RustConnection, window: Window) -> Option<bool> {
    let attributes = server.get_window_attributes(window).ok()?.reply().ok()?;
    Some(attributes.map_state == MapState::VIEWABLE)
}

/// Fails on a server without the extension, which baseview then does not use either.
fn request_refresh(server: &RustConnection, window: Window) {
    if let Ok(request) = server.present_notify_msc(window, FIRST_SERIAL, 0, 1, 0) {
        let _ = request.check();
    }
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use x11rb::connection::Connection;
    use x11rb::protocol::xproto::{CreateWindowAux, WindowClass};

    use super::*;
    use crate::xvfb::{PATIENCE, start_server};

    fn show_window(server: &RustConnection, parent: Window) -> Window {
        let (window, class) = (server.generate_id().unwrap(), WindowClass::INPUT_OUTPUT);
        let plain = CreateWindowAux::new();
        server
            .create_window(0, window, parent, 0, 0, 9, 9, 0, class, 0, &plain)
            .unwrap();
        server.map_window(window).unwrap().check().unwrap();
        window
    }

    #[test]
    fn the_feed_stops_while_the_host_hides_the_window() {
        let folder = tempfile::tempdir().unwrap();
        let (_server, display) = start_server(folder.path());
        let connect = || x11rb::connect(Some(&display)).unwrap().0;
        let (host, feed) = (connect(), Arc::new(Feed::default()));
        let frame = show_window(&host, host.setup().roots[0].root);
        let _watcher = Watcher::watch(connect(), show_window(&host, frame), feed.clone());

        for is_shown in [true, false, true] {
            let request = if is_shown {
                host.map_window(frame)
            } else {
                host.unmap_window(frame)
            };
            request.unwrap().check().unwrap();
            let deadline = Instant::now() + PATIENCE;
            while feed.is_flowing() != is_shown {
                assert!(Instant::now() < deadline, "shown: {is_shown}");
                thread::sleep(INTERVAL);
            }
        }
    }
}
