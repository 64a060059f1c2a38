//! Smooths the pitch across frames, in proportion to its variance.
//!
//! In noise, a single window can miss a low, dark voice by a quarter tone. Neighbouring frames have
//! different noise, so averaging with them reduces the error.

use std::f32::consts::LOG2_E;

use super::hmm::{Column, FRAMES, NOW};
use crate::pitch::refine::Refined;
use crate::transform::fit::{HIGHEST_PITCH_HZ, LOWEST_PITCH_HZ, Pitch};

/// The expected relative deviation of a pitch from its neighbours' mean, modelled as a random walk.
/// Less smooths noisy singing more, but rounds off the turns of speech.
const DEVIATION_PER_ROOT_S: f32 = 0.07;
/// A neighbour this far off has a quarter of the weight. Wider repairs larger errors, but blurs a
/// leap.
const REACH_OCTAVES: f32 = 0.2;

/// Moves the pitch at `NOW` towards the likely candidates of the other `frames`.
pub(super) fn smoothed(frames: &[Column; FRAMES], refined: Refined, hop_s: f32) -> Pitch {
    let Refined { pitch, variance } = refined;
    // The rate is as uncertain as the pitch, so half of its glide is expected and half allowed for.
    let (octave, glide) = (pitch.f0_hz.log2(), pitch.warp.rate_per_s * hop_s / 2.0);
    let (mut offsets, mut weights) = (0.0, 1.0);
    for (index, frame) in frames.iter().enumerate().filter(|frame| frame.0 != NOW) {
        let expected = octave + glide * LOG2_E * (index as f32 - NOW as f32);
        for (other, probability) in frame.octaves.iter().zip(frame.emission) {
            let offset = other - expected;
            let weight = probability * (1.0 + (offset / REACH_OCTAVES).powi(2)).powi(-2);
            (offsets, weights) = (offsets + weight * offset, weights + weight);
        }
    }
    let prior_variance = DEVIATION_PER_ROOT_S.powi(2) * hop_s + glide * glide;
    let smoothing = (1.0 + prior_variance / variance).recip();
    Pitch {
        f0_hz: (pitch.f0_hz * (smoothing * offsets / weights).exp2())
            .clamp(LOWEST_PITCH_HZ, HIGHEST_PITCH_HZ),
        ..pitch
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curves::{cents, ratio_of};
    use crate::transform::Warp;

    /// How many cents a pitch moves, among four sure neighbours that lie `apart_cents` above it.
    fn moved_cents(apart_cents: f32, variance: f32) -> f32 {
        let mut neighbour = Column::SILENCE;
        neighbour.octaves[0] = (200.0 * ratio_of(apart_cents)).log2();
        neighbour.emission.rotate_right(1);
        let pitch = Pitch {
            f0_hz: 200.0,
            warp: Warp::new(0.0, 0.0),
        };
        let found = smoothed(&[neighbour; FRAMES], Refined { pitch, variance }, 0.01);
        cents(found.f0_hz, 200.0)
    }

    #[test]
    fn a_pitch_leans_on_its_neighbours_as_far_as_it_is_in_doubt() {
        let even_variance = DEVIATION_PER_ROOT_S.powi(2) * 0.01;
        // With infinite variance the result is the mean of all five frames.
        for (variance, wanted_cents) in [(0.0, 0.0), (even_variance, 4.0), (f32::INFINITY, 8.0)] {
            assert!((moved_cents(10.0, variance) - wanted_cents).abs() < 0.05);
        }
    }

    #[test]
    fn neighbours_in_another_octave_hardly_count() {
        assert!(moved_cents(1200.0, f32::INFINITY).abs() < 10.0);
    }
}
