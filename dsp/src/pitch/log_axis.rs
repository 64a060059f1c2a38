//! Resamples a spectrum from its bins to the steps of a logarithmic axis.
//!
//! The steps never move, so cubic interpolation is a banded matrix that is computed once. Its
//! product is several times faster than fetching four bins for each step.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::simd::{LANES, Lanes, Vector, splat, vectorized};

/// What one bin adds to each of sixteen steps.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Weights(Lanes);

/// Sixteen steps, and the weights of the bins that they read.
struct Block {
    first_bin: usize,
    weights: Vec<Weights>,
}

pub(super) struct LogAxis(Vec<Block>);

impl LogAxis {
    /// `places` has each step's frequency in bins, ascending and in whole vectors.
    pub(super) fn new(places: &[f32]) -> Self {
        let block = |places: &Lanes| {
            let first_bin = (places[0] as usize).saturating_sub(1);
            let weights = |bin: usize| Weights(places.map(|place| keys(place - bin as f32)));
            Block {
                first_bin,
                weights: (first_bin..=places[LANES - 1] as usize + 2)
                    .map(weights)
                    .collect(),
            }
        };
        Self(places.as_chunks().0.iter().map(block).collect())
    }

    /// Fills `steps`, at least from `first_step` on.
    pub(super) fn resample(&self, bins: &[f32], first_step: usize, steps: &mut [f32]) {
        let first = first_step / LANES;
        vectorized!(multiply(
            &self.0[first..],
            bins,
            &mut steps[first * LANES..]
        ));
    }
}

/// The kernel of Keys's cubic convolution.
fn keys(distance: f32) -> f32 {
    match distance.abs() {
        x @ ..1.0 => (1.5 * x - 2.5) * x * x + 1.0,
        x @ ..2.0 => ((2.5 - 0.5 * x) * x - 4.0) * x + 2.0,
        _ => 0.0,
    }
}

#[simd]
fn multiply<S: Simd>(simd: S, blocks: &[Block], bins: &[f32], steps: &mut [f32]) {
    for (block, out) in blocks.iter().zip(steps.as_chunks_mut::<LANES>().0) {
        let mut sum = splat(simd, 0.0);
        for (weights, &bin) in block.weights.iter().zip(&bins[block.first_bin..]) {
            sum = Vector::load_array_ref(simd, &weights.0).mul_add(bin, sum);
        }
        sum.store_array(out);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_is_resampled_exactly() {
        let parabola = |bin: f32| 1.0 + bin * (0.3 - 0.002 * bin);
        let bins: Vec<f32> = (0..200u8).map(|bin| parabola(bin.into())).collect();
        let places: Vec<f32> = (0..96).map(|step| 1.1 * 1.055f32.powi(step)).collect();
        let mut steps = [0.0; 96];
        LogAxis::new(&places).resample(&bins, 0, &mut steps);
        for (place, found) in places.into_iter().zip(steps) {
            assert!((found - parabola(place)).abs() < 1e-4, "bin {place}");
        }
    }
}
