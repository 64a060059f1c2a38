//! Standard MIDI files.

mod read;
mod smf;
mod write;

pub use read::{Action, KeyChange, Performance, TimedAction, read, read_keys};
pub use write::write;

/// The length of a beat until a file says otherwise: 120 beats a minute.
const USUAL_BEAT_US: u32 = 500_000;
