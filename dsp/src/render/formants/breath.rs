//! Which bands of a frame bypass the splicer.
//!
//! A band with no harmonics has no pitch to move. Spliced, it would only be comb-filtered and lose its
//! transients, so under a wide shift it passes as it is. That also makes a false pitch harmless.

use crate::curves::ramp;
use crate::harmonics::{Spectrum, harmonic_capacity};
use crate::plan::VoicePlan;
use crate::render::smoothing::{smooth, value_at};

/// Bands start to bypass it at the first shift, and do so fully at the second. A smaller one splices
/// too seldom to harm them.
const WIDE_CENTS: (f32, f32) = (80.0, 160.0);
/// The mean Wiener gain of a band that is all noise, and of one that is all harmonic. Higher ones
/// would leave weak harmonics at the old pitch.
const WIENER_GAINS: (f32, f32) = (0.4, 0.8);
/// The width of a band. Narrower ones flutter.
const BAND_HZ: f32 = 300.0;
/// The harmonics up to this one are always moved, since they carry the pitch at a note's edges.
const ALWAYS_MOVED: f32 = 2.0;

pub(super) struct Breath {
    /// How much of the input bypasses the splicer at each harmonic, from 0 to 1.
    shares: Vec<f32>,
    end: usize,
}

impl Breath {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        Self {
            shares: vec![0.0; harmonic_capacity(sample_rate_hz)],
            end: 0,
        }
    }

    pub(super) fn find(&mut self, spectrum: Spectrum<'_>, plan: VoicePlan) {
        let width = ramp(plan.shift_cents.abs(), WIDE_CENTS);
        self.end = if width > 0.0 { spectrum.end() } else { 0 };
        let shares = &mut self.shares[..self.end];
        shares.copy_from_slice(&spectrum.wiener_gains()[0][..self.end]);
        shares.iter_mut().take(1).for_each(|share| *share = 1.0);
        smooth(shares, 1.0 / (1.0 + BAND_HZ / plan.pitch.f0_hz));
        for (k, share) in shares.iter_mut().enumerate() {
            let height = ramp(k as f32, (ALWAYS_MOVED, ALWAYS_MOVED + 2.0));
            *share = width * height * (1.0 - ramp(*share, (WIENER_GAINS.0, WIENER_GAINS.1)));
        }
    }

    pub(super) fn bypasses(&self) -> bool {
        self.end > 0
    }

    /// The bypassed share at harmonic `place` of the output, whose envelope comes from harmonic
    /// `source` of the input. Both bands must be noise.
    pub(super) fn share(&self, place: f32, source: f32) -> f32 {
        let shares = &self.shares[..self.end];
        if shares.is_empty() {
            return 0.0;
        }
        let share = value_at(shares, place).min(value_at(shares, source));
        // Approximates sin(share * pi / 2), for an equal-power crossfade.
        share * (1.5 - 0.5 * share * share)
    }
}
