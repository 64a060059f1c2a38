//! The macOS calls that baseview lacks.
#![expect(unsafe_code, reason = "CGL is a C interface")]
#![expect(deprecated, reason = "macOS has deprecated OpenGL")]

use baseview::WindowContext;
use objc2::rc::Retained;
use objc2::{MainThreadMarker, available};
use objc2_app_kit::{NSOpenGLContext, NSScreen};
use objc2_open_gl::{CGLContextObj, CGLGetCurrentContext, CGLSetCurrentContext};

use super::WindowError;

/// baseview always calls `-[NSView displayLinkWithTarget:selector:]`, which came with macOS 14. On
/// an older system that raises an exception, which ends the host.
pub(super) fn check_system() -> Result<(), WindowError> {
    if available!(macos = 14.0) {
        Ok(())
    } else {
        Err(WindowError::OldMacOs)
    }
}

/// The size of the screen that has the key window, without the menu bar and the Dock, in points.
pub(super) fn work_area() -> Option<[u32; 2]> {
    let screen = NSScreen::mainScreen(MainThreadMarker::new()?)?;
    let size = screen.visibleFrame().size;
    Some([size.width as u32, size.height as u32])
}

/// Always `None`: sizes on macOS are in points at any scale.
#[cfg(feature = "standalone")]
pub(super) fn system_scale() -> Option<f64> {
    None
}

/// The thread's current OpenGL context, which is made current again when this is dropped. Its owner
/// may use AppKit or plain CGL, so it is saved at both levels.
pub(super) struct SavedGlContext(Option<Retained<NSOpenGLContext>>, CGLContextObj);

impl SavedGlContext {
    pub(super) fn save() -> Self {
        // SAFETY: the call only reads the thread's state.
        Self(NSOpenGLContext::currentContext(), unsafe {
            CGLGetCurrentContext()
        })
    }
}

impl Drop for SavedGlContext {
    fn drop(&mut self) {
        match &self.0 {
            Some(context) => context.makeCurrentContext(),
            None => NSOpenGLContext::clearCurrentContext(),
        }
        // SAFETY: the pointer is null, or a context whose owner has not run since `save`.
        unsafe { CGLSetCurrentContext(self.1) };
    }
}

pub(super) struct Native(WindowContext);

impl Native {
    pub(super) fn new(window: &WindowContext) -> Self {
        Self(window.clone())
    }

    pub(super) fn note_repaint(&mut self) {}

    /// Always `None`: macOS itself stops repainting a hidden view.
    pub(super) fn poll_visibility(&mut self) -> Option<bool> {
        None
    }

    pub(super) fn take_keyboard(&mut self) {
        let _ = self.0.focus();
    }

    /// A key that the view ignores goes on to the host's views, whichever has the focus.
    pub(super) fn return_keyboard(&mut self) {}
}
