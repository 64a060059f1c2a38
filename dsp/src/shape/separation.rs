//! Telling harmonics from the noise that the fit took with them.
//!
//! A fit takes whatever lies near a harmonic, so each term is shrunk by its own signal-to-noise
//! ratio. What is lost in the noise stays in the residual, where `residual_gain` reaches it and
//! `tilt` does not.

use crate::transform::fit::Harmonics;

/// Each harmonic's amplitude, its slope and its curvature.
pub(super) const TERMS: usize = 3;
/// The signal-to-noise ratio at which half of a harmonic is taken, and half of its movement.
const HALF_HARMONIC_SNR: f32 = 2.0;
const HALF_MOVEMENT_SNR: f32 = 0.7;
/// Room at both ends of a table for its neighbourhoods.
const EDGE: usize = 3;

/// One decision for all channels, so that a voice keeps its place between them.
pub(super) struct Separation {
    /// Summed over the channels. Harmonic `k` is at `EDGE + k`.
    powers: [Vec<f32>; TERMS],
    noise: Vec<f32>,
    /// The share of each term that is harmonic. Harmonic `k` is at `k`.
    pub(super) shares: [Vec<f32>; TERMS],
    /// The harmonics below this one are decided.
    pub(super) end: usize,
    channels: usize,
    /// The mean of the noise over the whole band.
    mean_noise: f32,
}

impl Separation {
    pub(super) fn new(harmonics: usize) -> Self {
        let table = || vec![0.0; harmonics + 2 * EDGE];
        Self {
            powers: std::array::from_fn(|_| table()),
            noise: table(),
            shares: std::array::from_fn(|_| table()),
            end: 0,
            channels: 1,
            mean_noise: 0.0,
        }
    }

    /// Decides the harmonics below `top`, which fade out over the last one. Those below `fitted` are valid.
    pub(super) fn decide(&mut self, channels: &[Harmonics<TERMS>], top: f32, fitted: usize) {
        (self.end, self.channels) = ((top as usize + 1).min(fitted), channels.len());
        self.sum_channels(channels, fitted);

        let [amplitude, slope, curvature] = &mut self.shares;
        let half = |snr: f32, at: f32| 1.0 - (1.0 + (snr / at).powi(2)).recip();
        for k in 1..self.end {
            // Single bins of noise vary too much to go by, so all are taken with their neighbours.
            let around = |table: &[f32], weights: &[f32]| -> f32 {
                weights
                    .iter()
                    .zip(&table[EDGE + k - weights.len() / 2..])
                    .map(|(weight, value)| weight * value)
                    .sum()
            };
            let per_noise = (around(&self.noise, &[0.05, 0.15, 0.3, 0.3, 0.15, 0.05])
                + f32::MIN_POSITIVE)
                .recip();
            let own = self.powers[0][EDGE + k] * per_noise;
            let near = around(&self.powers[0], &[0.2; 5]) * per_noise;
            let share = half((own * near).sqrt(), HALF_HARMONIC_SNR) * (top - k as f32).min(1.0);
            let movement = |term: usize| {
                half(
                    around(&self.powers[term], &[0.25, 0.5, 0.25]) * per_noise,
                    HALF_MOVEMENT_SNR,
                )
            };
            (amplitude[k], slope[k], curvature[k]) =
                (share, share * movement(1), share * movement(2));
        }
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
            .map(|term| 2.0 * self.shares[term][k].powi(2) * self.powers[term][EDGE + k])
            .sum()
    }

    /// `noise_points` is the power of white noise over what it adds to a coefficient.
    pub(super) fn hnr_db(&self, noise_points: f32) -> f32 {
        let harmonics: f32 = (1..self.end).map(|k| self.harmonic_power(k)).sum();
        let ratio = harmonics / (self.mean_noise * noise_points + f32::MIN_POSITIVE);
        10.0 * ratio.clamp(1e-6, 1e10).log10()
    }

    /// The amplitude of each of the first harmonics, and last that of all the others together.
    pub(super) fn levels<const COUNT: usize>(&self) -> [f32; COUNT] {
        let mut powers = [0.0; COUNT];
        for k in 1..self.end {
            powers[k.min(COUNT) - 1] += self.harmonic_power(k);
        }
        powers.map(|power| (2.0 * power / self.channels as f32).sqrt())
    }
}
