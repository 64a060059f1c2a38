//! The plugin as this program hosts it.

use std::error::Error;
use std::sync::Arc;

use fanwarp_dsp::Settings;
use fanwarp_editor::EditorState;
use fanwarp_editor::feed::Transport;
use fanwarp_editor::song::SharedSong;

/// The plugin's settings and window.
pub trait Plugin: Send + Sync {
    /// The present settings.
    fn settings(&self) -> Settings;

    /// The editor's present size and view.
    fn editor_state(&self) -> EditorState;

    /// The notes and their edits, which the editor shows and the processor plays.
    fn song(&self) -> Arc<SharedSong>;

    /// Takes up what was remembered from the last run.
    fn restore(&self, settings: &Settings, editor: EditorState);

    /// The audio side, which follows the settings.
    fn processor(&self) -> Box<dyn Processor>;

    /// Shows the editor until the user closes it.
    fn run_window(&self) -> Result<(), Box<dyn Error>>;
}

/// The plugin's audio side, in stereo.
pub trait Processor: Send {
    /// Prepares to play at this rate, with a new engine if the last one failed. It may allocate.
    fn activate(&mut self, sample_rate_hz: u32);

    /// Whether the engine has panicked, and audio passes untouched.
    fn has_failed(&self) -> bool;

    /// Processes a block in place, on the audio thread. An open recording is the song.
    fn process(&mut self, left: &mut [f32], right: &mut [f32], transport: Transport);
}
