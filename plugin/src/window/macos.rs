//! The macOS calls that baseview lacks.

use baseview::WindowContext;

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
