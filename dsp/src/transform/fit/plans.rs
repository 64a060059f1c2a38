//! An FFT plan for every length that a period can have.

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner};
use rustfft::FftPlanner;

use crate::simd::{LANES, padded};
use crate::transform::fast_fft_len;
use crate::transform::real_fft::RealFft;

/// Rounds `points` up to a fast FFT size that is a multiple of [`LANES`].
pub(super) fn period_len(points: f32) -> usize {
    padded(fast_fft_len(points.ceil() as usize))
}

pub(super) struct Plans {
    forward: Vec<RealFft>,
    inverse: Vec<Arc<dyn ComplexToReal<f32>>>,
    scratch: Vec<Complex32>,
}

impl Plans {
    /// Plans every size up to these limits now, since planning allocates.
    pub(super) fn new(longest_forward: usize, longest_inverse: usize) -> Self {
        let lens = |longest: usize| {
            std::iter::successors(Some(LANES), |&len| Some(period_len((len + 1) as f32)))
                .take_while(move |&len| len <= longest)
        };
        let mut planner = FftPlanner::new();
        let forward: Vec<_> = lens(longest_forward)
            .map(|len| RealFft::new(&mut planner, len))
            .collect();
        let mut planner = RealFftPlanner::new();
        let inverse: Vec<_> = lens(longest_inverse)
            .map(|len| planner.plan_fft_inverse(len))
            .collect();
        let scratch_lens = forward
            .iter()
            .map(RealFft::scratch_len)
            .chain(inverse.iter().map(|plan| plan.get_scratch_len()));
        let scratch = vec![Complex32::ZERO; scratch_lens.fold(0, usize::max)];
        Self {
            forward,
            inverse,
            scratch,
        }
    }

    pub(super) fn forward(&mut self, samples: &[f32], spectrum: &mut [Complex32]) {
        let plan = &self.forward[self
            .forward
            .partition_point(|plan| plan.len() < samples.len())];
        plan.process(samples, spectrum, &mut self.scratch);
    }

    pub(super) fn inverse(&mut self, spectrum: &mut [Complex32], samples: &mut [f32]) {
        let plan = &self.inverse[self
            .inverse
            .partition_point(|plan| plan.len() < samples.len())];
        let done = plan.process_with_scratch(spectrum, samples, &mut self.scratch);
        debug_assert!(done.is_ok());
    }
}
