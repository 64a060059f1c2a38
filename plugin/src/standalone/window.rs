//! The editor in a window of its own, with no host behind it.

use std::error::Error;

use crate::editor::Editor;

/// Shows the editor until the user closes it.
#[expect(unsafe_code, reason = "baseview cannot check its caller's promise")]
pub(super) fn run(editor: &Editor) -> Result<(), Box<dyn Error>> {
    // SAFETY: this process is the standalone program, and has opened no window yet.
    unsafe { baseview::assume_standalone_in_process() };
    Ok(editor.run_alone()?)
}
