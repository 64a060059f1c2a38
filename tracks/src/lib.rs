//! What is found in a recording, or known of it, as files.

pub mod labels;
mod pitch;

pub use pitch::TrackWriter;
