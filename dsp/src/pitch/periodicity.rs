//! How much of a channel's power is pitched, for choosing among channels.

use crate::curves::ramp;
use crate::history::History;
use crate::simd::vectorized;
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
/// The coefficient of two one-pole high-pass filters near 250 Hz. They favour a voice's harmonics
/// over rumble and an LFE channel.
const HIGH_PASS: f32 = 0.23;
/// What those filters leave of the power of a sine at 125 Hz, the top of an LFE channel. Up to this share does not count.
const LOW_RESIDUE: f32 = 0.07;
/// Broadband noise seldom correlates better than this.
const CHANCE_CORRELATION: f32 = 0.5;

/// The pitched power of the newest 21 ms. It is zero for noise, rumble and hum.
pub(super) fn pitched_power(signal: &History) -> f32 {
    let (points, whole_energy) = high_passed(signal.since(signal.end() - 2 * POINTS as i64));
    let (template, mut products) = (&points[TEMPLATE..], [0.0; TEMPLATE]);
    vectorized!(correlate(&points, template.as_chunks().0, &mut products));
    let energy: f32 = template.iter().map(|point| point * point).sum();

    let (mut by_lag, mut lagged_energy) = ([1.0; TEMPLATE + 1], energy);
    for (start, correlation) in (0..TEMPLATE).rev().zip(&mut by_lag[1..]) {
        lagged_energy += points[start].powi(2) - points[start + TEMPLATE].powi(2);
        // The mean energy also marks down a sound that swells or decays, as a filter's ringing does.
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
    clarity * clarity * (energy - LOW_RESIDUE * whole_energy).max(0.0) / TEMPLATE as f32
}

/// The decimated and filtered points, and the template's energy before the filters.
fn high_passed(ticks: &[f32]) -> ([f32; POINTS], f32) {
    let pairs = ticks.as_chunks().0;
    let mut points: [f32; POINTS] = std::array::from_fn(|n| {
        let [a, b]: [f32; 2] = pairs[n];
        a.midpoint(b)
    });
    let mean = points.iter().sum::<f32>() / POINTS as f32;
    let whole_energy = points[TEMPLATE..].iter().map(|x| (x - mean).powi(2)).sum();
    let mut lows = [points[0], 0.0];
    for point in &mut points {
        for low in &mut lows {
            *point -= *low;
            // The small constant keeps silence from making the state denormal.
            *low += HIGH_PASS * *point + 1e-15;
        }
    }
    (points, whole_energy)
}
