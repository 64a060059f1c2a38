//! How much of a channel's power is pitched, for choosing among channels.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::curves::ramp;
use crate::history::History;
use crate::simd::{Vector, dot, splat, vectorized};
use crate::transform::fir::correlate;

/// The signal is decimated by two, to 6 kHz. The newest 21 ms are the template, and are compared
/// at every lag up to their own length.
const TEMPLATE: usize = 128;
const POINTS: usize = 2 * TEMPLATE;
/// The period of 70 Hz. Lower pitches cannot be told from rumble in so short a time.
const MAX_PERIOD: usize = 86;
/// The periods of 60 and 50 Hz, at which all of a hum's harmonics repeat.
const MAINS_PERIODS: [usize; 2] = [100, 120];
/// A sound is hum if its mismatch at such a period is within this factor and this offset of its best.
const HUM_MISMATCH: (f32, f32) = (1.3, 0.003);
/// A high-pass filter near 250 Hz: a point less the mean of the 19 around it, padded to whole groups
/// of four taps. It favours a voice's harmonics over rumble and an LFE channel.
const HIGH_PASS: [f32; 20] = {
    let mut taps = [-1.0 / 19.0; 20];
    (taps[0], taps[10]) = (0.0, 18.0 / 19.0);
    taps
};
/// The points that the filter reads.
const RAW_POINTS: usize = POINTS + HIGH_PASS.len() - 1;
/// What the filter leaves of the power of a sine just over an LFE channel's band, at 130 Hz. Up to
/// this share does not count.
const LOW_RESIDUE: f32 = 0.07;
/// Broadband noise seldom correlates better than this.
const CHANCE_CORRELATION: f32 = 0.5;

/// The pitched power of the newest 21 ms. It is zero for noise, rumble and hum, and may be
/// zero if it is under `negligible`.
pub(super) fn pitched_power(signal: &History, negligible: f32) -> f32 {
    let ticks = signal.since(signal.end() - 2 * RAW_POINTS as i64);
    let (mut raw, mut points) = ([0.0; RAW_POINTS], [0.0; POINTS]);
    for (point, [a, b]) in raw.iter_mut().zip(ticks.as_chunks().0) {
        *point = 0.5 * (a + b);
    }
    vectorized!(correlate(&raw, HIGH_PASS.as_chunks().0, &mut points));
    let raw_template = &raw[TEMPLATE + HIGH_PASS.len() / 2..][..TEMPLATE];
    let whole_energy = covariance(raw_template, raw_template);

    let (template, mut products) = (&points[TEMPLATE..], [0.0; TEMPLATE]);
    let energy = vectorized!(dot(template, template));
    let power = (energy - LOW_RESIDUE * whole_energy) / TEMPLATE as f32;
    if power <= negligible {
        return 0.0;
    }
    vectorized!(correlate(&points, template.as_chunks().0, &mut products));

    let (mut by_lag, mut lagged_energy) = ([1.0; TEMPLATE + 1], energy);
    for (start, correlation) in (0..TEMPLATE).rev().zip(&mut by_lag[1..]) {
        lagged_energy += points[start].powi(2) - points[start + TEMPLATE].powi(2);
        // Dividing by the mean energy also marks down a sound that swells or decays, as rumble does.
        *correlation = 2.0 * products[start] / (energy + lagged_energy).max(f32::MIN_POSITIVE);
    }
    // Any smooth signal correlates at short lags, so peaks count from the first zero crossing.
    let periods = by_lag[..=MAX_PERIOD]
        .iter()
        .skip_while(|&&value| value > 0.0);
    let best = periods.fold(0.0, |best, &value| value.max(best));
    let hum_mismatch = HUM_MISMATCH.0 * (1.0 - best) + HUM_MISMATCH.1;
    let is_hum = MAINS_PERIODS
        .iter()
        .any(|&lag| 1.0 - by_lag[lag] < hum_mismatch);
    let clarity = f32::from(!is_hum) * ramp(best, (CHANCE_CORRELATION, 1.0));
    clarity * clarity * power
}

/// The means are removed, so that a DC offset does not count.
pub(super) fn covariance(a: &[f32], b: &[f32]) -> f32 {
    let [products, a_sum, b_sum] = vectorized!(sums(a, b));
    products - a_sum * b_sum / a.len() as f32
}

/// The sums of `a * b`, `a` and `b`, which are whole vectors.
#[simd]
fn sums<S: Simd>(simd: S, a: &[f32], b: &[f32]) -> [f32; 3] {
    let [mut products, mut a_sum, mut b_sum] = [splat(simd, 0.0); 3];
    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        let (a, b) = (
            Vector::load_array_ref(simd, a),
            Vector::load_array_ref(simd, b),
        );
        (products, a_sum, b_sum) = (a.mul_add(b, products), a_sum + a, b_sum + b);
    }
    [
        products.reduce_sum(),
        a_sum.reduce_sum(),
        b_sum.reduce_sum(),
    ]
}
