//! The editor in a host's frame (its parent window), in either format: keeps sizes and scale in
//! step.
//!
//! Sizes are in the host's units, which are points on macOS and pixels elsewhere. Every method is
//! for the host's UI thread. None holds a lock while it calls the host or the window, since both
//! may call back.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use fanwarp_editor::{Gesture, MAX_SIZE, NAME};
use keyboard_types::KeyboardEvent;
use raw_window_handle::HasWindowHandle;

use super::Editor;
use crate::fault::{catch_panic, lock};
use crate::window::{self, Window, WindowError};

/// A side outside this range is a host's placeholder, or more than a graphics card can draw.
const SIDES: std::ops::RangeInclusive<u32> = 16..=16_384;

pub(crate) struct Embedded {
    editor: Editor,
    frame: Mutex<FrameState>,
}

#[derive(Default)]
struct FrameState {
    window: Option<Arc<Window>>,
    /// The size that the host last set, or was last told.
    size: Option<[u32; 2]>,
    /// A size that was requested and not yet granted. It is not requested twice.
    requested: Option<[u32; 2]>,
}

impl Embedded {
    pub(crate) fn new(editor: Editor) -> Self {
        Self {
            editor,
            frame: Mutex::default(),
        }
    }

    /// Fails on a system that cannot show the editor, so that the host shows its own controls.
    pub(crate) fn check_system() -> Result<(), WindowError> {
        window::check_system().inspect_err(log_failure)
    }

    /// Opens the window. Its thread calls `edit` with each gesture, and `tick` between repaints.
    pub(crate) fn open(
        &self,
        parent: &impl HasWindowHandle,
        edit: impl FnMut(Gesture) + Send + 'static,
        tick: impl FnMut() + Send + 'static,
    ) -> Result<(), WindowError> {
        let known_size = lock(&self.frame).size;
        self.close();
        let size = known_size.unwrap_or_else(|| self.opening_size());
        let window = catch_panic(|| {
            let (app, scale) = (self.editor.app(edit), self.editor.scale().clone());
            Window::embed(app, scale, parent, size, Box::new(tick))
        });
        let window = window
            .unwrap_or(Err(WindowError::Panic))
            .inspect_err(log_failure)?;
        *lock(&self.frame) = FrameState {
            window: Some(Arc::new(window)),
            size: Some(size),
            requested: None,
        };
        Ok(())
    }

    /// Blocks until the window and its thread are gone. Returns whether it was open.
    pub(crate) fn close(&self) -> bool {
        let window = std::mem::take(&mut *lock(&self.frame)).window;
        window.map(|window| catch_panic(|| drop(window))).is_some()
    }

    pub(crate) fn set_shown(&self, is_shown: bool) {
        if let Some(window) = self.window() {
            window.set_shown(is_shown);
        }
    }

    /// The size of the open window, or else the size that it will open at.
    pub(crate) fn size(&self) -> [u32; 2] {
        let frame = lock(&self.frame);
        if let Some(size) = frame.size.filter(|_| frame.window.is_some()) {
            return size;
        }
        drop(frame);
        let size = self.opening_size();
        lock(&self.frame).size = Some(size);
        size
    }

    /// Takes a key that the host offers, if text is being typed. Returns whether it was taken.
    pub(crate) fn offer_key(&self, key: &KeyboardEvent) -> bool {
        self.window().is_some_and(|window| window.offer_key(key))
    }

    /// The nearest size that the editor can take.
    pub(crate) fn constrain(&self, size: [u32; 2]) -> [u32; 2] {
        let scale = self.editor.scale();
        let (min, max) = (scale.min_native_size(), scale.to_native(MAX_SIZE));
        [0, 1].map(|side| size[side].clamp(min[side], max[side]))
    }

    /// Follows the frame to the size that the host has given it.
    pub(crate) fn resize(&self, size: [u32; 2]) {
        if !size.iter().all(|side| SIDES.contains(side)) {
            return;
        }
        let frame = lock(&self.frame);
        let is_expected = [frame.size, frame.requested].contains(&Some(size));
        drop(frame);
        // Only a size that the host chose is stored, or each change of scale would add a rounding
        // error.
        if !is_expected {
            self.editor.scale().allow(size);
            let points = self.editor.scale().to_points(size);
            self.editor.state().resize(points);
        }
        self.follow(size);
    }

    /// Uses the host's scale in place of the system's. Returns whether it was accepted.
    pub(crate) fn set_scale(&self, scale: f64) -> bool {
        self.editor.scale().set_from_host(scale)
    }

    /// Asks the host for a new frame if the user, a loaded project or the scale calls for one.
    /// `request` tells whether the host agreed.
    pub(crate) fn fit(&self, request: impl FnOnce([u32; 2]) -> bool) {
        let wanted = self.editor.native_size();
        let mut frame = lock(&self.frame);
        if frame.window.is_none() || frame.size == Some(wanted) {
            frame.requested = None;
        } else if frame.requested.replace(wanted) != Some(wanted) {
            let before = frame.size;
            drop(frame);
            // Some hosts resize the frame and say no more.
            if request(wanted) && lock(&self.frame).size == before {
                self.follow(wanted);
            }
        }
    }

    fn opening_size(&self) -> [u32; 2] {
        self.editor.scale().measure_screen();
        self.editor.native_size()
    }

    fn follow(&self, size: [u32; 2]) {
        let mut frame = lock(&self.frame);
        frame.size = Some(size);
        frame.requested.take_if(|requested| *requested == size);
        drop(frame);
        if let Some(window) = self.window() {
            window.resize(size);
        }
    }

    fn window(&self) -> Option<Arc<Window>> {
        lock(&self.frame).window.clone()
    }
}

/// Neither format can tell the host why, and hosts keep this stream in their logs.
fn log_failure(error: &WindowError) {
    let _ = writeln!(io::stderr(), "{NAME} cannot open its editor: {error}");
}
