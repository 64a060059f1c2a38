//! Telephone speech, from a file or made here, and its pitch rate.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use anyhow::{Result, ensure};
use fanwarp_dsp::settings::{Estimator, WarpKind};
use fanwarp_dsp::transform::Complex32;
use fanwarp_dsp::{Frame, Setting, Settings};
use rustfft::FftPlanner;

use crate::effort::Effort;
use crate::recording::{LONGEST_S, Recording};
use crate::signals::harmonic_sum;
use crate::stats::normal;

pub(crate) const SAMPLE_RATE_HZ: f64 = 8000.0;
/// The telephone band ends here, with the slope of a Butterworth filter of this order.
const BAND_EDGE_HZ: f64 = 3400.0;
const BAND_ORDER: i32 = 12;

/// The first three formants of a woman's vowels (Peterson and Barney), which the sentence glides through.
const VOWELS_HZ: [[f64; 3]; 4] = [
    [850.0, 1220.0, 2810.0],
    [310.0, 2790.0, 3310.0],
    [590.0, 920.0, 2710.0],
    [610.0, 2330.0, 2990.0],
];
const FORMANT_WIDTH_HZ: f64 = 150.0;
const SYLLABLE_S: f64 = 0.3;

pub(crate) struct Speech(Recording);

/// The pitch rate through a recording: zero where there is no pitch.
pub(crate) struct Rates {
    frames: Vec<Frame>,
    max_per_s: f32,
}

impl Speech {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let recording = Recording::read(path)?;
        let speech = Self::band_limited(&recording.samples, recording.sample_rate_hz as usize);
        let rates = speech.rates(Estimator::Gathered, f32::INFINITY);
        ensure!(
            rates.frames.iter().any(|frame| frame.f0_hz > 0.0),
            "{}: no voice in its first {LONGEST_S} seconds",
            path.display()
        );
        Ok(speech)
    }

    /// Syllables of gliding pitch and formants, with breath, and hiss between them.
    pub(crate) fn synthetic(effort: Effort) -> Self {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut cycles = 0.0;
        let sample = |n: usize| {
            let t_s = n as f64 / SAMPLE_RATE_HZ;
            let f0_hz =
                210.0 * (0.3 * (TAU * 1.3 * t_s).sin() + 0.1 * (TAU * 3.1 * t_s).sin()).exp2();
            cycles += f0_hz / SAMPLE_RATE_HZ;
            let syllable = t_s / SYLLABLE_S;
            let harmonics = (1..)
                .map(|k| f64::from(k) * f0_hz)
                .take_while(|&hz| hz < 0.5 * SAMPLE_RATE_HZ);
            let voice = harmonic_sum(cycles, harmonics.map(|hz| vowel_amplitude(syllable, hz)));
            let voicing = (1.5 * (PI * syllable).sin().powi(2) - 0.1).clamp(0.0, 1.0);
            let noise = normal(&mut rng) * (0.01 + 0.03 * (1.0 - voicing).powi(4));
            0.1 * (voicing as f32 * voice + noise as f32)
        };
        let len = (effort.pick(1.0, 4.0) * SAMPLE_RATE_HZ) as usize;
        Self::band_limited(
            &(0..len).map(sample).collect::<Vec<_>>(),
            SAMPLE_RATE_HZ as usize,
        )
    }

    /// Filters and resamples in one transform of the whole recording, padded to whole seconds.
    fn band_limited(samples: &[f32], sample_rate_hz: usize) -> Self {
        let seconds = samples.len().div_ceil(sample_rate_hz).max(1);
        let mut planner = FftPlanner::new();
        let mut bins: Vec<Complex32> = samples.iter().map(Complex32::from).collect();
        bins.resize(seconds * sample_rate_hz, Complex32::ZERO);
        planner.plan_fft_forward(bins.len()).process(&mut bins);

        let scale = 2.0 / bins.len() as f64;
        bins.truncate(seconds * SAMPLE_RATE_HZ as usize);
        for (index, bin) in bins.iter_mut().enumerate() {
            let hz = index as f64 / seconds as f64;
            let gain = scale / (1.0 + (hz / BAND_EDGE_HZ).powi(2 * BAND_ORDER)).sqrt();
            *bin *= if index > 0 && hz < 0.5 * SAMPLE_RATE_HZ {
                gain as f32
            } else {
                0.0
            };
        }
        planner.plan_fft_inverse(bins.len()).process(&mut bins);
        Self(Recording {
            samples: bins.iter().map(|sample| sample.re).collect(),
            sample_rate_hz: SAMPLE_RATE_HZ as u32,
        })
    }

    pub(crate) fn samples(&self) -> &[f32] {
        &self.0.samples
    }

    /// The engine's track with this estimator and a linear warp.
    pub(crate) fn rates(&self, estimator: Estimator, max_per_s: f32) -> Rates {
        let settings = Settings::default()
            .with(Setting::Estimator, f32::from(estimator as u8))
            .with(Setting::Warp, f32::from(WarpKind::Linear as u8));
        Rates {
            frames: self.0.track(&settings).frames,
            max_per_s,
        }
    }
}

impl Rates {
    pub(crate) fn at(&self, sample: usize) -> f32 {
        let index = self
            .frames
            .partition_point(|frame| frame.time_s < sample as f64 / SAMPLE_RATE_HZ);
        let rate_per_s = self.frames.get(index).map_or(0.0, |frame| frame.rate_per_s);
        rate_per_s.clamp(-self.max_per_s, self.max_per_s)
    }
}

/// A source that falls by 6 dB an octave, raised at the formants between two vowels.
fn vowel_amplitude(syllable: f64, hz: f64) -> f64 {
    let [from, to] = [0, 1].map(|next| VOWELS_HZ[(syllable as usize + next) % VOWELS_HZ.len()]);
    let resonance = |formant: usize| {
        let centre_hz = from[formant] + syllable.fract() * (to[formant] - from[formant]);
        1.0 / (1.0 + ((hz - centre_hz) / FORMANT_WIDTH_HZ).powi(2))
    };
    200.0 / hz * (1.0 + 4.0 * (0..3).map(resonance).sum::<f64>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn resampling_keeps_a_tone_in_the_band_and_drops_one_above_it() {
        let tone = |hz: f64, rate_hz: f64, n: usize| (TAU * hz * n as f64 / rate_hz).sin() as f32;
        let both: Vec<f32> = (0..22_050)
            .map(|n| tone(440.0, 22_050.0, n) + tone(5000.0, 22_050.0, n))
            .collect();
        let speech = Speech::band_limited(&both, 22_050);
        assert_eq!(speech.samples().len(), 8000);
        assert!(
            (speech.samples().iter().enumerate())
                .all(|(n, sample)| (sample - tone(440.0, 8000.0, n)).abs() < 1e-4)
        );
    }
}
