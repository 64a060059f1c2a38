//! Whether the tracker's choice counts as a pitch.

use super::tracker::Choice;
use crate::settings::{Setting, Settings};

/// The confidence that starts a note, at a sensitivity of 0, 50 and 100 %. The middle one
/// makes the fewest errors, missed and false pitches together.
const THRESHOLDS: [f32; 3] = [0.95, 0.47, 0.05];
/// A note goes on down to this fraction of that, so that a doubtful one does not flutter. Less
/// would also draw out its end.
const HYSTERESIS: f32 = 0.65;
/// A pitch is tentative down to this fraction of the odds that start a note. Less catches more of
/// an onset, and takes more noise for harmonics.
const TENTATIVE_ODDS: f32 = 0.05;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Voicing {
    Unvoiced,
    /// Too doubtful to report, as at the edges of a note.
    Tentative,
    Voiced,
    /// A clear pitch that the settings exclude.
    OutOfRange,
}

impl Voicing {
    /// That of the next frame.
    pub(super) fn after(self, choice: Choice, settings: &Settings) -> Self {
        let start = threshold(settings);
        let goes_on = matches!(self, Self::Voiced | Self::OutOfRange);
        let clear = choice.confidence > if goes_on { start * HYSTERESIS } else { start };
        let odds = |probability: f32| probability / (1.0 - probability);
        match (choice.in_range, clear) {
            (true, true) => Self::Voiced,
            (false, true) => Self::OutOfRange,
            (true, false) if odds(choice.confidence) > TENTATIVE_ODDS * odds(start) => {
                Self::Tentative
            }
            (_, false) => Self::Unvoiced,
        }
    }
}

fn threshold(settings: &Settings) -> f32 {
    let [strict, usual, ready] = THRESHOLDS;
    let lean = settings.get(Setting::Sensitivity) / 50.0 - 1.0;
    usual + lean.abs() * (if lean < 0.0 { strict } else { ready } - usual)
}
