//! The spectral features of a candidate pitch, as inputs to the first network.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::fan::Fan;
use super::interval::SAME_NOTE;
use super::salience::vertex;
use crate::simd::{LANES, cos_turns, count_from, dot, greatest, load, padded, splat, vectorized};
use crate::timing::seconds;

pub(super) const FEATURES: usize = 39;
/// The index of the feature that is the autocorrelation at one period.
pub(super) const PERIODICITY: usize = 28;
/// How many harmonics' peaks refine a candidate. The rough pitch is too coarse to locate higher
/// ones.
const REFINING_HARMONICS: usize = 10;
/// A voice's strongest harmonics lie below this, and a consonant's noise above it.
const LOW_BAND_HZ: f32 = 1100.0;

/// What all candidates of a frame share.
pub(super) struct SpectralFeatures<'a> {
    fan: &'a Fan,
    rate_per_s: f32,
    best_salience: f32,
    /// The level and frequency of the strongest bin.
    peak_log_power: f32,
    peak_hz: f32,
    low_bins: usize,
    /// The sums of power and of magnitude in the low band, then in the rest.
    totals: [[f32; 2]; 2],
    /// The power before, at and after the centre, relative to a stationary signal's, in bels.
    thirds: [f32; 3],
}

impl<'a> SpectralFeatures<'a> {
    pub(super) fn new(fan: &'a Fan, rate_per_s: f32, best_salience: f32) -> Self {
        let (frame, low_bins) = (fan.frame(), padded((LOW_BAND_HZ / fan.bin_hz()) as usize));
        let bels = |eighths: std::ops::Range<usize>, steady_fraction: f32| {
            let part = &frame[eighths.start * frame.len() / 8..eighths.end * frame.len() / 8];
            (vectorized!(dot(part, part)) / (steady_fraction * frame.len() as f32) + 1e-3).log10()
        };
        let (low, high) = fan.power().split_at(low_bins);
        let peak_log_power = vectorized!(greatest(fan.log_power()));
        let peak_bin = (fan.log_power().iter()).position(|&value| value == peak_log_power);
        Self {
            fan,
            rate_per_s,
            best_salience,
            peak_log_power,
            peak_hz: peak_bin.unwrap_or(0).max(1) as f32 * fan.bin_hz(),
            low_bins,
            totals: [low, high]
                .map(|band| vectorized!(correlations(band, 0, 0.0))[1].map(|sum| sum + 1e-3)),
            thirds: [bels(0..3, 0.2), bels(3..5, 0.6), bels(5..8, 0.2)],
        }
    }

    /// The power at the frame's centre relative to the whole frame, in bels.
    pub(super) fn centre_level(&self) -> f32 {
        self.thirds[1]
    }

    /// The features are independent of the input's level, and scaled to about 1. Any change here
    /// needs a retrained model.
    pub(super) fn features(&self, f0_hz: f32, salience: f32, scatter: f32) -> [f32; FEATURES] {
        let bin_of = |harmonic: f32| (harmonic * f0_hz / self.fan.bin_hz() + 0.5) as usize;
        let contrast = |harmonic: f32| {
            self.fan
                .contrast()
                .get(bin_of(harmonic))
                .map_or(0.0, |c| c / 4.0)
        };
        let level = |harmonic: f32| {
            self.fan
                .log_power()
                .get(bin_of(harmonic))
                .map_or(-1.5, |l| (l - self.peak_log_power) / 6.0 + 0.5)
        };
        let mean = |harmonics: &[f32]| {
            harmonics.iter().map(|&k| contrast(k)).sum::<f32>() / harmonics.len() as f32
        };

        // The autocorrelation at half, one and two periods, of the spectrum and of its square root.
        let (low, high) = self.fan.power().split_at(self.low_bins);
        let turns_per_bin = self.fan.bin_hz() / f0_hz;
        let low = vectorized!(correlations(low, 0, turns_per_bin));
        let high = vectorized!(correlations(high, self.low_bins, turns_per_bin));
        let whole = |lag: usize, kind: usize| {
            (low[lag][kind] + high[lag][kind]) / (self.totals[0][kind] + self.totals[1][kind])
        };
        let period_in_windows = 1.0 / (f0_hz * seconds(self.fan.frame().len()));
        // The window's own autocorrelation at one period.
        let window_loss = (-6.6 * period_in_windows.min(0.45).powi(2)).exp();

        let periodicity = whole(1, 0) / window_loss;
        let peak_harmonic = self.peak_hz / f0_hz;
        [
            (f0_hz / 220.0).log2() / 2.0,
            period_in_windows * 4.0,
            (self.fan.frame().len() as f32 / 512.0).log2(),
            self.rate_per_s.abs().sqrt() / 2.0,
            salience / 6.0,
            (salience - self.best_salience) / 3.0,
            scatter,
            peak_harmonic.log2() / 2.0,
            4.0 * (peak_harmonic - f32::from((peak_harmonic + 0.5) as u16)).abs(),
            contrast(1.0),
            contrast(2.0),
            contrast(3.0),
            contrast(4.0),
            contrast(5.0),
            mean(&[6.0, 8.0, 10.0]),
            mean(&[7.0, 9.0, 11.0]),
            contrast(0.5),
            mean(&[1.5, 2.5, 3.5]),
            mean(&[2.0 / 3.0, 4.0 / 3.0, 5.0 / 3.0]),
            level(1.0 / 3.0),
            level(0.5),
            level(1.0),
            level(1.5),
            level(2.0),
            level(3.0),
            level(4.0),
            whole(0, 0),
            whole(0, 1),
            periodicity,
            whole(1, 1),
            whole(2, 0),
            whole(2, 1),
            low[1][1] / self.totals[0][1],
            high[1][1] / self.totals[1][1],
            (1.001 - periodicity.min(1.0)).log10() / 2.0,
            (self.totals[1][0] / self.totals[0][0])
                .log10()
                .clamp(-4.0, 4.0)
                / 3.0,
            self.thirds[0],
            self.thirds[1] * 2.0,
            self.thirds[2],
        ]
    }

