//! The pitches that the settings allow.
//!
//! The search covers all pitches whatever they say, since a narrower one would take the octave of a
//! note outside them for its pitch. Here they only make such a note less likely.

use std::ops::RangeInclusive;

use crate::pitch::interval::SAME_NOTE;

/// The log-odds against a pitch outside the range, charged by each of the two networks. More lets
/// the range cure a surer octave error, and turns more true notes outside it into their octaves.
const OUTSIDE_LOG_ODDS: f32 = -2.0;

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

    pub(super) fn prior_log_odds(self, f0_hz: f32) -> f32 {
        if self.contains(f0_hz) {
            0.0
        } else {
            OUTSIDE_LOG_ODDS
        }
    }
}
