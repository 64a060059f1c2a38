//! The minimum-phase filter with a given magnitude response, by the folded real cepstrum.

use std::f32::consts::TAU;
use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::curves::smooth_rise;
use crate::simd::{LANES, cos_turns, fast_ln, load, padded, store, vectorized};
use crate::timing::samples_in;
use crate::transform::fast_fft_len;

/// The spans that a filter can be designed over.
const SPAN_TICKS: [usize; 5] = [128, 192, 256, 384, 512];
/// The deepest cut, -50 dB. The cepstrum of a deeper one would outlast the span.
const FLOOR: f32 = 3e-3;
/// The response ends where the energy of its tail is this share of the whole, -60 dB.
const TAIL_SHARE: f32 = 1e-6;

fn fft_len(ticks: usize, sample_rate_hz: u32) -> usize {
    2 * fast_fft_len(samples_in(ticks, sample_rate_hz) / 2)
}

pub(super) fn max_taps(sample_rate_hz: u32) -> usize {
    fft_len(SPAN_TICKS[SPAN_TICKS.len() - 1], sample_rate_hz) / 2
}

struct Ffts {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
}

pub(super) struct MinimumPhase {
    sample_rate_hz: f32,
    plans: [Ffts; SPAN_TICKS.len()],
    /// Each bin's magnitude, and two more tables of bins to work in.
    tables: [Vec<f32>; 3],
    samples: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl MinimumPhase {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let mut planner = RealFftPlanner::new();
        let plans = SPAN_TICKS.map(|ticks| Ffts {
            forward: planner.plan_fft_forward(fft_len(ticks, sample_rate_hz)),
            inverse: planner.plan_fft_inverse(fft_len(ticks, sample_rate_hz)),
        });
        let scratch = (plans.iter())
            .map(|plan| (plan.forward.get_scratch_len()).max(plan.inverse.get_scratch_len()))
            .fold(0, usize::max);
        let half = max_taps(sample_rate_hz);
        Self {
            sample_rate_hz: sample_rate_hz as f32,
            plans,
            tables: [(); 3].map(|()| vec![1.0; padded(half + 1)]),
            samples: vec![0.0; 2 * half],
            bins: vec![Complex32::ZERO; half + 1],
            scratch: vec![Complex32::ZERO; scratch],
        }
    }

    /// The impulse response whose gain at a frequency is `gain_at`. It resolves what lasts
    /// up to half of `span_s`, within the spans that there are.
    pub(super) fn design(&mut self, span_s: f32, gain_at: impl Fn(f32) -> f32) -> &[f32] {
        let is_enough = |plan: &&Ffts| plan.forward.len() as f32 >= span_s * self.sample_rate_hz;
        let [.., longest] = &self.plans;
        let Ffts { forward, inverse } = self.plans.iter().find(is_enough).unwrap_or(longest);
        let (len, half) = (forward.len(), forward.len() / 2);
        let (samples, bins) = (&mut self.samples[..len], &mut self.bins[..=half]);
        let [magnitudes, real, imaginary] =
            (self.tables.each_mut()).map(|table| &mut table[..padded(half + 1)]);
        let bin_hz = self.sample_rate_hz / len as f32;
        for (bin, magnitude) in magnitudes.iter_mut().enumerate() {
            *magnitude = gain_at(bin as f32 * bin_hz).max(FLOOR);
        }

        vectorized!(logarithms(magnitudes, real));
        for (bin, &log) in bins.iter_mut().zip(&*real) {
            *bin = log.into();
        }
        let to_cepstrum = inverse.process_with_scratch(bins, samples, &mut self.scratch);
        // The causal half of the cepstrum holds the phase, as the imaginary part of its spectrum.
        samples[half..].fill(0.0);
        let to_phase = forward.process_with_scratch(samples, bins, &mut self.scratch);
        for (turns, bin) in real.iter_mut().zip(&*bins) {
            *turns = bin.im * (2.0 / (TAU * len as f32));
        }
        vectorized!(from_polar(magnitudes, real, imaginary));
        for (bin, (&re, &im)) in bins.iter_mut().zip(real.iter().zip(&*imaginary)) {
            *bin = Complex32::new(re, im) * (len as f32).recip();
        }
        (bins[0].im, bins[half].im) = (0.0, 0.0);
        let to_response = inverse.process_with_scratch(bins, samples, &mut self.scratch);
        debug_assert!(to_cepstrum.and(to_phase).and(to_response).is_ok());
        trimmed(&mut samples[..half])
    }
}

/// `response` with its last quarter tapered, and without a tail that is too weak to matter.
fn trimmed(response: &mut [f32]) -> &[f32] {
    let tapered = response.len() / 4;
    for (index, tap) in response.iter_mut().rev().take(tapered).enumerate() {
        *tap *= smooth_rise(index as f32 / tapered as f32);
    }
    let mut allowed = TAIL_SHARE * response.iter().map(|tap| tap * tap).sum::<f32>();
    let last = response.iter().rposition(|tap| {
        allowed -= tap * tap;
        allowed < 0.0
    });
    &response[..=last.unwrap_or(0)]
}

#[simd]
fn logarithms<S: Simd>(simd: S, values: &[f32], logarithms: &mut [f32]) {
    for start in (0..values.len()).step_by(LANES) {
        store(fast_ln(load(simd, values, start)), logarithms, start);
    }
}

/// On entry `real` holds the phases, in turns.
#[simd]
fn from_polar<S: Simd>(simd: S, magnitudes: &[f32], real: &mut [f32], imaginary: &mut [f32]) {
    for start in (0..magnitudes.len()).step_by(LANES) {
        let (magnitude, turns) = (load(simd, magnitudes, start), load(simd, real, start));
        store(magnitude * cos_turns(turns), real, start);
        store(magnitude * cos_turns(turns - 0.25), imaginary, start);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_magnitude_of_a_late_pulse_gives_the_filter_with_its_zero_reflected() {
        // 0.5 + z^-1 and 1 + 0.5 z^-1 have one magnitude, and the second has the least phase.
        let gain_at = |hz: f32| (Complex32::cis(-TAU * hz / 48e3) + 0.5).norm();
        let taps = MinimumPhase::new(48_000).design(0.01, gain_at).to_vec();
        for (lag, tap) in taps.iter().enumerate() {
            let expected = [1.0, 0.5].get(lag).unwrap_or(&0.0);
            assert!((tap - expected).abs() < 2e-3, "tap {lag} is {tap}");
        }
        assert!(taps.len() >= 2);
    }
}
