//! A small neural network that gives a candidate its odds.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::simd::{LANES, load, splat, store, vectorized};

/// Wider layers judge a little better, and cost time in every frame.
pub(crate) const FIRST_LAYER: usize = 2 * LANES;
pub(crate) const SECOND_LAYER: usize = LANES;

/// Two rectified layers and one output. The weights are stored in the order of these fields.
#[derive(Clone)]
pub(crate) struct Network<const INPUTS: usize> {
    first: [[f32; FIRST_LAYER]; INPUTS],
    first_bias: [f32; FIRST_LAYER],
    second: [[f32; SECOND_LAYER]; FIRST_LAYER],
    second_bias: [f32; SECOND_LAYER],
    output: [f32; SECOND_LAYER],
    output_bias: f32,
}

impl<const INPUTS: usize> Network<INPUTS> {
    pub(super) const WEIGHTS: usize =
        (INPUTS + 1) * FIRST_LAYER + (FIRST_LAYER + 2) * SECOND_LAYER + 1;

    pub(super) fn read(weights: &mut impl Iterator<Item = f32>) -> Self {
        use std::array::from_fn;
        let mut next = |_| weights.next().unwrap_or(0.0);
        Self {
            first: from_fn(|_| from_fn(&mut next)),
            first_bias: from_fn(&mut next),
            second: from_fn(|_| from_fn(&mut next)),
            second_bias: from_fn(&mut next),
            output: from_fn(&mut next),
            output_bias: next(0),
        }
    }

    /// The log-odds of a candidate against there being no pitch.
    pub(crate) fn log_odds(&self, features: &[f32; INPUTS]) -> f32 {
        vectorized!(evaluate(self, features))
    }
}

#[simd]
fn evaluate<S: Simd, const INPUTS: usize>(
    simd: S,
    network: &Network<INPUTS>,
    features: &[f32; INPUTS],
) -> f32 {
    let mut hidden = [0.0; FIRST_LAYER];
    for unit in (0..FIRST_LAYER).step_by(LANES) {
        let mut sum = load(simd, &network.first_bias, unit);
        for (weights, &feature) in network.first.iter().zip(features) {
            sum = load(simd, weights, unit).mul_add(feature, sum);
        }
        store(sum.max(0.0), &mut hidden, unit);
    }
    let mut sum = load(simd, &network.second_bias, 0);
    for (weights, &value) in network.second.iter().zip(&hidden) {
        sum = load(simd, weights, 0).mul_add(value, sum);
    }
    (sum.max(splat(simd, 0.0)) * load(simd, &network.output, 0)).reduce_sum() + network.output_bias
}
