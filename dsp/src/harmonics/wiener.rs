//! Wiener gains from tables of power, sixteen harmonics at a time.

use fearless_simd::prelude::*;

use crate::simd::{Vector, load, splat};

/// Padding at both ends of a table, for the smoothing. Harmonic `k` is at `EDGE + k`.
pub(super) const EDGE: usize = 3;

/// A weighted mean over neighbouring harmonics, since single bins vary too much.
#[inline(always)]
pub(super) fn smoothed<S: Simd>(simd: S, table: &[f32], k: usize, weights: &[f32]) -> Vector<S> {
    let mut sum = splat(simd, 0.0);
    for (place, &weight) in (EDGE + k - weights.len() / 2..).zip(weights) {
        sum = load(simd, table, place).mul_add(weight, sum);
    }
    sum
}

/// The reciprocal of the smoothed noise power.
#[inline(always)]
pub(super) fn per_noise<S: Simd>(simd: S, noise: &[f32], k: usize) -> Vector<S> {
    (smoothed(simd, noise, k, &[0.05, 0.15, 0.3, 0.3, 0.15, 0.05]) + f32::MIN_POSITIVE).recip()
}

/// Rises from 0 to 1 with the square of a signal-to-noise ratio, through a half at `half_snr`.
#[inline(always)]
pub(super) fn wiener_gain<S: Simd>(snr_squared: Vector<S>, half_snr: f32) -> Vector<S> {
    -snr_squared.mul_add(half_snr.powi(-2), 1.0).recip() + 1.0
}
