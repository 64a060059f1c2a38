//! The pitches that the settings allow.
//!
//! The search covers all pitches whatever they say, since a narrower one would take the octave of a
//! note outside them for its pitch. Here they only make such a note less likely than its rivals.

use std::ops::RangeInclusive;

use super::hmm::{Belief, reweighted};
use crate::pitch::evidence::Candidate;
use crate::pitch::interval::SAME_NOTE;

/// What the odds of a pitch outside the range are multiplied by, after each of the two networks. Less
/// lets the range cure a surer octave error, and turns more true notes outside it into their octaves.
const OUTSIDE_ODDS: f32 = 0.135;

#[derive(Clone, Copy)]
pub(crate) struct Range {
    lowest_hz: f32,
    highest_hz: f32,
}

impl Range {
    /// With room for a note at either end to be out of tune.
    pub(crate) fn new(pitches_hz: RangeInclusive<f32>) -> Self {
        Self {
            lowest_hz: pitches_hz.start() * (1.0 - SAME_NOTE),
            highest_hz: pitches_hz.end() * (1.0 + SAME_NOTE),
        }
    }

    pub(super) fn contains(self, f0_hz: f32) -> bool {
        (self.lowest_hz..=self.highest_hz).contains(&f0_hz)
    }

    /// Moves belief to the candidates inside.
    pub(super) fn favour(self, belief: Belief, candidates: &[Candidate]) -> Belief {
        let odds = |candidate: &Candidate| {
            if self.contains(candidate.f0_hz) {
                1.0
            } else {
                OUTSIDE_ODDS
            }
        };
        reweighted(belief, candidates.iter().map(odds))
    }
}
