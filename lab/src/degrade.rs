//! What rooms, wires and microphones do to a recording.

use std::f32::consts::TAU;

use fastrand::Rng;

use crate::corpus::Clip;

pub(crate) fn between(rng: &mut Rng, low: f32, high: f32) -> f32 {
    low + (high - low) * rng.f32()
}

/// Evenly spread in octaves.
pub(crate) fn log_between(rng: &mut Rng, low: f32, high: f32) -> f32 {
    between(rng, low.ln(), high.ln()).exp()
}

/// Close to normal, with unit variance.
pub(crate) fn gaussian(rng: &mut Rng) -> f32 {
    let quarters = rng.u64(..).to_le_bytes();
    let sum: f32 = quarters
        .as_chunks()
        .0
        .iter()
        .map(|&pair| f32::from(i16::from_le_bytes(pair)))
        .sum();
    sum * 3f32.sqrt() / 65536.0
}

pub(crate) fn amplitude(db: f32) -> f32 {
    10f32.powf(db / 20.0)
}

pub(crate) fn rms(samples: &[f32]) -> f32 {
    (samples.iter().map(|&x| f64::from(x * x)).sum::<f64>() / samples.len() as f64).sqrt() as f32
}

/// Noise whose power falls as `1 / f^slope` from 40 Hz up: 0 is white, 1 pink, 2 brown.
pub(crate) fn noise(rng: &mut Rng, len: usize, sample_rate_hz: u32, slope: f32) -> Vec<f32> {
    let mut samples: Vec<f32> = (0..len).map(|_| gaussian(rng)).collect();
    // A pole every two octaves, each undone by a zero part of the way to the next.
    let radius = |hz: f32| (-TAU * hz / sample_rate_hz as f32).exp();
    for pole_hz in [40.0, 160.0, 640.0, 2560.0, 10_240.0] {
        let (pole, zero) = (radius(pole_hz), radius(pole_hz * slope.exp2()));
        let mut state = 0.0;
        for sample in &mut samples {
            let next = *sample + pole * state;
            (*sample, state) = (next - zero * state, next);
        }
    }
    samples
}

/// A two-pole resonance.
pub(crate) fn resonate(samples: &mut [f32], turns_per_sample: f32, quality: f32) {
    let radius = (-0.5 * TAU * turns_per_sample / quality).exp();
    let (a, b) = (
        2.0 * radius * (TAU * turns_per_sample).cos(),
        -radius * radius,
    );
    let mut past = [0.0; 2];
    for sample in samples {
        *sample += a * past[0] + b * past[1];
        past = [*sample, past[0]];
    }
}

impl Clip {
    fn mix_in(&mut self, other: &[f32], snr_db: f32) {
        let gain = rms(&self.samples) / rms(other) * amplitude(-snr_db);
        self.samples
            .iter_mut()
            .zip(other)
            .for_each(|(sample, other)| *sample += gain * other);
    }

    pub(crate) fn add_noise(&mut self, rng: &mut Rng, slope: f32, snr_db: f32) {
        self.mix_in(
            &noise(rng, self.samples.len(), self.sample_rate_hz, slope),
            snr_db,
        );
    }

    pub(crate) fn add_hum(&mut self, rng: &mut Rng, snr_db: f32) {
        let mains_hz = if rng.bool() { 50.0 } else { 60.0 } * between(rng, 0.998, 1.002);
        let (count, slope) = (log_between(rng, 1.0, 50.0) as u8, between(rng, 0.3, 1.5));
        // A rectifier gives the even harmonics, and a transformer the odd ones.
        let parities = [(); 2].map(|()| log_between(rng, 0.1, 1.0));
        let mut period = [0.0; 1024];
        for k in 1..=count {
            let level =
                parities[usize::from(k % 2)] * between(rng, 0.3, 1.0) * f32::from(k).powf(-slope);
            let phase = rng.f32();
            for (n, point) in (0u16..).zip(&mut period) {
                *point += level * (TAU * (f32::from(k) * f32::from(n) / 1024.0 + phase)).sin();
            }
        }
        let step = f64::from(1024.0 * mains_hz) / f64::from(self.sample_rate_hz);
        let hum = (0..self.samples.len()).map(|n| period[(n as f64 * step) as usize % 1024]);
        self.mix_in(&hum.collect::<Vec<f32>>(), snr_db);
    }

    /// Adds sparse, decaying reflections.
    pub(crate) fn add_room(&mut self, rng: &mut Rng, decay_s: f32, direct_db: f32) {
        let mut room = vec![0.0; self.samples.len()];
        for _ in 0..120 {
            let delay_s = 0.004 + 0.5 * decay_s * rng.f32();
            let gain = gaussian(rng) * 1e-3f32.powf(delay_s / decay_s);
            let later = room
                .iter_mut()
                .skip((delay_s * self.sample_rate_hz as f32) as usize);
            later
                .zip(&self.samples)
                .for_each(|(out, sample)| *out += gain * sample);
        }
        self.mix_in(&room, direct_db);
    }

    pub(crate) fn cut_bass(&mut self, corner_hz: f32) {
        let follow = 1.0 - (-TAU * corner_hz / self.sample_rate_hz as f32).exp();
        let mut lows = [0.0; 3];
        for sample in &mut self.samples {
            for low in &mut lows {
                *low += follow * (*sample - *low);
                *sample -= *low;
            }
        }
    }

    /// Plays the clip faster, and so higher, by declaring another sample rate.
    pub(crate) fn speed_up(&mut self, ratio: f32) {
        let rate_hz = (self.sample_rate_hz as f32 * ratio / 100.0)
            .round()
            .max(80.0)
            * 100.0;
        let ratio = rate_hz / self.sample_rate_hz as f32;
        self.sample_rate_hz = rate_hz as u32;
        for (time_s, f0_hz) in &mut self.labels.0 {
            (*time_s, *f0_hz) = (*time_s / f64::from(ratio), *f0_hz * ratio);
        }
    }
}
