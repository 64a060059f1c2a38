//! Standard MIDI files.

mod read;
mod smf;
mod write;

pub use read::{Action, KeyChange, Performance, TimedAction, read, read_keys};
pub use write::write;

/// The tempo until a file says otherwise.
pub const USUAL_BPM: f64 = 120.0;
const USUAL_BEAT_US: u32 = (60e6 / USUAL_BPM) as u32;
