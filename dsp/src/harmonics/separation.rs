//! Telling harmonics from the noise that the fit took with them.
//!
//! A fit takes whatever lies near a harmonic, so each term is shrunk by its own signal-to-noise
//! ratio. What is lost in the noise stays in the residual, where `residual_gain` reaches it and
//! `tilt` does not.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::TERMS;
use crate::simd::{LANES, Vector, count_from, load, splat, store, vectorized};
use crate::transform::fit::Harmonics;

/// The signal-to-noise ratio at which half of a harmonic is taken, and half of its movement. Higher
/// ones leave more of the breath in the residual, and more of a weak or unsteady harmonic too.
const HALF_HARMONIC_SNR: f32 = 2.0;
const HALF_MOVEMENT_SNR: f32 = 0.7;
/// The same for what is new in a harmonic since the frames before, and for the movement of one in
/// which nothing is. Higher ones take less noise from a steady note, and blur an unsteady one.
const HALF_INNOVATION_SNR: f32 = 6.0;
const HALF_STEADY_MOVEMENT_SNR: f32 = 4.0;
/// Room at both ends of a table for its neighbourhoods.
const EDGE: usize = 3;

/// One decision for all channels, so that a voice keeps its place between them.
pub(super) struct Separation {
    /// Summed over the channels. Harmonic `k` is at `EDGE + k`.
    powers: [Vec<f32>; TERMS],
    noise: Vec<f32>,
    innovations: Vec<f32>,
    /// How much of each term is harmonic. Harmonic `k` is at `k`.
    pub(super) wiener_gains: [Vec<f32>; TERMS],
    innovation_weights: Vec<f32>,
    /// The harmonics below this one are decided.
    pub(super) end: usize,
    channels: usize,
    /// The mean of the noise over the whole band.
    mean_noise: f32,
}

impl Separation {
    pub(super) fn new(harmonics: usize) -> Self {
        let table = || vec![0.0; harmonics + 2 * EDGE + LANES];
        Self {
            powers: std::array::from_fn(|_| table()),
            noise: table(),
            innovations: table(),
            innovation_weights: table(),
            wiener_gains: std::array::from_fn(|_| table()),
            end: 0,
            channels: 1,
            mean_noise: 0.0,
        }
    }

    /// Decides the harmonics below `top`, which fade out over the last one. Those below `fitted` are valid.
    pub(super) fn decide(&mut self, channels: &[Harmonics<TERMS>], top: f32, fitted: usize) {
        (self.end, self.channels) = ((top as usize + 1).min(fitted), channels.len());
        self.sum_channels(channels, fitted);

        vectorized!(weigh(
            &self.powers,
            &self.noise,
            top,
            self.end,
            &mut self.wiener_gains
        ));
    }

    /// A cleared table for the power of what is new in each harmonic.
    pub(super) fn innovations_mut(&mut self) -> &mut [f32] {
        self.innovations[..self.end + 2 * EDGE].fill(0.0);
        &mut self.innovations[EDGE..]
    }

    /// Returns how much of each innovation below `end` to take, `least` or more, and shrinks the
    /// movement of the harmonics that stand still.
    pub(super) fn weigh_innovations(&mut self, end: usize, least: f32) -> &[f32] {
        vectorized!(weigh_steadiness(self, end, least));
        &self.innovation_weights
    }

    fn sum_channels(&mut self, channels: &[Harmonics<TERMS>], fitted: usize) {
        for (term, powers) in self.powers.iter_mut().enumerate() {
            powers[..fitted + 2 * EDGE].fill(0.0);
            for channel in channels {
                let amplitudes = &channel.terms[term][1..fitted];
                powers[EDGE + 1..]
                    .iter_mut()
                    .zip(amplitudes)
                    .for_each(|(sum, c)| *sum += c.norm_sqr());
            }
        }
        let noise = &mut self.noise[..fitted + 2 * EDGE];
        noise.fill(0.0);
        for channel in channels {
            noise[EDGE..]
                .iter_mut()
                .zip(&channel.noise[..fitted])
                .for_each(|(sum, power)| *sum += power);
        }
        self.mean_noise = noise.iter().sum::<f32>() / fitted as f32;
        for i in 0..EDGE {
            (noise[i], noise[EDGE + fitted + i]) = (noise[EDGE], noise[EDGE + fitted - 1]);
        }
    }

    fn harmonic_power(&self, k: usize) -> f32 {
        (0..TERMS)
            .map(|term| 2.0 * self.wiener_gains[term][k].powi(2) * self.powers[term][EDGE + k])
            .sum()
    }

