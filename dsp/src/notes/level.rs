//! The input's short-time power and brightness.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::history::History;
use crate::simd::{LANES, count_from, flush, load, splat, vectorized};

/// The window is rounded up from this to whole periods, so the power has no ripple.
const MIN_WINDOW_S: f32 = 0.008;
/// Brightness is the power of the first difference over this lag. At any sample rate that rises by
/// 6 dB an octave up to 3 kHz, where consonants between notes show best.
const SLOPE_S: f32 = 1.0 / 8000.0;

#[derive(Clone, Copy)]
pub(crate) struct Level {
    pub(super) power: f32,
    pub(super) slope_power: f32,
}

impl Level {
    /// Measures a window around the sample `centre`, moved back if the input ends sooner.
    pub(super) fn of(input: &History, centre: i64, f0_hz: f32, sample_rate_hz: f32) -> Self {
        let window_s = (MIN_WINDOW_S * f0_hz).ceil() / f0_hz;
        let [len, lag] = [window_s, SLOPE_S].map(|s| (s * sample_rate_hz).round() as usize);
        let end = input.end().min(centre + len as i64 / 2);
        vectorized!(measure(input.since(end - (len + lag) as i64), lag, len))
    }
}

/// Measures `len` samples from index `lag` on, without their DC offset.
#[simd]
fn measure<S: Simd>(simd: S, samples: &[f32], lag: usize, len: usize) -> Level {
    let zero = splat(simd, 0.0);
    let (mut sum, mut squares, mut slopes) = (zero, zero, zero);
    for start in (0..len).step_by(LANES) {
        let inside = count_from(simd, start as f32).simd_lt(len as f32);
        let now = flush(inside.select(load(simd, samples, start + lag), zero));
        let slope = now - flush(inside.select(load(simd, samples, start), zero));
        sum += now;
        squares = now.mul_add(now, squares);
        slopes = slope.mul_add(slope, slopes);
    }
    let [mean, power, slope_power] = [sum.reduce_sum(), squares.reduce_sum(), slopes.reduce_sum()]
        .map(|total| total / len as f32);
    Level {
        power: (power - mean * mean).max(0.0),
        slope_power,
    }
}

#[cfg(test)]
mod tests {
    use std::f32::consts::{PI, TAU};

    use super::*;

    #[test]
    fn a_sine_on_an_offset_has_half_its_amplitude_squared_wherever_the_window_lies() {
        let mut input = History::new(4000);
        for (n, sample) in (0u16..).zip(input.append(4000)) {
            *sample = 0.3 + 0.5 * (TAU * 100.0 * f32::from(n) / 48_000.0).sin();
        }
        let slope_gain = (2.0 * (PI * 100.0 * SLOPE_S).sin()).powi(2);
        for centre in [1000, 1077, 3990] {
            let level = Level::of(&input, centre, 100.0, 48_000.0);
            assert!((level.power / 0.125 - 1.0).abs() < 1e-3);
            assert!((level.slope_power / (0.125 * slope_gain) - 1.0).abs() < 1e-3);
        }
    }
}
