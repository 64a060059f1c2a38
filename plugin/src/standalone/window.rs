//! The editor in a window of its own, with no host behind it.
#![expect(
    unsafe_code,
    reason = "a host handles nice-plug's parameters through raw pointers"
)]

use std::error::Error;
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::{Editor as _, EditorHandle};
use nice_plug::prelude::{GuiContextInner, ParamPtr, PluginApi, PluginState};
use nice_plug_egui::EguiEditorHandle;

use crate::editor::Editor;

/// Shows the editor until the user closes it.
pub(super) fn run(editor: &Editor) -> Result<(), Box<dyn Error>> {
    // SAFETY: this process is the standalone program, and has opened no window yet.
    unsafe { editor.assume_standalone_in_process() };
    let spawned = editor.spawn(None, false, None, GuiContext::new(Arc::new(NoHost)), None)?;
    Ok(EguiEditorHandle::run_until_closed(spawned.window)?)
}

/// Applies each edit at once. There is no automation to record and no project to save.
struct NoHost;

impl GuiContextInner for NoHost {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }

    unsafe fn raw_begin_set_parameter(&self, _: ParamPtr) {}

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalized: f32) {
        // SAFETY: the caller gives a live parameter, whose value is held in atomics.
        unsafe { param._internal_set_normalized_value(normalized) };
    }

    unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {}

    fn get_state(&self) -> PluginState {
        unreachable!("the editor works on single parameters")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("the editor works on single parameters")
    }

    fn request_restart(&self) {}
}
