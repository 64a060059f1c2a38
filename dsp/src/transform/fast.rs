//! The fast transform (Trzos 3.2): upsample, resample on the warped axis, FFT.

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::warp::{source_positions, warped_positions};
use super::{Interpolator, Oversampling, Resampler, Warp, fast_fft_len};
use crate::simd::{padded, vectorized};

struct Plans {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
}

/// The fast Harmonic Transform and its inverse, for frames of one length.
///
/// Only [`new`](Self::new) allocates. The warped grid has a point at the frame's centre, so phases
/// refer to the centre with no correction afterwards: Dunn et al. (14), (15).
pub struct HarmonicTransform {
    sample_rate_hz: f64,
    frame_len: usize,
    /// The FFT's length without oversampling.
    base_len: usize,
    interpolator: Interpolator,
    oversampling: Oversampling,
    plans: Vec<Plans>,
    resampler: Resampler,
    positions: Vec<f32>,
    warped: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl HarmonicTransform {
    /// A transform of `frame_len` samples, centred on sample `frame_len / 2`, with sinc at 1x.
    pub fn new(sample_rate_hz: f64, frame_len: usize) -> Self {
        // Curvature lengthens the warped frame by up to a sixth.
        let base_len = fast_fft_len(frame_len + frame_len / 6 + 4);
        let mut planner = RealFftPlanner::new();
        let plan = |oversampling: &Oversampling| Plans {
            forward: planner.plan_fft_forward(base_len * oversampling.factor()),
            inverse: planner.plan_fft_inverse(base_len * oversampling.factor()),
        };
        let plans: Vec<_> = Oversampling::ALL.iter().map(plan).collect();
        let scratch_lens = plans
            .iter()
            .map(|p| p.forward.get_scratch_len().max(p.inverse.get_scratch_len()));
        let max_len = padded(base_len * Oversampling::MAX_FACTOR);
        Self {
            sample_rate_hz,
            frame_len,
            base_len,
            interpolator: Interpolator::Sinc,
            oversampling: Oversampling::X1,
            resampler: Resampler::new(max_len),
            positions: vec![0.0; max_len],
            warped: vec![0.0; max_len],
            spectrum: vec![Complex32::ZERO; max_len / 2 + 1],
            scratch: vec![Complex32::ZERO; scratch_lens.fold(0, usize::max)],
            plans,
        }
    }

    /// Chooses how frames are resampled, in both directions.
    pub fn set_quality(&mut self, interpolator: Interpolator, oversampling: Oversampling) {
        (self.interpolator, self.oversampling) = (interpolator, oversampling);
    }

    /// The length of a full spectrum. Oversampling adds bins above the Nyquist frequency, since a
    /// warp can move the top of the band there.
    pub fn bins(&self) -> usize {
        self.fft_len() / 2 + 1
    }

    /// The bin spacing. Neither the warp nor oversampling changes it.
    pub fn bin_hz(&self) -> f64 {
        self.sample_rate_hz / self.base_len as f64
    }

    /// Transforms a windowed frame, with `warp` [clamped](Warp::clamped) to it. `spectrum` gets as
    /// many bins as it has room for.
    ///
    /// # Panics
    /// If `frame` has another length than the transform was made for.
    pub fn forward(&mut self, frame: &[f32], warp: Warp, spectrum: &mut [Complex32]) {
        let (len, bins, factor) = (
            self.fft_len(),
            self.bins(),
            self.oversampling.factor() as f32,
        );
        let (warp, first) = self.grid(warp);
        let centre = self.frame_len / 2;
        let span = (-(centre as f32) - 1.0, (self.frame_len - centre) as f32);
        let positions = &mut self.positions[..padded(len)];
        vectorized!(source_positions(warp, first, factor, span, positions));

        self.resampler
            .set_quality(self.interpolator, self.oversampling);
        self.resampler.frame_mut(self.frame_len)[..self.frame_len].copy_from_slice(frame);
        self.resampler.read(centre, positions, &mut self.warped);
        let warped = &mut self.warped[..len];
        warped.rotate_left(first.unsigned_abs());

        let fft = &self.plans[self.oversampling as usize].forward;
        let done = fft.process_with_scratch(warped, &mut self.spectrum[..bins], &mut self.scratch);
        debug_assert!(done.is_ok());
        spectrum.fill(Complex32::ZERO);
        for (out, bin) in spectrum.iter_mut().zip(&self.spectrum[..bins]) {
            *out = bin.scale(factor.recip());
        }
    }

    /// The inverse of [`forward`](Self::forward) for the same `warp`. Missing bins count as zero.
    ///
    /// # Panics
    /// If `frame` has another length than the transform was made for.
    pub fn inverse(&mut self, spectrum: &[Complex32], warp: Warp, frame: &mut [f32]) {
        let (len, bins, factor) = (
            self.fft_len(),
            self.bins(),
            self.oversampling.factor() as f32,
        );
        let (warp, first) = self.grid(warp);
        let full_spectrum = &mut self.spectrum[..bins];
        full_spectrum.fill(Complex32::ZERO);
        for (out, bin) in full_spectrum.iter_mut().zip(spectrum) {
            *out = bin.scale((self.base_len as f32).recip());
        }
        (full_spectrum[0].im, full_spectrum[bins - 1].im) = (0.0, 0.0);

        // The warped frame is already oversampled, so it is not upsampled again.
        self.resampler
            .set_quality(self.interpolator, Oversampling::X1);
        self.resampler.set_band_limited(factor > 1.0);
        let warped = &mut self.resampler.frame_mut(len)[..len];
        let fft = &self.plans[self.oversampling as usize].inverse;
        let done = fft.process_with_scratch(full_spectrum, warped, &mut self.scratch);
        debug_assert!(done.is_ok());
        warped.rotate_right(first.unsigned_abs());

        let positions = &mut self.positions[..padded(self.frame_len)];
        vectorized!(warped_positions(
            warp,
            -((self.frame_len / 2) as isize),
            factor,
            positions
        ));
        self.resampler
            .read(first.unsigned_abs(), positions, &mut self.warped);
        frame.copy_from_slice(&self.warped[..self.frame_len]);
    }

    fn fft_len(&self) -> usize {
        self.base_len * self.oversampling.factor()
    }

    /// The clamped warp, and the index of the first grid point, counted from the frame's centre.
    fn grid(&self, warp: Warp) -> (super::warp::SampleWarp, isize) {
        let (rate_hz, half) = (self.sample_rate_hz as f32, self.frame_len as f32 / 2.0);
        let warp = warp.clamped(half / rate_hz).in_samples(rate_hz);
        let middle = (warp.phi(half) + warp.phi(-half)) / 2.0 * self.oversampling.factor() as f32;
        (warp, middle as isize - (self.fft_len() / 2) as isize)
    }
}
