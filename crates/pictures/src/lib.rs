//! Spectrograms for the editor, and the plot that the command line draws.

mod downmix;
#[cfg(feature = "plot")]
pub mod plot;
pub mod spectrogram;

pub use downmix::Downmix;
