//! Signals whose content is known, and measurements of them.

use fanwarp_dsp::Setting;
use fanwarp_singer::{Melody, vibrato};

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

/// 220 Hz with a 6 Hz vibrato of half a semitone, for at least `samples`.
fn melody(samples: usize) -> Melody {
    let length_s = (samples + 1) as f64 / f64::from(RATE_HZ);
    Melody::at_rate(RATE_HZ, length_s, vibrato(220.0, 6.0, 50.0))
}

/// A note of eight harmonics with the amplitudes `0.2 / k`, and half that in a second channel.
pub(crate) fn note(channels: usize, samples: usize) -> Vec<Vec<f32>> {
    let voice = &melody(samples).sung(1900.0, |k| 1.0 / k)[..samples];
    (1..=channels)
        .map(|channel| voice.iter().map(|x| x / channel as f32).collect())
        .collect()
}

/// The level of a [`note`]'s harmonic over the second half of `audio`.
pub(crate) fn harmonic_db(audio: &[f32], harmonic: u8) -> f32 {
    melody(audio.len()).harmonic_db_over(audio, harmonic, audio.len() / 2..audio.len())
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
