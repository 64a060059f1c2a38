//! Spectrograms for the editor, and the plot that the command line draws.

#[cfg(feature = "plot")]
pub mod plot;
pub mod spectrogram;
