//! Spectrogram pictures, shared by the editor and `fanwarp plot`.
//!
//! An [`Analyzer`] turns a frame of audio into a [`Spectrum`]. [`Rows`] lays spectra along an
//! [`Axis`] as columns of shades, and [`colour`] gives each shade its colour. A [`Slice`] is the
//! mean of some spectra, with its envelope.

mod analyzer;
mod axis;
mod note;
mod rows;
mod slice;
#[cfg(test)]
mod tests;

pub use analyzer::{Analyzer, RoundTrip, Spectrum};
pub use axis::{Axis, FrequencyScale, Tick, round_step};
pub use note::NoteNumber;
pub use rows::{RANGE_DB, Rows, Shading, colour};
pub use slice::Slice;
