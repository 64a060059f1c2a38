//! Hysteresis against octave jumps in a held note.
//!
//! A slip of the bow or a rough voice can favour the next octave for a few frames, and following it
//! would renumber every harmonic. A real leap soon outweighs the penalty.

use super::belief::{Belief, reweighted};
use super::choice::Choice;
use crate::pitch::evidence::Candidate;
use crate::pitch::interval::{SAME_NOTE_OCTAVES, SEMITONE};

/// The penalty on the octaves above and below a held note. More keeps a wrong initial octave
/// longer.
const HELD_ODDS: f32 = 30.0;
/// The penalty fades in over this time, since a note's first frames are the least reliable.
const HELD_S: f32 = 0.1;

#[derive(Clone, Copy, Default)]
pub(super) struct OctaveHold {
    f0_hz: f32,
    held_s: f32,
}

impl OctaveHold {
    /// The state after one more frame.
    pub(super) fn after(self, choice: Choice, hop_s: f32) -> Self {
        let continues =
            choice.confidence > 0.5 && (choice.f0_hz / self.f0_hz - 1.0).abs() < SEMITONE;
        Self {
            f0_hz: choice.f0_hz,
            held_s: f32::from(continues) * (self.held_s + hop_s).min(HELD_S),
        }
    }

    /// Penalises the candidates an octave from the note.
    pub(super) fn favour(self, belief: Belief, candidates: &[Candidate]) -> Belief {
        let octave_odds = (1.0 + HELD_ODDS * self.held_s / HELD_S).recip();
        let odds = |candidate: &Candidate| {
            let octaves = (candidate.f0_hz / self.f0_hz).log2().abs();
            if (octaves - 1.0).abs() < 2.0 * SAME_NOTE_OCTAVES {
                octave_odds
            } else {
                1.0
            }
        };
        reweighted(belief, candidates.iter().map(odds))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pitch::evidence::FEATURES;

    /// Whether a note of 200 Hz that has lasted so many frames of 10 ms wins against a rival.
    fn survives(frames: usize, rival_hz: f32, rival_odds: f32) -> bool {
        let choice = Choice {
            f0_hz: 200.0,
            confidence: 1.0,
            ..Choice::default()
        };
        let hold = (0..frames).fold(OctaveHold::default(), |hold, _| hold.after(choice, 0.01));
        let candidates = [200.0, rival_hz].map(|f0_hz| Candidate {
            f0_hz,
            rate_per_s: 0.0,
            salience: 0.0,
            periodicity: 0.0,
            features: [0.0; FEATURES],
        });
        let mut belief = Belief::default();
        (belief[0], belief[1]) = (1.0, rival_odds);
        let [own, rival, ..] = hold.favour(belief, &candidates);
        own > rival
    }

    #[test]
    fn only_a_held_note_outlasts_a_likelier_octave_and_only_up_to_a_point() {
        assert!(survives(20, 100.0, 10.0) && survives(20, 400.0, 10.0));
        assert!(!survives(1, 100.0, 2.0));
        assert!(!survives(20, 100.0, 100.0));
        assert!(!survives(20, 300.0, 2.0));
    }
}
