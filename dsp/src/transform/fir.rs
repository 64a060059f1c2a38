//! FIR filters: Kaiser-windowed sinc design, and a SIMD kernel to run them.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::simd::{LANES, load, splat};

/// A fractional-delay low-pass, centred `fraction` of a sample after tap `taps.len() / 2 - 1`.
/// `cutoff` is relative to Nyquist, and `kaiser_beta` trades ripple for transition width.
pub(crate) fn windowed_sinc(taps: &mut [f32], fraction: f64, cutoff: f64, kaiser_beta: f64) {
    let half = taps.len() as f64 / 2.0;
    let tap = |index: usize| {
        let x = index as f64 - (half - 1.0) - fraction;
        let angle = std::f64::consts::PI * cutoff * x;
        let sinc = if angle == 0.0 {
            1.0
        } else {
            angle.sin() / angle
        };
        sinc * bessel_i0(kaiser_beta * (1.0 - (x / half).powi(2)).max(0.0).sqrt())
    };
    let exact: Vec<f64> = (0..taps.len()).map(tap).collect();
    let gain: f64 = exact.iter().sum();
    for (out, value) in taps.iter_mut().zip(exact) {
        *out = (value / gain) as f32;
    }
}

fn bessel_i0(x: f64) -> f64 {
    let (mut sum, mut term) = (1.0, 1.0);
    for k in 1..32 {
        term *= (x / f64::from(2 * k)).powi(2);
        sum += term;
    }
    sum
}

/// `out[n]` is the dot product of `taps` with `input[n..]`, for whole vectors of `out`.
#[simd]
pub(crate) fn correlate<S: Simd>(simd: S, input: &[f32], taps: &[[f32; 4]], out: &mut [f32]) {
    for (block, out) in out.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        // Four independent accumulators hide the latency of the multiply-add.
        let mut sums = [splat(simd, 0.0); 4];
        for (group, taps) in taps.iter().enumerate() {
            let input = &input[block * LANES + 4 * group..][..LANES + 3];
            for i in 0..4 {
                sums[i] = load(simd, input, i).mul_add(taps[i], sums[i]);
            }
        }
        ((sums[0] + sums[1]) + (sums[2] + sums[3])).store_array(out);
    }
}
