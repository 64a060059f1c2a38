//! Changing the sound: harmonic gains, vibrato depth and output level.
//!
//! Each frame renders the hop before its centre as a crossfade from the frame before. So a change
//! of anything, a setting or the pitch, is smooth.

mod crossfade;
mod depth;
mod filter;
mod gains;
mod output;
mod resynthesis;
mod separation;

pub(crate) use filter::HarmonicFilter;
pub(crate) use output::OutputStage;

/// A frame's place in the input, in samples.
#[derive(Clone, Copy)]
pub(crate) struct Hop {
    pub(crate) centre: i64,
    /// The distances to the last frame and to the next, which differ by rounding.
    pub(crate) before: usize,
    pub(crate) after: usize,
}
