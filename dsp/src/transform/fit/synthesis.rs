//! The inverse of the fit: from harmonics back to sound.

use realfft::num_complex::Complex32;

use super::fold::{self, Grid};
use super::{Harmonics, Layout, Plans, longest_period, most_points};
use crate::simd::{padded, vectorized};
use crate::transform::warp::warped_positions;
use crate::transform::{Interpolator, Oversampling, Resampler};

pub(crate) struct HarmonicSynthesis<const TERMS: usize> {
    plans: Plans,
    resampler: Resampler,
    spectrum: Vec<Complex32>,
    /// One period of each term.
    periods: [Vec<f32>; TERMS],
    positions: Vec<f32>,
}

impl<const TERMS: usize> HarmonicSynthesis<TERMS> {
    pub(crate) fn new(sample_rate_hz: f32, most_samples: usize) -> Self {
        let longest_period = longest_period(sample_rate_hz);
        let span_s = most_samples as f32 / sample_rate_hz;
        Self {
            plans: Plans::new(0, longest_period),
            resampler: Resampler::new(most_points(sample_rate_hz, span_s)),
            spectrum: vec![Complex32::ZERO; longest_period / 2 + 1],
            periods: std::array::from_fn(|_| vec![0.0; longest_period]),
            positions: vec![0.0; most_samples],
        }
    }

    pub(crate) fn set_quality(&mut self, interpolator: Interpolator, oversampling: Oversampling) {
        self.resampler.set_quality(interpolator, oversampling);
    }

    /// Takes `harmonics`, each scaled by its gain and each term by its weight. Harmonics past the
    /// end of `gains` are left out.
    pub(crate) fn load(
        &mut self,
        layout: &Layout<TERMS>,
        harmonics: &Harmonics<TERMS>,
        weights: [&[f32]; TERMS],
        gains: &[f32],
    ) {
        let period = layout.grid.period;
        let terms = harmonics.terms.iter().zip(weights);
        for ((term, weights), samples) in terms.zip(&mut self.periods) {
            let spectrum = &mut self.spectrum[..=period / 2];
            let scales = weights
                .iter()
                .zip(gains)
                .map(|(weight, gain)| weight * gain);
            for ((bin, amplitude), scale) in spectrum.iter_mut().zip(term).zip(scales) {
                *bin = amplitude.scale(scale);
            }
            spectrum[gains.len().min(period / 2)..].fill(Complex32::ZERO);
            spectrum[0] = Complex32::ZERO;
            self.plans.inverse(spectrum, &mut samples[..period]);
        }
    }

    /// Their sound, from `first` samples after the frame's centre. `out` is whole vectors.
    pub(crate) fn render(&mut self, layout: &Layout<TERMS>, first: isize, out: &mut [f32]) {
        let Layout {
            warp,
            density,
            grid,
            ..
        } = *layout;
        let points_to = |sample: isize| {
            padded((warp.phi(sample as f32) * density).abs() as usize + self.resampler.reach())
        };
        let before = points_to(first).min(grid.before);
        let after = points_to(first + out.len() as isize).min(grid.len - grid.before);
        let part = Grid {
            period: grid.period,
            before,
            len: before + after,
        };
        vectorized!(fold::unfold(
            part,
            &layout.basis,
            &layout.positions[grid.before - before..][..part.len],
            &self.periods,
            self.resampler.frame_mut(part.len)
        ));

        let positions = &mut self.positions[..out.len()];
        vectorized!(warped_positions(warp, first, density, positions));
        self.resampler.read(before, positions, out);
    }
}
