//! An exponential moving average of the salience curve.
//!
//! Noise peaks move from frame to frame, so a held note stands out in the average when it is buried
//! in each single frame.

use super::salience::{Salience, hz_at, step_of};
use crate::simd::{greatest, vectorized};

/// The time constant. Longer finds a held note deeper in noise, but smears a moving one.
const AVERAGING_S: f32 = 0.08;
/// Averaged noise seldom reaches this.
const MIN_SALIENCE: f32 = 1.2;

pub(super) struct SalienceAverage {
    /// A frame's weight in the mean.
    weight: f32,
    first_step: usize,
    curve: Vec<f32>,
    greatest: f32,
}

impl SalienceAverage {
    pub(super) fn new(hop_s: f32) -> Self {
        Self {
            weight: hop_s / AVERAGING_S,
            first_step: 0,
            curve: vec![0.0; Salience::MAX_STEPS],
            greatest: 0.0,
        }
    }

    pub(super) fn reset(&mut self) {
        if self.greatest != 0.0 {
            self.curve.fill(0.0);
            self.greatest = 0.0;
        }
    }

    /// Adds the latest curve of `salience` to the average.
    pub(super) fn follow(&mut self, salience: &Salience) {
        let (first_step, curve) = salience.curve();
        for (mean, value) in self.curve.iter_mut().zip(curve) {
            // The small constant keeps the mean of a silent band from going denormal.
            *mean += self.weight * (value + 1e-6 - *mean);
        }
        (self.first_step, self.greatest) =
            (first_step, vectorized!(greatest(&self.curve)).max(1e-6));
    }

    /// The most salient pitch, unless that may well be noise.
    pub(super) fn pitch_hz(&self) -> Option<f32> {
        let index = self.curve.iter().position(|&mean| mean == self.greatest);
        let index = index.filter(|_| self.greatest > MIN_SALIENCE)?;
        Some(hz_at((self.first_step + index) as f32))
    }

    /// Network inputs: a pitch's average salience, and its distance from the maximum, scaled to
    /// about 1.
    pub(super) fn features(&self, f0_hz: f32) -> [f32; 2] {
        let index = ((step_of(f0_hz) + 0.5) as usize).checked_sub(self.first_step);
        let salience = index
            .and_then(|index| self.curve.get(index))
            .unwrap_or(&0.0);
        [salience / 4.0, (salience - self.greatest) / 3.0]
    }
}
