//! A smooth zero-phase filter over one frame, for what lies between the harmonics.

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::curves::smooth_rise;
use crate::history::History;
use crate::timing::{Hop, Timing, samples_in};
use crate::transform::fast_fft_len;

/// Half the length of the impulse response, where the mode's lookahead allows it.
const REACH_TICKS: usize = 60;

#[derive(Clone, Copy)]
pub(super) enum Curve {
    /// What is added to the sound that is spliced.
    Spliced,
    /// What is added to the sound that bypasses the splicer.
    Unspliced,
}

struct Ffts {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    reach: usize,
}

pub(super) struct Equaliser {
    sample_rate_hz: f32,
    plans: [Ffts; Timing::ALL.len()],
    chosen: usize,
    /// The curves: each bin's gain, scaled for the inverse transform.
    curves: [Vec<f32>; 2],
    samples: Vec<f32>,
    input: Vec<Complex32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Equaliser {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let mut planner = RealFftPlanner::new();
        let plans = Timing::ALL.map(|timing| {
            let reach = samples_in(
                REACH_TICKS.min(timing.lookahead - timing.hop),
                sample_rate_hz,
            );
            let len = 2 * fast_fft_len(samples_in(timing.hop, sample_rate_hz) + 1 + reach);
            Ffts {
                forward: planner.plan_fft_forward(len),
                inverse: planner.plan_fft_inverse(len),
                reach,
            }
        });
        let most = |of: fn(&Ffts) -> usize| plans.iter().map(of).fold(0, usize::max);
        let len = most(|plan| plan.forward.len());
        let scratch = most(|plan| {
            plan.forward
                .get_scratch_len()
                .max(plan.inverse.get_scratch_len())
        });
        Self {
            sample_rate_hz: sample_rate_hz as f32,
            plans,
            chosen: 0,
            curves: [(); 2].map(|()| vec![0.0; len / 2 + 1]),
            input: vec![Complex32::ZERO; len / 2 + 1],
            samples: vec![0.0; len],
            spectrum: vec![Complex32::ZERO; len / 2 + 1],
            scratch: vec![Complex32::ZERO; scratch],
        }
    }

    pub(super) fn set_timing(&mut self, timing: Timing) {
        self.chosen = timing.index;
    }

    /// Sets a curve to `level` times `gain_at`, which takes a frequency in multiples of `f0_hz`.
    pub(super) fn set_curve(
        &mut self,
        curve: Curve,
        f0_hz: f32,
        level: f32,
        gain_at: impl Fn(f32) -> f32,
    ) {
        let len = self.plans[self.chosen].forward.len();
        let (step, scale) = (
            self.sample_rate_hz / (len as f32 * f0_hz),
            level / len as f32,
        );
        for (bin, gain) in self.curves[curve as usize][..=len / 2]
            .iter_mut()
            .enumerate()
        {
            *gain = gain_at(bin as f32 * step) * scale;
        }
    }

    /// Takes the frame of `input`, less its DC offset.
    pub(super) fn load(&mut self, input: &History, dc: f32, hop: Hop) {
        let Ffts { forward, reach, .. } = &self.plans[self.chosen];
        let samples = &mut self.samples[..forward.len()];
        let spectrum = &mut self.input[..forward.complex_len()];
        let len = hop.before + hop.after + 2 * reach;
        let input = &input.since(hop.centre - (hop.before + reach) as i64)[..len];
        for (sample, input) in samples.iter_mut().zip(input) {
            *sample = input - dc;
        }
        samples[len..].fill(0.0);
        // Tapered edges, since spectral leakage could land where the curve boosts.
        let edge = reach / 2;
        for index in 0..edge {
            let weight = smooth_rise(index as f32 / edge as f32);
            samples[index] *= weight;
            samples[len - 1 - index] *= weight;
        }

        let done = forward.process_with_scratch(samples, spectrum, &mut self.scratch);
        debug_assert!(done.is_ok());
    }

    /// Adds the loaded frame, through a curve, to one that starts a hop before its centre.
    pub(super) fn add(&mut self, curve: Curve, frame: &mut [f32]) {
        let Ffts { inverse, reach, .. } = &self.plans[self.chosen];
        let samples = &mut self.samples[..inverse.len()];
        let spectrum = &mut self.spectrum[..inverse.complex_len()];
        for ((bin, input), gain) in spectrum
            .iter_mut()
            .zip(&self.input)
            .zip(&self.curves[curve as usize])
        {
            *bin = input * gain;
        }
        let done = inverse.process_with_scratch(spectrum, samples, &mut self.scratch);
        debug_assert!(done.is_ok());
        super::crossfade::add(frame, &samples[*reach..]);
    }
}
