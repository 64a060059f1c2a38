//! A plain voice for tests, whose pitch and harmonics are known at every sample.

use std::f64::consts::TAU;
use std::ops::Range;

/// The sample rate of [`Melody::new`].
const USUAL_RATE_HZ: u32 = 48_000;
/// How long the engine may take to find a note or to lose it.
const EDGE_S: f64 = 0.2;

/// A pitch for each sample, or 0 for a rest.
///
/// Unlike the [`Singer`](crate::Singer) it has no vowels, breath or wavering, so a test can say
/// exactly what should come out.
#[derive(Clone, Debug)]
pub struct Melody {
    /// Samples per second.
    pub sample_rate_hz: u32,
    pitches_hz: Vec<f64>,
}

impl Melody {
    /// At 48 kHz. `pitch_at` gives hertz for seconds.
    pub fn new(length_s: f64, pitch_at: impl Fn(f64) -> f64) -> Self {
        Self::at_rate(USUAL_RATE_HZ, length_s, pitch_at)
    }

    /// At any sample rate.
    pub fn at_rate(sample_rate_hz: u32, length_s: f64, pitch_at: impl Fn(f64) -> f64) -> Self {
        let rate_hz = f64::from(sample_rate_hz);
        Self {
            sample_rate_hz,
            pitches_hz: (0..(length_s * rate_hz) as u32)
                .map(|n| pitch_at(f64::from(n) / rate_hz))
                .collect(),
        }
    }

    /// How long it lasts.
    pub fn length_s(&self) -> f64 {
        self.pitches_hz.len() as f64 / f64::from(self.sample_rate_hz)
    }

    /// The pitch in hertz at the nearest sample.
    pub fn pitch_at(&self, time_s: f64) -> f64 {
        let index = (time_s * f64::from(self.sample_rate_hz)).round() as usize;
        self.pitches_hz[index.min(self.pitches_hz.len() - 1)]
    }

    /// The fundamental's phase at each sample.
    pub fn turns(&self) -> impl Iterator<Item = f64> {
        self.pitches_hz.iter().scan(0.0, |turns, hz| {
            let step = hz / f64::from(self.sample_rate_hz);
            *turns += step;
            Some(*turns - step / 2.0)
        })
    }

    /// Harmonics up to 3.6 kHz that fall by 6 dB an octave.
    pub fn voice(&self) -> Vec<f32> {
        self.sung(3600.0, |k| 1.0 / k)
    }

    /// The harmonics below `top_hz`. Number `k` has the amplitude `0.2 * level(k)`.
    pub fn sung(&self, top_hz: f64, level: impl Fn(f64) -> f64) -> Vec<f32> {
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

    /// The level of harmonic `k` in a signal that follows this melody, without 0.2 s at each end.
    pub fn harmonic_db(&self, samples: &[f32], k: u8) -> f32 {
        let edge = (EDGE_S * f64::from(self.sample_rate_hz)) as usize;
        self.harmonic_db_over(samples, k, edge..samples.len() - edge)
    }

    /// The level of harmonic `k` over a span of samples. An amplitude of 1 is 0 dB.
    pub fn harmonic_db_over(&self, samples: &[f32], k: u8, span: Range<usize>) -> f32 {
        let (turns, len) = (self.turns().skip(span.start), span.len() as f64);
        let (mut real, mut imaginary) = (0.0, 0.0);
        for (n, (&sample, turns)) in samples[span].iter().zip(turns).enumerate() {
            let weighted = f64::from(sample) * (1.0 - (TAU * n as f64 / len).cos());
            let (sin, cos) = (TAU * f64::from(k) * turns).sin_cos();
            real += weighted * cos;
            imaginary += weighted * sin;
        }
        20.0 * (2.0 * real.hypot(imaginary) / len).log10() as f32
    }
}

/// A pitch that swings `extent_cents` to either side.
pub fn vibrato(centre_hz: f64, speed_hz: f64, extent_cents: f64) -> impl Fn(f64) -> f64 {
    move |t_s| centre_hz * (extent_cents / 1200.0 * (TAU * speed_hz * t_s).sin()).exp2()
}

/// The sum of cosines 1, 2, ... of these amplitudes, when the fundamental has run `turns`.
///
/// For a signal whose phase has a closed form, and that has no set length.
pub fn harmonic_sum(turns: f64, amplitudes: impl IntoIterator<Item = f64>) -> f32 {
    // cos((k + 1) x) = 2 cos(x) cos(k x) - cos((k - 1) x)
    let first = (TAU * turns).cos();
    let (mut cosine, mut below, mut sum) = (first, 1.0, 0.0);
    for amplitude in amplitudes {
        sum += amplitude * cosine;
        (cosine, below) = (2.0 * first * cosine - below, cosine);
    }
    sum as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_harmonic_is_measured_at_the_level_that_it_was_given() {
        let melody = Melody::new(1.0, vibrato(220.0, 6.0, 50.0));
        let by_table = melody.voice();
        let by_sum = |turns| harmonic_sum(turns, (1..=8).map(|k| 0.2 / f64::from(k)));
        for samples in [by_table, melody.turns().map(by_sum).collect()] {
            for k in 1..=8 {
                let expected_db = 20.0 * (0.2 / f32::from(k)).log10();
                assert!((melody.harmonic_db(&samples, k) - expected_db).abs() < 0.01);
            }
        }
    }
}