    /// The least-squares pitch of the peaks near the harmonics of `rough_hz`, and their scatter
    /// about it.
    pub(super) fn refine(&self, rough_hz: f32) -> (f32, f32) {
        let (log_power, spacing) = (self.fan.log_power(), rough_hz / self.fan.bin_hz());
        let (mut weights, mut shifts, mut squares, mut total) = (1e-6, 0.0, 0.0, 1e-6);
        for k in (1..=REFINING_HARMONICS).map(|k| k as f32) {
            let bin = (k * spacing + 0.5) as usize;
            let Some(&[below, at, above]) = log_power.get(bin - 1..).and_then(<[f32]>::first_chunk)
            else {
                break;
            };
            let miss = bin as f32 + vertex(below, at, above) - k * spacing;
            // Dividing by `k` cancels the leverage of high harmonics, whose peaks may be noise.
            let weight = (self.fan.contrast()[bin] / k).powi(2);
            weights += weight * k * k;
            shifts += weight * k * miss;
            squares += weight * miss * miss;
            total += weight;
        }
        let scatter = ((squares - shifts * shifts / weights) / total)
            .max(0.0)
            .sqrt();
        (
            rough_hz * (1.0 + (shifts / weights / spacing).clamp(-SAME_NOTE, SAME_NOTE)),
            2.0 * scatter,
        )
    }
}

/// The cosine transform of a band's power and magnitude at half, one and two times a lag.
#[simd]
fn correlations<S: Simd>(
    simd: S,
    power: &[f32],
    first_bin: usize,
    turns_per_bin: f32,
) -> [[f32; 2]; 3] {
    let mut sums = [[splat(simd, 0.0); 2]; 3];
    // Each vector's cosines follow from the two before, by Chebyshev's recurrence.
    let bins = count_from(simd, first_bin as f32);
    let mut last = cos_turns((bins - LANES as f32) * (turns_per_bin / 2.0));
    let mut next = cos_turns(bins * (turns_per_bin / 2.0));
    let twice_step = 2.0 * (std::f32::consts::PI * LANES as f32 * turns_per_bin).cos();
    for bin in (0..power.len()).step_by(LANES) {
        let power = load(simd, power, bin);
        let magnitude = power.sqrt();
        let mut cosine = next;
        (last, next) = (next, next.mul_sub(twice_step, last));
        for sums in &mut sums {
            *sums = [
                power.mul_add(cosine, sums[0]),
                magnitude.mul_add(cosine, sums[1]),
            ];
            cosine = (cosine + cosine).mul_sub(cosine, 1.0);
        }
    }
    let mut totals = [[0.0; 2]; 3];
    for (total, sum) in totals
        .as_flattened_mut()
        .iter_mut()
        .zip(sums.as_flattened())
    {
        *total = sum.reduce_sum();
    }
    totals
}
