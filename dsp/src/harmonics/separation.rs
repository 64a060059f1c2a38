//! Telling harmonics from the noise that the fit took with them.
//!
//! A fit takes whatever lies near a harmonic, so each term gets a Wiener gain from its own
//! signal-to-noise ratio. What is lost in the noise stays in the residual, where `residual_gain` reaches it and
//! `tilt` does not.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::TERMS;
use super::wiener::{EDGE, per_noise, smoothed, wiener_gain};
use crate::simd::{LANES, count_from, load, store, vectorized};
use crate::transform::fit::Harmonics;

/// The SNR at which the Wiener gain is a half, for a harmonic's amplitude and for its slope and
/// curvature. Higher ones leave more breath in the residual, and more of a weak or unsteady harmonic.
const HALF_HARMONIC_SNR: f32 = 2.0;
const HALF_MOVEMENT_SNR: f32 = 0.7;

/// One set of Wiener gains for all channels, which keeps the stereo image.
pub(super) struct Separation {
    /// Summed over the channels. Harmonic `k` is at `EDGE + k`.
    pub(super) powers: [Vec<f32>; TERMS],
    pub(super) noise: Vec<f32>,
    /// The Wiener gain of each term. Harmonic `k` is at `k`.
    pub(super) wiener_gains: [Vec<f32>; TERMS],
    /// One past the highest harmonic.
    pub(super) end: usize,
    /// The mean of the noise over the whole band.
    pub(super) mean_noise: f32,
}

impl Separation {
    pub(super) fn new(harmonics: usize) -> Self {
        let table = || vec![0.0; harmonics + 2 * EDGE + LANES];
        Self {
            powers: std::array::from_fn(|_| table()),
            noise: table(),
            wiener_gains: std::array::from_fn(|_| table()),
            end: 0,
            mean_noise: 0.0,
        }
    }

    /// Sets the gains of the harmonics below `top`, fading out over the last one. `channels` hold the
    /// harmonics below `fitted`.
    pub(super) fn separate(&mut self, channels: &[Harmonics<TERMS>], top: f32, fitted: usize) {
        self.end = (top as usize + 1).min(fitted);
        self.sum_channels(channels, fitted);

        vectorized!(weigh(
            &self.powers,
            &self.noise,
            top,
            self.end,
            &mut self.wiener_gains
        ));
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
        let near = smoothed(simd, &powers[0], k, &[0.2; 5]) * per_noise;
        let in_band = (-count_from(simd, k as f32) + top).min(1.0);
        let harmonic = wiener_gain(own * near, HALF_HARMONIC_SNR) * in_band;
        store(harmonic, &mut wiener_gains[0], k);
        for term in 1..TERMS {
            let snr = smoothed(simd, &powers[term], k, &[0.25, 0.5, 0.25]) * per_noise;
            store(
                harmonic * wiener_gain(snr * snr, HALF_MOVEMENT_SNR),
                &mut wiener_gains[term],
                k,
            );
        }
    }
}
