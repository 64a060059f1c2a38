//! A small multilayer perceptron that scores a candidate.

use std::array::from_fn;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::simd::{LANES, Lanes, Vector, dot, splat, vectorized};

/// The layers' widths in vectors. Wider layers cost more, and do no better on held-out voices.
const FIRST_VECTORS: usize = 4;
const SECOND_VECTORS: usize = 2;
pub(crate) const FIRST_LAYER: usize = FIRST_VECTORS * LANES;
pub(crate) const SECOND_LAYER: usize = SECOND_VECTORS * LANES;

/// A dense ReLU layer. `model.bin` stores weights in field order, here and in `Network`.
#[derive(Clone)]
#[repr(align(64))]
struct Layer<const INPUTS: usize, const VECTORS: usize> {
    weights: [[Lanes; VECTORS]; INPUTS],
    bias: [Lanes; VECTORS],
}

impl<const INPUTS: usize, const VECTORS: usize> Layer<INPUTS, VECTORS> {
    fn read(mut next: impl FnMut(usize) -> f32) -> Self {
        let mut row = |_| from_fn(|_| from_fn(&mut next));
        Self {
            weights: from_fn(&mut row),
            bias: row(0),
        }
    }

    #[inline(always)]
    fn forward<S: Simd>(&self, simd: S, inputs: &[f32]) -> [Lanes; VECTORS] {
        let mut sums = [splat(simd, 0.0); VECTORS];
        for (row, &input) in self.weights.iter().zip(inputs) {
            for (sum, weights) in sums.iter_mut().zip(row) {
                *sum = Vector::load_array_ref(simd, weights).mul_add(input, *sum);
            }
        }
        let mut outputs = self.bias;
        for (output, sum) in outputs.iter_mut().zip(sums) {
            (Vector::load_array_ref(simd, output) + sum)
                .max(0.0)
                .store_array(output);
        }
        outputs
    }
}

/// Two hidden layers and a linear output.
#[derive(Clone)]
pub(crate) struct Network<const INPUTS: usize> {
    first: Layer<INPUTS, FIRST_VECTORS>,
    second: Layer<FIRST_LAYER, SECOND_VECTORS>,
    output: [f32; SECOND_LAYER],
    output_bias: f32,
}

impl<const INPUTS: usize> Network<INPUTS> {
    pub(super) const WEIGHTS: usize =
        (INPUTS + 1) * FIRST_LAYER + (FIRST_LAYER + 2) * SECOND_LAYER + 1;

    pub(super) fn read(weights: &mut impl Iterator<Item = f32>) -> Self {
        let mut next = |_| weights.next().unwrap_or(0.0);
        Self {
            first: Layer::read(&mut next),
            second: Layer::read(&mut next),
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
    let first = network.first.forward(simd, features);
    let second = network.second.forward(simd, first.as_flattened());
    dot(simd, second.as_flattened(), &network.output) + network.output_bias
}