    pub(super) fn power_near(&self, k: usize) -> f32 {
        2.0 * self
            .powers
            .iter()
            .map(|powers| powers[EDGE + k])
            .sum::<f32>()
    }

    pub(super) fn noise_near(&self, k: usize) -> f32 {
        self.noise[EDGE + k - 1] + self.noise[EDGE + k]
    }

    pub(super) fn power(&self) -> f32 {
        (1..self.end).map(|k| self.harmonic_power(k)).sum()
    }

    /// `noise_points` is the power of white noise over what it adds to a coefficient.
    pub(super) fn hnr_db(&self, noise_points: f32) -> f32 {
        let ratio = self.power() / (self.mean_noise * noise_points + f32::MIN_POSITIVE);
        10.0 * ratio.clamp(1e-6, 1e10).log10()
    }

    pub(super) fn levels<const COUNT: usize>(&self) -> [f32; COUNT] {
        let mut powers = [0.0; COUNT];
        for k in 1..self.end {
            powers[k.min(COUNT) - 1] += self.harmonic_power(k);
        }
        powers.map(|power| (2.0 * power / self.channels as f32).sqrt())
    }
}

/// Single bins of noise vary too much to go by, so all are taken with their neighbours.
#[inline(always)]
fn around<S: Simd>(simd: S, table: &[f32], k: usize, weights: &[f32]) -> Vector<S> {
    let mut sum = splat(simd, 0.0);
    for (place, &weight) in (EDGE + k - weights.len() / 2..).zip(weights) {
        sum = load(simd, table, place).mul_add(weight, sum);
    }
    sum
}

#[inline(always)]
fn per_noise<S: Simd>(simd: S, noise: &[f32], k: usize) -> Vector<S> {
    (around(simd, noise, k, &[0.05, 0.15, 0.3, 0.3, 0.15, 0.05]) + f32::MIN_POSITIVE).recip()
}

/// Rises from 0 to 1 with the square of a signal-to-noise ratio, through a half at `half_snr`.
#[inline(always)]
fn wiener_gain<S: Simd>(snr_squared: Vector<S>, half_snr: f32) -> Vector<S> {
    -snr_squared.mul_add(half_snr.powi(-2), 1.0).recip() + 1.0
}

#[simd]
fn weigh<S: Simd>(
    simd: S,
    powers: &[Vec<f32>; TERMS],
    noise: &[f32],
    top: f32,
    end: usize,
    wiener_gains: &mut [Vec<f32>; TERMS],
) {
    for k in (1..end).step_by(LANES) {
        let per_noise = per_noise(simd, noise, k);
        let own = load(simd, &powers[0], EDGE + k) * per_noise;
        let near = around(simd, &powers[0], k, &[0.2; 5]) * per_noise;
        let in_band = (-count_from(simd, k as f32) + top).min(1.0);
        let harmonic = wiener_gain(own * near, HALF_HARMONIC_SNR) * in_band;
        store(harmonic, &mut wiener_gains[0], k);
        for term in 1..TERMS {
            let snr = around(simd, &powers[term], k, &[0.25, 0.5, 0.25]) * per_noise;
            store(
                harmonic * wiener_gain(snr * snr, HALF_MOVEMENT_SNR),
                &mut wiener_gains[term],
                k,
            );
        }
    }
}

#[simd]
fn weigh_steadiness<S: Simd>(simd: S, separation: &mut Separation, end: usize, least: f32) {
    let Separation {
        powers,
        noise,
        innovations,
        wiener_gains,
        innovation_weights,
        ..
    } = separation;
    for k in (1..end).step_by(LANES) {
        let per_noise = per_noise(simd, noise, k);
        let snr = around(simd, innovations, k, &[0.1, 0.25, 0.3, 0.25, 0.1]) * per_noise;
        let unsteady = wiener_gain(snr * snr, HALF_INNOVATION_SNR);
        store(unsteady.mul_add(1.0 - least, least), innovation_weights, k);
        for term in 1..TERMS {
            let snr = around(simd, &powers[term], k, &[0.25, 0.5, 0.25]) * per_noise;
            let moves = wiener_gain(snr * snr, HALF_STEADY_MOVEMENT_SNR);
            let gains = &mut wiener_gains[term];
            store(
                load(simd, gains, k) * (unsteady + moves - unsteady * moves),
                gains,
                k,
            );
        }
    }
}
