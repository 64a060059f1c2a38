//! Averaging the harmonics of a steady note over several frames.
//!
//! A fit over five periods captures a third of a low voice's noise, and no warp follows the pitch
//! closely enough for a longer one. So, as in a Kalman filter, the last frame's harmonics are rotated
//! to predict this frame's, and the innovation counts only as far as it stands out of the noise.

use std::f32::consts::TAU;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use realfft::num_complex::Complex32;

use super::TERMS;
use super::separation::Separation;
use super::wiener::{EDGE, per_noise, smoothed, wiener_gain};
use crate::simd::{LANES, load, store, vectorized};
use crate::timing::Hop;
use crate::transform::fit::{Harmonics, Pitch};

/// The time constant for a steady harmonic. Longer removes more noise, and follows a weak harmonic
/// later.
const AVERAGING_S: f32 = 0.12;
/// Lower harmonics are not averaged: they hold little noise, and a cut must remove all of them.
const FIRST_AVERAGED: usize = 4;
/// The SNR at which the Wiener gain is a half, for an innovation and for the slope and curvature of
/// a steady harmonic. Higher ones remove more noise from a steady note, and blur an unsteady one.
const HALF_INNOVATION_SNR: f32 = 6.0;
const HALF_STEADY_MOVEMENT_SNR: f32 = 4.0;

pub(super) struct Averager {
    sample_rate_hz: f32,
    /// The last frame's centre and pitch.
    last: Option<(i64, Pitch)>,
    /// Each channel's averaged amplitudes, below `end`.
    pub(super) means: Vec<Vec<Complex32>>,
    end: usize,
    /// The frame's Wiener gains, lowered for the slope and curvature of steady harmonics.
    pub(super) wiener_gains: [Vec<f32>; TERMS],
    rotations: Vec<Complex32>,
    /// The power of each harmonic's prediction error, at `EDGE + k`.
    innovations: Vec<f32>,
    /// How much of that error is taken into the mean.
    weights: Vec<f32>,
}

impl Averager {
    pub(super) fn new(sample_rate_hz: f32, channels: usize, harmonics: usize) -> Self {
        let table = || vec![0.0; harmonics + 2 * EDGE + LANES];
        Self {
            sample_rate_hz,
            last: None,
            means: vec![vec![Complex32::ZERO; harmonics]; channels],
            end: 0,
            wiener_gains: std::array::from_fn(|_| table()),
            rotations: vec![Complex32::ZERO; harmonics],
            innovations: table(),
            weights: table(),
        }
    }

    pub(super) fn reset(&mut self) {
        self.last = None;
    }

    /// Takes a frame into the means. They start afresh unless the frame before was averaged too.
    pub(super) fn average(
        &mut self,
        channels: &[Harmonics<TERMS>],
        separation: &Separation,
        hop: Hop,
        pitch: Pitch,
    ) {
        let hop_s = hop.before as f32 / self.sample_rate_hz;
        let shared = self.end.min(separation.end);
        self.end = separation.end;
        for (gains, fitted) in self.wiener_gains.iter_mut().zip(&separation.wiener_gains) {
            gains[..self.end].copy_from_slice(&fitted[..self.end]);
        }
        let mut averaged = 0..0;
        let last = self.last.replace((hop.centre, pitch));
        if let Some((_, last)) = last.filter(|&(centre, _)| hop.follows(centre)) {
            self.predict(channels, shared, TAU * last.turns_to(pitch, hop_s).fract());
            vectorized!(weigh(self, separation, shared, hop_s / AVERAGING_S));
            averaged = FIRST_AVERAGED..shared;
        }
        for (means, channel) in self.means.iter_mut().zip(channels) {
            let harmonics = means[..self.end].iter_mut().zip(&channel.terms[0]);
            for (k, ((mean, &fitted), weight)) in harmonics.zip(&self.weights).enumerate() {
                *mean = if averaged.contains(&k) {
                    *mean + (fitted - *mean) * weight
                } else {
                    fitted
                };
            }
        }
    }

    /// Advances the means below `end` by the fundamental's `angle`, and measures the innovations.
    fn predict(&mut self, channels: &[Harmonics<TERMS>], end: usize, angle: f32) {
        self.rotate(end, 1.0, angle);
        // The pitch is too coarse to predict a high harmonic's phase, so all of them refine it.
        let (gain, angle) = self.misfit(channels, end);
        self.rotate(end, gain, angle);

        self.innovations[..self.end + 2 * EDGE].fill(0.0);
        for (means, channel) in self.means.iter().zip(channels) {
            let sums = self.innovations[EDGE..][..end].iter_mut();
            for ((sum, mean), fitted) in sums.zip(means).zip(&channel.terms[0]).skip(1) {
                *sum += (fitted - mean).norm_sqr();
            }
        }
    }

    /// Scales the means, and rotates harmonic `k` by `k` times `angle`.
    fn rotate(&mut self, end: usize, gain: f32, angle: f32) {
        let (mut step, turn) = (Complex32::from(gain), Complex32::cis(angle));
        for slot in &mut self.rotations[..end] {
            (*slot, step) = (step, step * turn);
        }
        for means in &mut self.means {
            means[..end]
                .iter_mut()
                .zip(&self.rotations)
                .for_each(|(mean, step)| *mean *= step);
        }
    }

    /// The gain and the angle that bring the means nearest to the frame, by least squares.
    fn misfit(&self, channels: &[Harmonics<TERMS>], end: usize) -> (f32, f32) {
        let (mut along, mut across) = (0.0, 0.0);
        let (mut power, mut curvature) = (f32::MIN_POSITIVE, f32::MIN_POSITIVE);
        for (means, channel) in self.means.iter().zip(channels) {
            for (k, (mean, fitted)) in means[..end]
                .iter()
                .zip(&channel.terms[0])
                .enumerate()
                .skip(1)
            {
                let (product, k) = (fitted * mean.conj(), k as f32);
                along += product.re;
                power += mean.norm_sqr();
                across += k * product.im;
                curvature += k * k * (mean.norm_sqr() + fitted.norm_sqr()) / 2.0;
            }
        }
        ((along / power).clamp(0.5, 2.0), across / curvature)
    }
}

/// Weighs each innovation below `end`, by `min_weight` or more, and lowers the Wiener gains of the
/// slope and curvature where a harmonic is steady.
#[simd]
fn weigh<S: Simd>(
    simd: S,
    averager: &mut Averager,
    separation: &Separation,
    end: usize,
    min_weight: f32,
) {
    for k in (1..end).step_by(LANES) {
        let per_noise = per_noise(simd, &separation.noise, k);
        let snr =
            smoothed(simd, &averager.innovations, k, &[0.1, 0.25, 0.3, 0.25, 0.1]) * per_noise;
        let unsteady = wiener_gain(snr * snr, HALF_INNOVATION_SNR);
        store(
            unsteady.mul_add(1.0 - min_weight, min_weight),
            &mut averager.weights,
            k,
        );
        for (gains, powers) in averager
            .wiener_gains
            .iter_mut()
            .zip(&separation.powers)
            .skip(1)
        {
            let snr = smoothed(simd, powers, k, &[0.25, 0.5, 0.25]) * per_noise;
            let moves = wiener_gain(snr * snr, HALF_STEADY_MOVEMENT_SNR);
            store(
                load(simd, gains, k) * (unsteady + moves - unsteady * moves),
                gains,
                k,
            );
        }
    }
}
