//! Keeping a held note in its octave.
//!
//! A bow's slip or a rough moment makes the next octave likelier for a few frames. To follow it
//! would renumber every harmonic. A true leap is soon far likelier than that.

use super::Choice;
use super::hmm::{Belief, reweighted};
use crate::pitch::evidence::Candidate;
use crate::pitch::interval::{SAME_NOTE_OCTAVES, SEMITONE};

/// The odds against the octaves of a held note. More keeps a note longer in an octave that it
/// began in by mistake.
const HELD_ODDS: f32 = 30.0;
/// They grow over this time, since a note's first frames are the most often wrong.
const HELD_S: f32 = 0.1;

#[derive(Clone, Copy, Default)]
pub(super) struct Hold {
    f0_hz: f32,
    held_s: f32,
}

impl Hold {
    /// After one more frame.
    pub(super) fn after(self, choice: Choice, hop_s: f32) -> Self {
        let goes_on = choice.confidence > 0.5 && (choice.f0_hz / self.f0_hz - 1.0).abs() < SEMITONE;
        Self {
            f0_hz: choice.f0_hz,
            held_s: f32::from(goes_on) * (self.held_s + hop_s).min(HELD_S),
        }
    }

    /// Moves belief away from the note's octaves.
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
        let hold = (0..frames).fold(Hold::default(), |hold, _| hold.after(choice, 0.01));
        let candidates = [200.0, rival_hz].map(|f0_hz| Candidate {
            f0_hz,
            rate_per_s: 0.0,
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
