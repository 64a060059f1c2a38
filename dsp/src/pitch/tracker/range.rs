//! The pitches that the settings allow.
//!
//! The search always covers all pitches, since a narrower one would report a note outside the range
//! in the wrong octave. The range only penalises such a note against the other candidates.

use std::ops::RangeInclusive;

use super::belief::{Belief, reweighted};
use crate::pitch::evidence::Candidate;
use crate::pitch::interval::SAME_NOTE;

/// The factor on the odds of a pitch outside the range, applied after each network. Smaller fixes
/// more octave errors, but folds more real out-of-range notes into the range.
const OUTSIDE_ODDS: f32 = 0.135;

#[derive(Clone, Copy)]
pub(crate) struct Range {
    lowest_hz: f32,
    highest_hz: f32,
}

impl Range {
    /// Widens the range by a quarter tone, for out-of-tune notes at its ends.
    pub(crate) fn new(pitches_hz: RangeInclusive<f32>) -> Self {
        Self {
            lowest_hz: pitches_hz.start() * (1.0 - SAME_NOTE),
            highest_hz: pitches_hz.end() * (1.0 + SAME_NOTE),
        }
    }

    pub(crate) fn contains(self, f0_hz: f32) -> bool {
        (self.lowest_hz..=self.highest_hz).contains(&f0_hz)
    }

    /// The factor on the odds of a pitch.
    pub(crate) fn odds(self, f0_hz: f32) -> f32 {
        if self.contains(f0_hz) {
            1.0
        } else {
            OUTSIDE_ODDS
        }
    }

    /// Penalises the candidates outside the range.
    pub(super) fn favour(self, belief: Belief, candidates: &[Candidate]) -> Belief {
        let odds = |candidate: &Candidate| self.odds(candidate.f0_hz);
        reweighted(belief, candidates.iter().map(odds))
    }
}
