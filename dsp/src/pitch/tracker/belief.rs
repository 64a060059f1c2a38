//! A probability distribution over one frame's states.

use crate::pitch::evidence::CANDIDATES;

/// Limits a single frame's certainty, so that its neighbours can overrule it.
const MAX_LOG_ODDS: f32 = 12.0;

/// A probability for each candidate, then one for unvoiced.
pub(super) type Belief = [f32; CANDIDATES + 1];
pub(super) const UNVOICED: usize = CANDIDATES;
pub(super) const ALL_UNVOICED: Belief = {
    let mut belief = [0.0; CANDIDATES + 1];
    belief[UNVOICED] = 1.0;
    belief
};

pub(super) fn belief(value_of: impl FnMut(usize) -> f32) -> Belief {
    std::array::from_fn(value_of)
}

pub(super) fn normalised(weights: Belief) -> Belief {
    let scale = weights.iter().sum::<f32>().recip();
    weights.map(|weight| weight * scale)
}

/// Multiplies each candidate's probability by a factor, keeping the total voiced probability.
pub(super) fn reweighted(mut belief: Belief, factors: impl Iterator<Item = f32>) -> Belief {
    let pitched = &mut belief[..UNVOICED];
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

/// The softmax against unvoiced at zero. `None` rules a candidate out.
pub(super) fn from_log_odds(log_odds: impl Iterator<Item = Option<f32>>) -> Belief {
    let mut odds = ALL_UNVOICED;
    for (odds, log) in odds.iter_mut().zip(log_odds) {
        *odds = log.map_or(0.0, |log| log.clamp(-MAX_LOG_ODDS, MAX_LOG_ODDS).exp());
    }
    normalised(odds)
}
