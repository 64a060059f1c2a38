//! The inverse of the fit: from harmonics back to sound.

use realfft::num_complex::Complex32;

use super::fold::{self, Grid};
use super::{Layout, Plans, longest_period, max_points};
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
    pub(crate) fn new(sample_rate_hz: f32, max_samples: usize) -> Self {
        let longest_period = longest_period(sample_rate_hz);
        let span_s = max_samples as f32 / sample_rate_hz;
        Self {
            plans: Plans::new(0, longest_period),
            resampler: Resampler::new(max_points(sample_rate_hz, span_s)),
            spectrum: vec![Complex32::ZERO; longest_period / 2 + 1],
            periods: std::array::from_fn(|_| vec![0.0; longest_period]),
            positions: vec![0.0; max_samples],
        }
    }

    pub(crate) fn set_quality(&mut self, interpolator: Interpolator, oversampling: Oversampling) {
        self.resampler.set_quality(interpolator, oversampling);
    }

    /// Turns each term of [`Harmonics`](super::Harmonics) into one period of waveform. Harmonics
    /// past the end of a slice are silent.
    pub(crate) fn load(&mut self, layout: &Layout<TERMS>, terms: [&[Complex32]; TERMS]) {
        let period = layout.grid.period;
        for (term, samples) in terms.into_iter().zip(&mut self.periods) {
            let (spectrum, end) = (
                &mut self.spectrum[..=period / 2],
                term.len().min(period / 2),
            );
            spectrum[..end].copy_from_slice(&term[..end]);
            spectrum[end..].fill(Complex32::ZERO);
            spectrum[0] = Complex32::ZERO;
            self.plans.inverse(spectrum, &mut samples[..period]);
        }
    }

    /// Renders the loaded harmonics from `first` samples after the frame's centre. `out` is whole
    /// vectors.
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
