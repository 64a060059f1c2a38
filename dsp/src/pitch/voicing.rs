//! The voicing decision: a threshold on the tracker's confidence, with hysteresis.

use super::tracker::Choice;
use crate::curves::ramp;
use crate::settings::{Setting, Settings};

/// The onset threshold at a sensitivity of 0, 50 and 100 %. The middle one minimises the sum of
/// missed and false pitches.
const THRESHOLDS: [f32; 3] = [0.95, 0.47, 0.05];
/// The release threshold as a fraction of the onset threshold, for a new note and for a held one.
/// Lower bridges more noise, but delays the offset.
const HYSTERESIS: [f32; 2] = [0.65, 0.3];
/// A note goes from new to held between these ages. Spoken words are over before the first.
const HELD_S: (f32, f32) = (0.6, 1.2);
/// A pitch is tentative down to this fraction of the onset threshold's odds. Lower catches more of
/// an onset, but takes more noise for harmonics.
const TENTATIVE_ODDS: f32 = 0.05;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Voicing {
    Unvoiced,
    /// Too uncertain to report, as at the edges of a note.
    Tentative,
    Voiced {
        voiced_s: f32,
    },
    /// A clear pitch that the settings exclude.
    OutOfRange,
}

impl Voicing {
    pub(super) fn is_voiced(self) -> bool {
        matches!(self, Self::Voiced { .. })
    }

    /// The state one hop later.
    pub(super) fn after(self, choice: Choice, hop_s: f32, settings: &Settings) -> Self {
        let start = threshold(settings);
        let (continues, voiced_s) = match self {
            Self::Voiced { voiced_s } => (true, voiced_s),
            Self::OutOfRange => (true, 0.0),
            Self::Unvoiced | Self::Tentative => (false, 0.0),
        };
        let [young, held] = HYSTERESIS;
        let hysteresis = young + (held - young) * ramp(voiced_s, HELD_S);
        let clear = choice.confidence > if continues { start * hysteresis } else { start };
        let odds = |probability: f32| probability / (1.0 - probability);
        match (choice.in_range, clear) {
            (true, true) => Self::Voiced {
                voiced_s: voiced_s + hop_s,
            },
            (false, true) => Self::OutOfRange,
            (true, false) if odds(choice.confidence) > TENTATIVE_ODDS * odds(start) => {
                Self::Tentative
            }
            (_, false) => Self::Unvoiced,
        }
    }
}

fn threshold(settings: &Settings) -> f32 {
    let [strict, usual, lenient] = THRESHOLDS;
    let lean = settings.get(Setting::Sensitivity) / 50.0 - 1.0;
    usual + lean.abs() * (if lean < 0.0 { strict } else { lenient } - usual)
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
        let after =
            |voiced_s| Voicing::Voiced { voiced_s }.after(choice, 0.01, &Settings::default());
        assert!(after(0.5) == Voicing::Tentative && after(2.0).is_voiced());
    }
}
