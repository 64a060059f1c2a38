//! Signals whose pitch is known, and measurements of them.

use std::f64::consts::TAU;

use fanwarp_dsp::transform::Complex32;
use fastrand::Rng;

pub(crate) const RATE_HZ: u32 = 48_000;

pub(crate) fn samples_in(length_s: f64) -> usize {
    (length_s * f64::from(RATE_HZ)) as usize
}

pub(crate) fn cents(a_hz: f64, b_hz: f64) -> f64 {
    1200.0 * (a_hz / b_hz).log2()
}

/// A pitch for each sample, or 0 for a rest.
pub(crate) struct Melody {
    pub(crate) sample_rate_hz: u32,
    pitches_hz: Vec<f64>,
}

impl Melody {
    pub(crate) fn new(length_s: f64, pitch_at: impl Fn(f64) -> f64) -> Self {
        Self::at_rate(RATE_HZ, length_s, pitch_at)
    }

    pub(crate) fn at_rate(
        sample_rate_hz: u32,
        length_s: f64,
        pitch_at: impl Fn(f64) -> f64,
    ) -> Self {
        let rate_hz = f64::from(sample_rate_hz);
        Self {
            sample_rate_hz,
            pitches_hz: (0..(length_s * rate_hz) as u32)
                .map(|n| pitch_at(f64::from(n) / rate_hz))
                .collect(),
        }
    }

    pub(crate) fn length_s(&self) -> f64 {
        self.pitches_hz.len() as f64 / f64::from(self.sample_rate_hz)
    }

    pub(crate) fn pitch_at(&self, time_s: f64) -> f64 {
        let index = (time_s * f64::from(self.sample_rate_hz)).round() as usize;
        self.pitches_hz[index.min(self.pitches_hz.len() - 1)]
    }

    /// The fundamental's phase at each sample.
    fn turns(&self) -> impl Iterator<Item = f64> {
        self.pitches_hz.iter().scan(0.0, |turns, hz| {
            let step = hz / f64::from(self.sample_rate_hz);
            *turns += step;
            Some(*turns - step / 2.0)
        })
    }

    /// Harmonics up to 3.6 kHz that fall by 6 dB an octave.
    pub(crate) fn voice(&self) -> Vec<f32> {
        self.sung(3600.0, |k| 1.0 / k)
    }

    /// The harmonics below `top_hz`, at the levels that their numbers give.
    pub(crate) fn sung(&self, top_hz: f64, level: impl Fn(f64) -> f64) -> Vec<f32> {
        const POINTS: u16 = 16_384;
        let count = (top_hz / self.pitches_hz.iter().copied().fold(1.0, f64::max)) as u32;
        let at = |point: u16| -> f64 {
            let angle = TAU * f64::from(point) / f64::from(POINTS);
            (1..=count.max(1))
                .map(f64::from)
                .map(|k| 0.2 * level(k) * (k * angle + k * k).cos())
                .sum()
        };
        let period: Vec<f64> = (0..=POINTS).map(at).collect();
        let read = |(turns, &hz): (f64, &f64)| {
            let place = turns.fract() * f64::from(POINTS);
            let (before, after) = (period[place as usize], period[place as usize + 1]);
            if hz > 0.0 {
                (before + (after - before) * place.fract()) as f32
            } else {
                0.0
            }
        };
        self.turns().zip(&self.pitches_hz).map(read).collect()
    }

    /// The level of harmonic `k` in the middle of a signal that follows this melody.
    pub(crate) fn harmonic_db(&self, samples: &[f32], k: u8) -> f32 {
        let window = fanwarp_dsp::transform::hann(middle(samples).len());
        let turns = self.turns().skip(EDGE);
        let terms =
            middle(samples)
                .iter()
                .zip(window)
                .zip(turns)
                .map(|((sample, weight), turns)| {
                    Complex32::from_polar(
                        sample * weight,
                        (TAU * (f64::from(k) * turns).fract()) as f32,
                    )
                });
        20.0 * terms.sum::<Complex32>().norm().log10()
    }
}

/// A pitch that swings `extent_cents` to either side.
pub(crate) fn vibrato(centre_hz: f64, speed_hz: f64, extent_cents: f64) -> impl Fn(f64) -> f64 {
    move |t_s| centre_hz * (extent_cents / 1200.0 * (TAU * speed_hz * t_s).sin()).exp2()
}

/// Notes of equal length, in semitones over `root_hz`, over and over.
pub(crate) fn notes(root_hz: f64, note_s: f64, semitones: &[f64]) -> impl Fn(f64) -> f64 {
    move |t_s| root_hz * (semitones[(t_s / note_s) as usize % semitones.len()] / 12.0).exp2()
}

pub(crate) fn white_noise(len: usize, rms: f32) -> Vec<f32> {
    let mut rng = Rng::with_seed(1);
    (0..len)
        .map(|_| (rng.f32() - 0.5) * 12f32.sqrt() * rms)
        .collect()
}

/// With sparse reflections that die by 60 dB in `decay_s`, and together are `wet_db` loud.
pub(crate) fn in_a_room(dry: &[f32], decay_s: f64, wet_db: f32) -> Vec<f32> {
    let (mut rng, mut wet) = (Rng::with_seed(2), vec![0.0; dry.len()]);
    for _ in 0..40 {
        let delay_s = 0.005 + 0.4 * decay_s * rng.f64();
        let gain = ((rng.f64() - 0.5) * 1e-3f64.powf(delay_s / decay_s)) as f32;
        let later = wet[samples_in(delay_s)..].iter_mut();
        later
            .zip(dry)
            .for_each(|(out, sample)| *out += gain * sample);
    }
    mixed(dry, &wet, 10f32.powf((wet_db + ratio_db(dry, &wet)) / 20.0))
}

pub(crate) fn scaled(samples: &[f32], gain: f32) -> Vec<f32> {
    samples.iter().map(|sample| sample * gain).collect()
}

/// `a`, plus `b` at a gain.
pub(crate) fn mixed(a: &[f32], b: &[f32], gain: f32) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a + gain * b).collect()
}

const EDGE: usize = RATE_HZ as usize / 5;

/// Without the first and last 0.2 s, where the engine finds and loses a note.
pub(crate) fn middle(samples: &[f32]) -> &[f32] {
    &samples[EDGE..samples.len() - EDGE]
}

pub(crate) fn ratio_db(a: &[f32], b: &[f32]) -> f32 {
    let energy = |samples: &[f32]| samples.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>();
    (10.0 * (energy(a) / energy(b)).log10()) as f32
}

/// How closely `found` follows `wanted` in their middle.
pub(crate) fn match_db(wanted: &[f32], found: &[f32]) -> f32 {
    ratio_db(middle(wanted), middle(&mixed(wanted, found, -1.0)))
}

/// The peak of what lies near the Nyquist frequency, where a signal under 4 kHz has nothing and a
/// click has much. A step of size 1 gives -17 dB.
pub(crate) fn click_db(samples: &[f32]) -> f32 {
    let mut rest = samples.to_vec();
    for _ in 0..8 {
        rest = rest.array_windows().map(|[a, b]| (b - a) / 2.0).collect();
    }
    20.0 * rest
        .iter()
        .fold(0.0f32, |peak, sample| peak.max(sample.abs()))
        .log10()
}
