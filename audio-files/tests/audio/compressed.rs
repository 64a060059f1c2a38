//! The `tone` files hold half a second of `0.5 sin(2 pi 440 t)` at 16 kHz, encoded by FFmpeg.

use std::f32::consts::TAU;

use fanwarp_audio_files::Damage;
use fanwarp_audio_files::SampleFormat::{self, F32, S16};

use super::{Audio, read};
use crate::garbled;

const TONE_SAMPLES: usize = 8000;
/// Each with its format, and the error that its encoding leaves.
const TONES: [(&str, SampleFormat, f32); 5] = [
    ("tone.flac", S16, 1e-4),
    ("tone-lossless.m4a", S16, 1e-4),
    ("tone.m4a", F32, 0.03),
    ("tone.mp3", F32, 0.03),
    ("tone.ogg", F32, 0.03),
];

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Past the abrupt start, which lossy codecs smear. One sample early or late, this is 0.06.
fn rms_error(samples: &[f32]) -> f32 {
    let tone = (0..).map(|n| 0.5 * (TAU * (440 * n % 16_000) as f32 / 16_000.0).sin());
    let errors = samples
        .iter()
        .zip(tone)
        .skip(1000)
        .map(|(got, want)| (got - want).powi(2));
    (errors.sum::<f32>() / (samples.len() - 1000) as f32).sqrt()
}

#[test]
fn every_codec_gives_the_tone_in_time_and_at_its_length() {
    for (name, format, tolerance) in TONES {
        let audio = read(&bytes(name)).unwrap();
        assert_eq!(
            (audio.spec.sample_rate_hz, audio.spec.format),
            (16_000, format),
            "{name}"
        );
        assert_eq!(
            (audio.planes[0].len(), audio.damage),
            (TONE_SAMPLES, None),
            "{name}"
        );
        assert!(rms_error(&audio.planes[0]) < tolerance, "{name}");
    }
}

#[test]
fn a_file_that_was_cut_off_gives_its_start_and_says_so() {
    for (name, _, tolerance) in TONES {
        let bytes = bytes(name);
        let audio = read(&bytes[..bytes.len() - 300]).unwrap_or_else(|e| panic!("{name}: {e}"));
        assert!(
            (2000..TONE_SAMPLES).contains(&audio.planes[0].len()),
            "{name}"
        );
        assert!(rms_error(&audio.planes[0]) < tolerance, "{name}");
        assert_eq!(audio.damage, Some(Damage::CutOff), "{name}");
    }
}

/// Its loud start makes a guess from the bit rate fall short of its three seconds.
#[test]
fn an_mp3_that_states_no_length_is_read_to_its_end() {
    let audio = read(&bytes("no-length.mp3")).unwrap();
    assert!((48_000..50_400).contains(&audio.planes[0].len()));
}

#[test]
fn mp3_files_joined_end_to_end_are_all_read() {
    let audio = read(&bytes("tone.mp3").repeat(4)).unwrap();
    assert!(audio.planes[0].len() > 3 * TONE_SAMPLES);
    assert_eq!(audio.damage, Some(Damage::NoLength));
}

#[test]
fn a_garbled_file_gives_planes_of_one_length_or_one_line() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (name, ..) in TONES {
        let clean = bytes(name);
        for _ in 0..40 {
            let head = rng.choice([64, 1024, clean.len()]).unwrap();
            match read(&garbled(&clean, head, &mut rng)) {
                Ok(Audio { planes, .. }) => {
                    assert!(planes.iter().all(|plane| plane.len() == planes[0].len()));
                }
                Err(error) => assert_eq!(error.to_string().lines().count(), 1, "{error}"),
            }
        }
    }
}

#[test]
fn what_is_not_audio_is_refused() {
    assert!(read(b"").unwrap_err().to_string().ends_with("is empty"));
    assert!(
        read(b"not audio")
            .unwrap_err()
            .to_string()
            .contains("is not WAV")
    );
}
