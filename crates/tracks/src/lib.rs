//! What is found in a recording, or known of it, as files.

pub mod edits;
pub mod key;
pub mod labels;
pub mod midi;
pub mod notes;
mod pitch;
pub mod praat;

pub use pitch::{MAX_HARMONICS, TrackWriter};
