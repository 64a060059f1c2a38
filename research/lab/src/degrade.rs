//! What rooms, wires and microphones do to a recording.

use std::f32::consts::TAU;

use fastrand::Rng;

use crate::clip::Clip;
use crate::contour::cents;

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

/// Adds a sine of random phase, unless it would alias. The phase is drawn either way.
pub(crate) fn add_sine(rng: &mut Rng, samples: &mut [f32], turns_per_sample: f32, level: f32) {
    let mut turns = rng.f32();
    if turns_per_sample < 0.5 {
        for sample in samples {
            turns = (turns + turns_per_sample).fract();
            *sample += level * (TAU * turns).sin();
        }
    }
}

fn mains_hz(rng: &mut Rng) -> f32 {
    between(rng, 0.998, 1.002) * if rng.bool() { 50.0 } else { 60.0 }
}

impl Clip {
    pub(crate) fn mix_in(&mut self, other: &[f32], snr_db: f32) {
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
        // A note on a harmonic of the hum is the hard case, so the hum is often retuned to one.
        let mut mains_hz = mains_hz(rng);
        let note_hz = rng.choice(&self.labels.0).map_or(0.0, |row| row.1);
        if (2.5..8.5).contains(&(note_hz / mains_hz)) && rng.u8(..4) > 0 {
            mains_hz = note_hz / (note_hz / mains_hz).round();
        }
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

    /// Adds noise with a steady whine half buried in it, as from a fan, a USB microphone or the mains.
    pub(crate) fn add_whine(&mut self, rng: &mut Rng, snr_db: f32) {
        let slope = between(rng, 0.3, 1.7);
        let mut room = noise(rng, self.samples.len(), self.sample_rate_hz, slope);
        // The mains may stand out further, since its pitch gives it away.
        let (whine_hz, most_db) = match rng.u8(..3) {
            0 => (mains_hz(rng), 14.0),
            _ => (log_between(rng, 50.0, 4000.0), 0.0),
        };
        let level = rms(&room) * amplitude(between(rng, -14.0, most_db));
        let step = f64::from(whine_hz) / f64::from(self.sample_rate_hz);
        let (count, fall) = (rng.u8(1..=8), between(rng, 0.3, 2.0));
        for k in (1..=count).filter(|&k| f64::from(k) * step < 0.5) {
            let level = level * between(rng, 0.3, 1.0) * f32::from(k).powf(-fall);
            add_sine(rng, &mut room, (f64::from(k) * step) as f32, level);
        }
        self.mix_in(&room, snr_db);
    }

    /// Adds a band of these `players`, as headphones spill it into the microphone.
    pub(crate) fn add_spill(&mut self, rng: &mut Rng, players: &[&Clip], snr_db: f32) {
        let mut band = Self {
            samples: vec![0.0; self.samples.len()],
            sample_rate_hz: self.sample_rate_hz,
            ..Self::default()
        };
        for _ in 0..rng.u8(1..=3) {
            // Another sample rate only changes the key.
            let part = rng.choice(players).map_or(&[][..], |clip| &clip.samples);
            let gain = log_between(rng, 0.3, 1.0) / rms(part).max(1e-6);
            let looped = part.iter().cycle().skip(rng.usize(..=part.len()));
            (band.samples.iter_mut().zip(looped)).for_each(|(out, sample)| *out += gain * sample);
        }
        band.cut_bass(log_between(rng, 30.0, 800.0));
        let (slope, noise_db) = (between(rng, 0.3, 2.0), between(rng, -6.0, 15.0));
        band.add_noise(rng, slope, noise_db);
        self.mix_in(&band.samples, snr_db);
    }

    /// Makes alternate periods differ in parts of held notes, as a voice's do when it goes rough.
    /// The partials that this puts half-way between the harmonics are not heard as a lower note.
    pub(crate) fn roughen(&mut self, rng: &mut Rng) {
        const STEP_S: f64 = 0.005;
        const HELD_S: f64 = 0.2;
        let rate_hz = self.sample_rate_hz as f32;
        let step = (STEP_S * f64::from(rate_hz)) as usize;
        let (mut held_s, mut left_s, mut last_hz) = (0.0, 0.0, 0.0);
        let (mut aim, mut depth, mut turns) = (0.0, 0.0, 0.0);
        for (index, samples) in self.samples.chunks_mut(step).enumerate() {
            let f0_hz = self.labels.at((index * step) as f64 / f64::from(rate_hz));
            (held_s, left_s) = if cents(f0_hz, last_hz).abs() < 100.0 {
                (held_s + STEP_S, left_s - STEP_S)
            } else {
                (0.0, 0.0)
            };
            last_hz = f0_hz;
            if held_s > HELD_S && left_s <= 0.0 && rng.f64() < 3.0 * STEP_S {
                (aim, left_s) = (log_between(rng, 0.03, 0.4), between(rng, 0.05, 0.8).into());
            }
            for sample in samples {
                depth += (f32::from(left_s > 0.0) * aim + 1e-9 - depth) / (0.01 * rate_hz);
                turns = (turns + f0_hz.max(0.0) / 2.0 / rate_hz).fract();
                *sample *= 1.0 + depth * (TAU * turns).sin();
            }
        }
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
