//! The fast fan-chirp transform on each of Dunn's grids (Dunn et al., 3.2).

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use realfft::{RealFftPlanner, RealToComplex};

use crate::simd::padded;
use crate::transform::{Complex32, Interpolator, Oversampling, Resampler, Warp};

/// Warped samples for each sample of the frame, `M / N`. At 2, no clamped warp aliases.
const DENSITY: usize = 2;

/// Where the warped frame is sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarpedGrid {
    /// Evenly between its ends, (8). The phases are then wrong by the delay (11).
    Delayed,
    /// The same, with the phases corrected by (13).
    Corrected,
    /// With a point at its centre, (14) and (15), so that no correction is needed.
    DelayFree,
}

/// The fast form of [`direct_fan_chirp`](super::direct_fan_chirp) for a linear warp. Frames may be
/// of any length, as a window that follows the pitch period needs.
pub struct FanChirp {
    sample_rate_hz: f32,
    /// The DFT's length, `K` in the paper.
    dft_len: usize,
    /// `None` for ideal interpolation.
    resampler: Option<Resampler>,
    fft: Arc<dyn RealToComplex<f32>>,
    positions: Vec<f32>,
    warped: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl FanChirp {
    /// A transform whose bins are `sample_rate_hz / dft_len` apart.
    pub fn new(
        sample_rate_hz: f64,
        dft_len: usize,
        interpolator: Interpolator,
        oversampling: Oversampling,
    ) -> Self {
        let mut resampler = Resampler::new(dft_len);
        resampler.set_quality(interpolator, oversampling);
        Self {
            resampler: Some(resampler),
            ..Self::ideal(sample_rate_hz, dft_len)
        }
    }

    /// The same, interpolating with a sinc as long as the frame.
    pub fn ideal(sample_rate_hz: f64, dft_len: usize) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(DENSITY * dft_len);
        Self {
            sample_rate_hz: sample_rate_hz as f32,
            dft_len,
            resampler: None,
            positions: vec![0.0; padded(fft.len())],
            warped: vec![0.0; padded(fft.len())],
            spectrum: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            fft,
        }
    }

    /// The spectrum of a windowed frame up to the Nyquist frequency, with the rate
    /// [clamped](Warp::clamped) to the frame.
    ///
    /// # Panics
    /// If the frame is longer than `dft_len`.
    pub fn forward(&mut self, frame: &[f32], rate_per_s: f32, grid: WarpedGrid) -> &[Complex32] {
        assert!(
            frame.len() <= self.dft_len,
            "the frame is longer than the DFT"
        );
        let half = frame.len() as f32 / 2.0;
        let warp = Warp::new(rate_per_s, 0.0).clamped(half / self.sample_rate_hz);
        let rate = warp.rate_per_s / self.sample_rate_hz;
        // The frame's start, in points of the grid.
        let start = DENSITY as f32 * (0.5 * rate * half * half - half);
        let first = match grid {
            WarpedGrid::Delayed | WarpedGrid::Corrected => start + 0.5,
            WarpedGrid::DelayFree => start.ceil(),
        };

        self.sample(frame, rate, first);
        let warped = &mut self.warped[..self.fft.len()];
        if grid == WarpedGrid::DelayFree {
            warped.rotate_left(-first as usize);
        }
        (self
            .fft
            .process_with_scratch(warped, &mut self.spectrum, &mut self.scratch))
        .expect("the buffers were made for this plan");

        let spectrum = &mut self.spectrum[..=self.dft_len / 2];
        if grid == WarpedGrid::Corrected {
            let shift_per_bin = TAU * f64::from(first) / self.fft.len() as f64;
            for (k, bin) in spectrum.iter_mut().enumerate() {
                *bin *= Complex32::cis(-(k as f64 * shift_per_bin % TAU) as f32);
            }
        }
        spectrum
    }

    /// Fills `warped` from point `first` of the grid on. `rate` is per sample.
    fn sample(&mut self, frame: &[f32], rate: f32, first: f32) {
        let count = DENSITY * frame.len();
        let positions = &mut self.positions[..padded(count)];
        for (m, position) in (0..).zip(&mut positions[..count]) {
            // Dunn et al. (4), rationalised so that it holds at a rate of zero.
            let tau = (first + m as f32) / DENSITY as f32;
            *position = 2.0 * tau / (1.0 + (1.0 + 2.0 * rate * tau).sqrt());
        }
        match &mut self.resampler {
            Some(resampler) => {
                resampler.frame_mut(frame.len())[..frame.len()].copy_from_slice(frame);
                resampler.read(frame.len() / 2, positions, &mut self.warped);
            }
            None => {
                for (sample, &position) in self.warped.iter_mut().zip(&*positions) {
                    *sample = ideal_sample(frame, f64::from(position) + (frame.len() / 2) as f64);
                }
            }
        }
        for (sample, position) in self.warped[..count].iter_mut().zip(&*positions) {
            // Dunn et al. (16).
            *sample /= DENSITY as f32 * (1.0 + rate * position).sqrt();
        }
        self.warped[count..].fill(0.0);
    }
}

fn ideal_sample(frame: &[f32], index: f64) -> f32 {
    let term = |(n, &sample): (usize, &f32)| {
        let angle = PI * (index - n as f64);
        f64::from(sample)
            * if angle == 0.0 {
                1.0
            } else {
                angle.sin() / angle
            }
    };
    frame.iter().enumerate().map(term).sum::<f64>() as f32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::papers::{find_sinewaves, sum_sinewaves};
    use crate::transform::hann;

    #[test]
    fn both_true_grids_give_back_a_gliding_partial() {
        let (warp, window) = (Warp::new(-9.0, 0.0), hann(301));
        let partial = |t_s: f64| 0.5 * (TAU * 1234.0 * warp.phi(t_s) + 1.0).cos();
        let frame: Vec<f32> = (-150..)
            .zip(&window)
            .map(|(n, weight)| weight * partial(f64::from(n) / 8000.0) as f32)
            .collect();
        let mut transform = FanChirp::new(8000.0, 1024, Interpolator::Sinc, Oversampling::X1);
        for grid in [WarpedGrid::Corrected, WarpedGrid::DelayFree] {
            let spectrum = transform.forward(&frame, warp.rate_per_s, grid);
            let mut waves = find_sinewaves(spectrum, 8000.0 / 1024.0, 150.5);
            waves.retain(|wave| wave.amplitude > 0.05);
            for t_s in [-0.002, 0.0, 0.001] {
                let error = sum_sinewaves(&waves, warp, t_s) - partial(t_s);
                assert!(error.abs() < 0.01, "{grid:?} at {t_s}: {error}");
            }
        }
    }
}
