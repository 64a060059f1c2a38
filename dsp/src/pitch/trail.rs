//! The salience of each pitch over the last few frames.
//!
//! Noise peaks somewhere else in every frame, so a held note stands out here when it no longer does
//! in any one of them.

use super::salience::{Salience, hz_at, step_of};
use crate::simd::{greatest, vectorized};

/// Longer hears a held note deeper in noise, and a moving one less.
const MEMORY_S: f32 = 0.08;
/// The mean of noise seldom reaches this.
const MIN_SALIENCE: f32 = 1.2;

pub(super) struct Trail {
    /// A frame's weight in the mean.
    weight: f32,
    first_step: usize,
    curve: Vec<f32>,
    greatest: f32,
}

impl Trail {
    pub(super) fn new(hop_s: f32) -> Self {
        Self {
            weight: hop_s / MEMORY_S,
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

    /// Takes in what `salience` has gathered last.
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

    /// The salience of a pitch, and how far that lies under the greatest, to the order of 1.
    pub(super) fn features(&self, f0_hz: f32) -> [f32; 2] {
        let index = ((step_of(f0_hz) + 0.5) as usize).checked_sub(self.first_step);
        let salience = index
            .and_then(|index| self.curve.get(index))
            .unwrap_or(&0.0);
        [salience / 4.0, (salience - self.greatest) / 3.0]
    }
}
