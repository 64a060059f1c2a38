//! What Fanwarp's plugin and command line share beyond the engine: files, presets and pictures.
//!
//! This crate is internal. Its API may change in any release.

#[cfg(feature = "audio")]
pub mod audio;
mod error;
pub mod labels;
mod output;
#[cfg(feature = "plot")]
pub mod plot;
pub mod preset;
pub mod singer;
pub mod spectrogram;
pub mod track;

pub use error::FileError;
pub use output::{Existing, Output};
