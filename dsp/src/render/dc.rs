//! The input's DC offset. It has no pitch, so it keeps one gain while notes come and go.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::crossfade::rise;
use crate::history::History;
use crate::simd::{LANES, load, splat, vectorized};
use crate::timing::Hop;

/// The time constant of each of two poles. Shorter lets more of a low voice in, and longer learns the offset late.
const SMOOTHING_S: f32 = 0.035;

#[derive(Clone, Copy, Default)]
pub(super) struct DcOffset([f32; 2]);

impl DcOffset {
    pub(super) fn value(self) -> f32 {
        self.0[1]
    }

    pub(super) fn mean(offsets: &[Self]) -> Self {
        Self([offsets.iter().map(|offset| offset.value()).sum::<f32>() / offsets.len() as f32; 2])
    }

    /// Takes in one more frame.
    pub(super) fn follow(&mut self, input: &History, hop: Hop, sample_rate_hz: f32) {
        let frame = input.since(hop.centre - hop.before as i64);
        let mut value = vectorized!(tapered_mean(frame, hop.before, hop.after));
        let step = (hop.before as f32 / (SMOOTHING_S * sample_rate_hz)).min(1.0);
        for pole in &mut self.0 {
            value = *pole + step * (value - *pole);
            // Flushed to zero, against denormal numbers.
            *pole = if value.abs() < 1e-20 { 0.0 } else { value };
        }
    }
}

/// The taper keeps a harmonic near a multiple of the frame rate from passing for an offset.
#[simd]
fn tapered_mean<S: Simd>(simd: S, frame: &[f32], before: usize, after: usize) -> f32 {
    let mut sum = splat(simd, 0.0);
    for start in (0..before + after).step_by(LANES) {
        let weight =
            rise(simd, start as f32, before) - rise(simd, start as f32 - before as f32, after);
        sum = load(simd, frame, start).mul_add(weight, sum);
    }
    sum.reduce_sum() * 2.0 / (before + after) as f32
}
