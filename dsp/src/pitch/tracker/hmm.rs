//! The hidden Markov model. A frame's states are its candidates, plus one for unvoiced.

use super::belief::{ALL_UNVOICED, Belief, UNVOICED, belief, from_log_odds, normalised};
use super::fundamental;
use super::network::Network;
use super::range::Range;
use crate::pitch::evidence::{CANDIDATES, Evidence, FEATURES};
use crate::pitch::interval::SAME_NOTE_OCTAVES;

/// The transition probability of a leap to another candidate. Less resists octave errors, but
/// follows a new note later.
const LEAP: f32 = 0.003;
/// The transition probability between voiced and unvoiced. Less bridges dropouts, but finds onsets
/// later.
const VOICING_CHANGE: f32 = 0.05;
/// `VoiceStats` learns only from candidates above this probability. Lower would learn errors;
/// higher would learn nothing in noise.
const SURE: f32 = 0.9;
/// The time constant of `Column::persistence`. Longer finds a held note deeper in noise.
const PERSISTENCE_S: f32 = 0.08;
/// The persistence of a pitch that has been sure for 55 ms.
const SETTLED: f32 = 0.5;

/// The trellis holds the frame being decided, at `NOW`, and two frames to either side.
pub(super) const FRAMES: usize = 5;
pub(super) const NOW: usize = 2;

/// One frame of the trellis.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub(super) evidence: Evidence,
    pub(super) octaves: [f32; CANDIDATES],
    /// The first network's probabilities, from this frame alone.
    pub(super) emission: Belief,
    /// The forward probabilities, before and after this frame's emission is applied.
    pub(super) predicted: Belief,
    pub(super) filtered: Belief,
    /// The recent mean of the emissions along each candidate's path.
    pub(super) persistence: Belief,
    /// How near each candidate lies to each of the frame before, from 0 to 1.
    pub(super) nearness: [[f32; CANDIDATES]; CANDIDATES],
}

impl Column {
    pub(super) const SILENCE: Self = Self {
        evidence: Evidence::SILENCE,
        octaves: [0.0; CANDIDATES],
        emission: ALL_UNVOICED,
        predicted: ALL_UNVOICED,
        filtered: ALL_UNVOICED,
        persistence: ALL_UNVOICED,
        nearness: [[0.0; CANDIDATES]; CANDIDATES],
    };

    /// One step of the forward algorithm.
    pub(super) fn after(
        before: &Self,
        evidence: &Evidence,
        hop_s: f32,
        network: &Network<FEATURES>,
        range: Range,
    ) -> Self {
        let mut frame = Self {
            evidence: *evidence,
            ..Self::SILENCE
        };
        let mean_rate = (evidence.rate_per_s + before.evidence.rate_per_s) / 2.0;
        let glide = mean_rate * hop_s * std::f32::consts::LOG2_E;
        for (index, candidate) in evidence.candidates().iter().enumerate() {
            let octave = candidate.f0_hz.log2();
            frame.octaves[index] = octave;
            // The rate is itself uncertain, so half of its glide is expected and half allowed for.
            frame.nearness[index] = before.octaves.map(|earlier| {
                let stray =
                    (octave - earlier - glide / 2.0) / (SAME_NOTE_OCTAVES + glide.abs() / 2.0);
                (1.0 + stray * stray / 4.0).powi(-2)
            });
        }
        let candidates = evidence.candidates();
        let carried = frame.carry_forward(&before.persistence);
        frame.emission = if evidence.is_carried {
            before.emission
        } else {
            let log_odds = candidates
                .iter()
                .map(|candidate| Some(network.log_odds(&candidate.features)));
            let in_range = range.favour(from_log_odds(log_odds), candidates);
            fundamental::favour(in_range, candidates, &carried)
        };
        frame.predicted = normalised(belief(|to| {
            (0..=UNVOICED)
                .map(|from| before.filtered[from] * frame.transition(from, to))
                .sum()
        }));
        frame.filtered = normalised(belief(|state| {
            frame.predicted[state] * frame.emission[state]
        }));
        let weight = hop_s / PERSISTENCE_S;
        frame.persistence = belief(|state| {
            (1.0 - weight) * carried[state].min(1.0) + weight * frame.emission[state]
        });
        frame
    }

    /// The backward algorithm: the likelihood of the `later` frames given each state.
    pub(super) fn future(later: &[Self]) -> Belief {
        later
            .iter()
            .rev()
            .fold([1.0; CANDIDATES + 1], |future, frame| {
                normalised(belief(|from| {
                    (0..=UNVOICED)
                        .map(|to| frame.transition(from, to) * frame.emission[to] * future[to])
                        .sum()
                }))
            })
    }

    /// The pitch, in octaves, of a candidate whose forward probability is over `SURE`.
    pub(super) fn sure_octave(&self) -> Option<f32> {
        let sure = self.filtered[..UNVOICED]
            .iter()
            .position(|&probability| probability > SURE);
        sure.map(|index| self.octaves[index])
    }

    pub(super) fn is_settled(&self) -> bool {
        (0..UNVOICED).any(|index| self.emission[index] > SURE && self.persistence[index] > SETTLED)
    }

    fn transition(&self, from: usize, to: usize) -> f32 {
        match (from, to) {
            (UNVOICED, UNVOICED) => 1.0,
            (UNVOICED, _) | (_, UNVOICED) => VOICING_CHANGE,
            _ => self.nearness[to][from] + LEAP,
        }
    }

    /// Maps a value per candidate of the previous frame to this frame's candidates, by nearness.
    pub(super) fn carry_forward(&self, values: &Belief) -> Belief {
        belief(|to| {
            self.nearness.get(to).map_or(0.0, |near| {
                (0..UNVOICED).map(|from| near[from] * values[from]).sum()
            })
        })
    }

    /// Like `carry_forward`, from this frame to the previous one.
    pub(super) fn carry_back(&self, values: &Belief) -> Belief {
        belief(|from| {
            (0..UNVOICED)
                .map(|to| self.nearness[to].get(from).unwrap_or(&0.0) * values[to])
                .sum()
        })
    }
}
