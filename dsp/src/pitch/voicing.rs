//! Whether the tracker's choice counts as a pitch.

use super::tracker::Choice;
use crate::settings::{Setting, Settings};

/// The confidence that starts a note, at a sensitivity of 0, 50 and 100 %. The middle one
/// makes the fewest errors, missed and false pitches together.
const THRESHOLDS: [f32; 3] = [0.95, 0.47, 0.05];
/// A note goes on down to this fraction of that, at its start and once it is held, so that a
/// doubtful one does not flutter. Less bridges more noise, and draws out its end.
const HYSTERESIS: [f32; 2] = [0.65, 0.3];
/// It counts as held from the first of these, when a word is over, and wholly from the second.
const HELD_S: [f32; 2] = [0.6, 1.2];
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
    /// That of the next frame, when there has been a pitch for `voiced_s`.
    pub(super) fn after(self, choice: Choice, voiced_s: f32, settings: &Settings) -> Self {
        let start = threshold(settings);
        let goes_on = matches!(self, Self::Voiced | Self::OutOfRange);
        let ([young, held], [from_s, to_s]) = (HYSTERESIS, HELD_S);
        let hysteresis =
            young + (held - young) * ((voiced_s - from_s) / (to_s - from_s)).clamp(0.0, 1.0);
        let clear = choice.confidence > if goes_on { start * hysteresis } else { start };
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_held_note_outlasts_more_doubt_than_a_new_one() {
        let choice = Choice {
            confidence: 0.2,
            in_range: true,
            ..Choice::default()
        };
        let after = |voiced_s| Voicing::Voiced.after(choice, voiced_s, &Settings::default());
        assert!(after(0.5) == Voicing::Tentative && after(2.0) == Voicing::Voiced);
    }
}
