//! Keeps a note from losing to one of its own harmonics.
//!
//! A room or an instrument's body can make one harmonic far louder than the rest, and the first
//! network may then take it for the pitch. But the waveform still repeats much better at the true
//! period, which it does not after a real leap.

use super::belief::{Belief, reweighted};
use crate::curves::ramp;
use crate::pitch::evidence::Candidate;
use crate::pitch::interval::SAME_NOTE;

const HARMONICS: std::ops::RangeInclusive<f32> = 2.0..=6.0;
/// A harmonic's odds fall by this power of its mismatch over its fundamental's, if that has been the
/// pitch so far. More would keep a creaky voice an octave down for longer.
const STRENGTH: f32 = 4.0;
/// The penalty fades in between these persistences. Starting lower would let a few doubtful frames
/// draw an overblown flute to the octave below.
const HELD: (f32, f32) = (0.25, 0.75);
/// Differences of mismatch under this are errors of measurement.
const MISMATCH_FLOOR: f32 = 0.001;
/// The fundamental must be this periodic, and have this much of the harmonic's salience. Less would
/// let the root of an accompanying chord pass for it.
const MIN_PERIODICITY: f32 = 0.9;
const MIN_RELATIVE_SALIENCE: f32 = 0.7;

/// Penalises each candidate that is a harmonic of a more periodic one, as far as that one has
/// persisted. A subharmonic that appears in the middle of a note has not.
pub(super) fn favour(belief: Belief, candidates: &[Candidate], persistence: &Belief) -> Belief {
    let mismatch = |candidate: &Candidate| 1.0 + MISMATCH_FLOOR - candidate.periodicity.min(1.0);
    let odds = |high: &Candidate| {
        let lows = candidates.iter().zip(persistence);
        lows.filter(|(low, _)| explains(low, high))
            .map(|(low, held)| (mismatch(low) / mismatch(high)).powf(STRENGTH * ramp(*held, HELD)))
            .fold(1.0, f32::min)
    };
    reweighted(belief, candidates.iter().map(odds))
}

fn explains(low: &Candidate, high: &Candidate) -> bool {
    let ratio = high.f0_hz / low.f0_hz;
    low.periodicity > high.periodicity.max(MIN_PERIODICITY)
        && low.salience > MIN_RELATIVE_SALIENCE * high.salience
        && HARMONICS.contains(&ratio.round())
        && (ratio / ratio.round() - 1.0).abs() < SAME_NOTE
}
