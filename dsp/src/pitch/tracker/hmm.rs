//! The hidden Markov model. A frame's states are its candidates, and having no pitch.

use super::network::Network;
use super::range::Range;
use crate::pitch::evidence::{CANDIDATES, Evidence, FEATURES};
use crate::pitch::interval::SAME_NOTE_OCTAVES;

/// The chance per frame of a leap to any one other candidate. Less holds an octave through doubt,
/// and clings longer to a note that is over.
const LEAP: f32 = 0.003;
/// That of a note's start or end. Less bridges dropouts, and finds onsets later.
const VOICING_CHANGE: f32 = 0.05;
/// The memory learns from a frame this sure. Less would teach it mistakes, more nothing in noise.
const SURE: f32 = 0.9;
/// How long a candidate's own past speaks for it. Longer hears a held note deeper in noise.
const PERSISTENCE_S: f32 = 0.08;
/// No frame may be so sure by itself that its neighbours cannot overrule it.
const MAX_LOG_ODDS: f32 = 12.0;

/// A number for each candidate, then one for no pitch.
pub(super) type Belief = [f32; CANDIDATES + 1];
pub(super) const NONE: usize = CANDIDATES;
const UNVOICED: Belief = {
    let mut belief = [0.0; CANDIDATES + 1];
    belief[NONE] = 1.0;
    belief
};

/// One frame of the trellis.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub(super) evidence: Evidence,
    pub(super) octaves: [f32; CANDIDATES],
    /// By this frame alone.
    pub(super) emission: Belief,
    /// By the frames before it alone, and by both.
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
        emission: UNVOICED,
        predicted: UNVOICED,
        filtered: UNVOICED,
        persistence: UNVOICED,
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
        let log_odds = candidates
            .iter()
            .map(|candidate| Some(network.log_odds(&candidate.features)));
        frame.emission = range.favour(from_log_odds(log_odds), candidates);
        frame.predicted = normalised(belief(|to| {
            (0..=NONE)
                .map(|from| before.filtered[from] * frame.transition(from, to))
                .sum()
        }));
        frame.filtered = normalised(belief(|state| {
            frame.predicted[state] * frame.emission[state]
        }));
        let (carried, weight) = (
            frame.carry_forward(&before.persistence),
            hop_s / PERSISTENCE_S,
        );
        frame.persistence = belief(|state| {
            (1.0 - weight) * carried[state].min(1.0) + weight * frame.emission[state]
        });
        frame
    }

    /// How well each state of a frame leads into the `later` ones: the backward algorithm.
    pub(super) fn future(later: &[Self]) -> Belief {
        later
            .iter()
            .rev()
            .fold([1.0; CANDIDATES + 1], |future, frame| {
                normalised(belief(|from| {
                    (0..=NONE)
                        .map(|to| frame.transition(from, to) * frame.emission[to] * future[to])
                        .sum()
                }))
            })
    }

    /// The octave of a candidate that this frame and those before leave no doubt of.
    pub(super) fn sure_octave(&self) -> Option<f32> {
        let sure = self.filtered[..NONE]
            .iter()
            .position(|&probability| probability > SURE);
        sure.map(|index| self.octaves[index])
    }

    fn transition(&self, from: usize, to: usize) -> f32 {
        match (from, to) {
            (NONE, NONE) => 1.0,
            (NONE, _) | (_, NONE) => VOICING_CHANGE,
            _ => self.nearness[to][from] + LEAP,
        }
    }

    /// Carries a value of each candidate of the frame before to the near ones of this frame.
    pub(super) fn carry_forward(&self, values: &Belief) -> Belief {
        belief(|to| {
            self.nearness.get(to).map_or(0.0, |near| {
                (0..NONE).map(|from| near[from] * values[from]).sum()
            })
        })
    }

    /// And the other way.
    pub(super) fn carry_back(&self, values: &Belief) -> Belief {
        belief(|from| {
            (0..NONE)
                .map(|to| self.nearness[to].get(from).unwrap_or(&0.0) * values[to])
                .sum()
        })
    }
}

pub(super) fn belief(value_of: impl FnMut(usize) -> f32) -> Belief {
    std::array::from_fn(value_of)
}

pub(super) fn normalised(weights: Belief) -> Belief {
    let scale = weights.iter().sum::<f32>().recip();
    weights.map(|weight| weight * scale)
}

/// Multiplies the odds of each candidate. That there is a pitch stays as likely as it was.
pub(super) fn reweighted(mut belief: Belief, factors: impl Iterator<Item = f32>) -> Belief {
    let pitched = &mut belief[..NONE];
    let before: f32 = pitched.iter().sum();
    for (probability, factor) in pitched.iter_mut().zip(factors) {
        *probability *= factor;
    }
    let scale = before / pitched.iter().sum::<f32>().max(f32::MIN_POSITIVE);
    pitched
        .iter_mut()
        .for_each(|probability| *probability *= scale);
    belief
}

/// A candidate without any is ruled out.
pub(super) fn from_log_odds(log_odds: impl Iterator<Item = Option<f32>>) -> Belief {
    let mut odds = UNVOICED;
    for (odds, log) in odds.iter_mut().zip(log_odds) {
        *odds = log.map_or(0.0, |log| log.clamp(-MAX_LOG_ODDS, MAX_LOG_ODDS).exp());
    }
    normalised(odds)
}
