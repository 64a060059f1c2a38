//! The plugin inside the standalone program.

use std::error::Error;
use std::process::ExitCode;
use std::sync::Arc;

use fanwarp_dsp::Settings;
use fanwarp_editor::EditorState;
use fanwarp_editor::feed::{Feed, Transport};
use fanwarp_editor::song::SharedSong;

use crate::core::layout::Layout;
use crate::core::params::Parameters;
use crate::core::processor::Processor;
use crate::editor::Editor;

/// Runs the program until its window closes.
pub fn main() -> ExitCode {
    fanwarp_standalone::run(|controls| {
        let (params, feed) = (Arc::<Parameters>::default(), Arc::<Feed>::default());
        let editor = Editor::new(params.clone(), feed.clone(), Some(controls));
        Arc::new(Standalone {
            params,
            feed,
            editor,
        })
    })
}

struct Standalone {
    params: Arc<Parameters>,
    feed: Arc<Feed>,
    editor: Editor,
}

impl fanwarp_standalone::Plugin for Standalone {
    fn settings(&self) -> Settings {
        self.params.settings()
    }

    fn editor_state(&self) -> EditorState {
        self.editor.state().clone()
    }

    fn song(&self) -> Arc<SharedSong> {
        self.editor.song().clone()
    }

    fn restore(&self, settings: &Settings, editor: EditorState) {
        self.params.set_all(settings);
        *self.editor.state() = editor;
    }

    fn processor(&self) -> Box<dyn fanwarp_standalone::Processor> {
        Box::new(Audio {
            params: self.params.clone(),
            processor: Processor::new(self.feed.clone(), self.song()),
        })
    }

    #[expect(unsafe_code, reason = "baseview cannot check its caller's promise")]
    fn run_window(&self) -> Result<(), Box<dyn Error>> {
        // SAFETY: this process is the standalone program, and has opened no window yet.
        unsafe { baseview::assume_standalone_in_process() };
        Ok(self.editor.run_alone()?)
    }
}

struct Audio {
    params: Arc<Parameters>,
    processor: Processor,
}

impl fanwarp_standalone::Processor for Audio {
    fn activate(&mut self, sample_rate_hz: u32) {
        self.processor.activate(sample_rate_hz, Layout::Stereo);
    }

    fn has_failed(&self) -> bool {
        self.processor.has_failed()
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32], transport: Transport) {
        self.processor.locate(transport);
        (self.processor).play(&mut [left, right], 0, &mut self.params.settings());
    }
}
