//! Signals whose content is known, and measurements of them.

use std::f64::consts::TAU;

use fanwarp_dsp::Setting;

pub(crate) const RATE_HZ: u32 = 48_000;
/// Long enough to measure a note once the longest latency and its onset have passed.
pub(crate) const NOTE_SAMPLES: usize = 24_000;
/// An edit that involves every stage of the engine.
pub(crate) const EDIT: [(Setting, &str); 4] = [
    (Setting::H2, "-12"),
    (Setting::Tilt, "1.5"),
    (Setting::ResidualGain, "-6"),
    (Setting::VibratoDepth, "50"),
];

const HARMONICS: u32 = 8;

/// The phase in radians of 220 Hz with a 6 Hz vibrato of 3 %, about half a semitone.
fn phase(sample: usize) -> f64 {
    let time_s = sample as f64 / f64::from(RATE_HZ);
    220.0 * (TAU * time_s + 0.03 / 6.0 * (TAU * 6.0 * time_s).sin())
}

/// A note in which harmonic `k` has the amplitude `0.2 / k`, and half that in a second channel.
pub(crate) fn note(channels: usize, samples: usize) -> Vec<Vec<f32>> {
    let sample = |n| {
        (1..=HARMONICS)
            .map(f64::from)
            .map(|k| 0.2 / k * (k * phase(n)).sin())
            .sum::<f64>() as f32
    };
    (1..=channels)
        .map(|channel| (0..samples).map(|n| sample(n) / channel as f32).collect())
        .collect()
}

/// The level of a [`note`]'s harmonic over the second half of `audio`.
pub(crate) fn harmonic_db(audio: &[f32], harmonic: u32) -> f64 {
    let start = audio.len() / 2;
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (n, &sample) in audio.iter().enumerate().skip(start) {
        let window = 1.0 - (TAU * (n - start) as f64 / (audio.len() - start) as f64).cos();
        let (sin, cos) = (f64::from(harmonic) * phase(n)).sin_cos();
        real += window * f64::from(sample) * cos;
        imaginary += window * f64::from(sample) * sin;
    }
    20.0 * real.hypot(imaginary).log10()
}

/// `audio` later by `samples`, at the same length.
pub(crate) fn delayed(audio: &[Vec<f32>], samples: usize) -> Vec<Vec<f32>> {
    let delay =
        |channel: &Vec<f32>| [&vec![0.0; samples], &channel[..channel.len() - samples]].concat();
    audio.iter().map(delay).collect()
}

/// The largest magnitude, or NaN if there is one.
pub(crate) fn peak(samples: impl IntoIterator<Item = f32>) -> f32 {
    samples
        .into_iter()
        .map(f32::abs)
        .max_by(f32::total_cmp)
        .unwrap()
}

/// Like `assert_eq!`, but names the first difference rather than printing every sample.
#[track_caller]
pub(crate) fn assert_same(actual: &[Vec<f32>], expected: &[Vec<f32>]) {
    assert_eq!(actual.len(), expected.len());
    for (channel, (actual, expected)) in actual.iter().zip(expected).enumerate() {
        assert_eq!(actual.len(), expected.len());
        for (n, (actual, expected)) in actual.iter().zip(expected).enumerate() {
            assert_eq!(actual, expected, "channel {channel}, sample {n}");
        }
    }
}
