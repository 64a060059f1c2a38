//! The `tone` files hold half a second of `0.5 sin(2 pi 440 t)` at 16 kHz, or at Opus's
//! 48 kHz. FFmpeg encoded all the files, and Mutagen added iTunes' tag.

use std::f32::consts::TAU;
use std::io::Cursor;

use fanwarp_audio_files::SampleFormat::{self, F32, S16};
use fanwarp_audio_files::{Damage, Spec};
use flac_codec::encode::FlacSampleWriter;

use super::{Audio, read, write};
use crate::garbled;

/// Each with its format, and the error that its encoding leaves.
const TONES: [(&str, SampleFormat, f32); 9] = [
    ("tone.flac", S16, 1e-4),
    ("tone-lossless.m4a", S16, 1e-4),
    ("tone.m4a", F32, 0.03),
    ("tone.mp3", F32, 0.03),
    ("tone.ogg", F32, 0.03),
    ("tone-mp3.mp4", F32, 0.03),
    ("tone.opus", F32, 0.012),
    ("tone.webm", F32, 0.012),
    ("tone-fragmented.mp4", F32, 0.012),
];

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Past the abrupt start, which lossy codecs smear. One sample early or late, this is 0.06 at
/// 16 kHz and 0.02 at 48 kHz.
fn rms_error(samples: &[f32], amplitude: f32, rate_hz: u32) -> f32 {
    let tone = (0..).map(|n| amplitude * (TAU * (440 * n % rate_hz) as f32 / rate_hz as f32).sin());
    let errors = samples
        .iter()
        .zip(tone)
        .skip(1000)
        .map(|(got, want)| (got - want).powi(2));
    (errors.sum::<f32>() / (samples.len() - 1000) as f32).sqrt()
}

/// The length in seconds, once the sound has proved to be the tone.
fn tone_s(audio: &Audio, tolerance: f32, name: &str) -> f64 {
    let rate_hz = audio.spec.sample_rate_hz;
    let error = rms_error(&audio.planes[0], 0.5, rate_hz);
    assert!(error < tolerance, "{name}: {error}");
    audio.planes[0].len() as f64 / f64::from(rate_hz)
}

#[test]
fn every_codec_gives_the_tone_in_time_and_at_its_length() {
    for (name, format, tolerance) in TONES.into_iter().chain([("tone.caf", S16, 1e-4)]) {
        let audio = read(&bytes(name)).unwrap();
        let found = (tone_s(&audio, tolerance, name), audio.spec.format);
        assert_eq!((found, audio.damage), ((0.5, format), None), "{name}");
    }
}

#[test]
fn itunes_tag_for_gapless_play_stands_in_for_an_edit_list() {
    let audio = read(&bytes("tone-gapless.m4a")).unwrap();
    assert_eq!(tone_s(&audio, 0.03, "gapless"), 0.5);
}

#[test]
fn adpcm_gives_the_tone() {
    let audio = read(&bytes("tone-adpcm.wav")).unwrap();
    assert_eq!(tone_s(&audio, 0.01, "ADPCM"), 0.5);
}

#[test]
fn a_file_that_was_cut_off_gives_its_start_and_says_so() {
    for (name, _, tolerance) in TONES {
        let bytes = bytes(name);
        let audio = read(&bytes[..bytes.len() - 300]).unwrap_or_else(|e| panic!("{name}: {e}"));
        assert!(
            (0.125..0.5).contains(&tone_s(&audio, tolerance, name)),
            "{name}"
        );
        assert_eq!(audio.damage, Some(Damage::CutOff), "{name}");
    }
}

#[test]
fn tags_at_the_end_of_any_file_are_not_sound() {
    let id3v1 = [&b"TAG"[..], &[b' '; 125]].concat();
    // Its picture could be taken for MP3 frames.
    let picture = bytes("no-length.mp3").repeat(2);
    let footer = [2000, picture.len() as u32 + 32, 1, 0, 0, 0].map(u32::to_le_bytes);
    let ape = [&picture[..], b"APETAGEX", footer.as_flattened()].concat();
    let spec = Spec::new(16_000, 1, S16);
    let files = TONES.map(|(name, ..)| bytes(name));
    for file in files.into_iter().chain([write(&spec, &[vec![0.5; 100]]).0]) {
        let clean = read(&file).unwrap();
        for tags in [id3v1.clone(), [&ape[..], &id3v1].concat()] {
            let tagged = read(&[&file[..], &tags].concat()).unwrap();
            assert!(tagged.planes == clean.planes && tagged.damage.is_none());
        }
    }
}

#[test]
fn silence_stands_in_for_a_lost_frame_of_flac() {
    let (mut file, clean) = (bytes("tone.flac"), read(&bytes("tone.flac")).unwrap());
    let index = file.len() - 1200;
    file[index] ^= 0xFF;
    let audio = read(&file).unwrap();
    assert_eq!(audio.damage, Some(Damage::Gaps));
    assert_eq!(audio.planes[0][7900..], clean.planes[0][7900..]);
}

#[test]
fn matroskas_default_track_is_read_and_starts_as_late_as_it_does_in_the_video() {
    let mut audio = read(&bytes("late-second-track.mkv")).unwrap();
    assert!(audio.planes[0].drain(..4800).all(|sample| sample == 0.0));
    assert_eq!((tone_s(&audio, 1e-4, "late"), audio.damage), (0.5, None));
}

#[test]
fn surround_sound_has_each_channel_at_its_level_in_the_order_of_wav() {
    for name in ["surround.ogg", "surround.opus"] {
        let audio = read(&bytes(name)).unwrap();
        assert_eq!(audio.planes.len(), 6);
        for (plane, amplitude) in audio.planes.iter().zip([0.5, 0.4, 0.3, 0.0, -0.2, 0.1]) {
            let error = rms_error(plane, amplitude, 48_000);
            assert!(error < 0.025, "{name}, {amplitude}: {error}");
        }
    }
}

#[test]
fn flac_of_32_bits_keeps_two_loud_channels_that_differ_by_more_than_32_bits() {
    let left = |n: i32| (0.9 * (n as f32 / 20.0).sin() * -(i32::MIN as f32)) as i32;
    let samples: Vec<_> = (0..1000).flat_map(|n| [left(n), -left(n)]).collect();
    let mut file = Cursor::new(Vec::new());
    let options = flac_codec::encode::Options::default();
    let mut writer = FlacSampleWriter::new(&mut file, options, 48_000, 32, 2, None).unwrap();
    writer.write(&samples).unwrap();
    writer.finalize().unwrap();
    let audio = read(file.get_ref()).unwrap();
    let scaled = (0..1000).map(|n| left(n) as f32 / -(i32::MIN as f32));
    assert!(scaled.clone().eq(audio.planes[0].clone()));
    assert!(scaled.map(|sample| -sample).eq(audio.planes[1].clone()));
}

#[test]
fn a_refusal_names_its_cause_and_the_command_that_converts_the_file() {
    let mut he_aac = bytes("tone.m4a");
    // FFmpeg's mark that there is no band replication, which one bit reverses.
    let mark = he_aac.windows(3).position(|it| it == [0x56, 0xE5, 0x00]);
    he_aac[mark.unwrap() + 2] = 0xA8;
    let overfull = [0xFF, 0xFD, 0xE0, 0xC4].repeat(500);
    // The size has seven bits to a byte: 16 * 128 + 2.
    let tagged = |rest: &[u8]| [b"ID3\x04\0\0\0\0\x10\x02", &[0; 2050][..], rest].concat();
    for (file, cause) in [
        (he_aac, "HE-AAC"),
        (tagged(&overfull), "MP2 in mono"),
        (tagged(b"TTA1 and its header"), "True Audio"),
        (overfull, "MP2 in mono"),
        (bytes("dolby.mka"), "AC-3"),
        (bytes("tone.opus").repeat(2), "several streams"),
        (bytes("tone.webm").repeat(2), "several streams"),
    ] {
        let error = read(&file).unwrap_err().to_string();
        assert!(
            error.contains(cause) && error.contains("ffmpeg -i"),
            "{error}"
        );
    }
}

/// Its loud start makes a guess from the bit rate fall short of its three seconds.
#[test]
fn an_mp3_that_states_no_length_is_read_to_its_end() {
    let audio = read(&bytes("no-length.mp3")).unwrap();
    assert!((48_000..50_400).contains(&audio.planes[0].len()));
    assert_eq!(audio.damage, None);
}

#[test]
fn such_an_mp3_is_known_to_be_cut_off_by_its_last_frame() {
    let whole = bytes("no-length.mp3");
    for lost in [1, 20, whole.len() / 2 + 1] {
        let audio = read(&whole[..whole.len() - lost]).unwrap();
        assert_eq!(audio.damage, Some(Damage::CutOff), "{lost} bytes lost");
    }
    let padded = [&whole[..], &[0; 500]].concat();
    assert_eq!(read(&padded).unwrap().damage, None);
}

/// A bare stream of silent AAC-LC at 24 kHz, whose frames end in a fill element of this type.
fn aac_with_fill(kind: usize, fill_bytes: usize) -> Vec<u8> {
    let frame = |serial: usize| {
        let count = match fill_bytes {
            ..15 => format!("{fill_bytes:04b}"),
            _ => format!("1111{:08b}", fill_bytes - 14),
        };
        let (channel, width) = ("0".repeat(29), 8 * fill_bytes - 4);
        let block = format!("{channel}110{count}{kind:04b}{serial:0width$b}111");
        let len = 7 + block.len().div_ceil(8);
        let bits = format!(
            "{:030b}{len:013b}{:013b}{block}",
            0xFFF1_5840_u32 >> 2,
            0x1FFC
        );
        let byte =
            |bits: &[u8]| (0..8).fold(0, |byte, i| byte << 1 | bits.get(i).unwrap_or(&0) & 1);
        bits.as_bytes().chunks(8).map(byte).collect::<Vec<u8>>()
    };
    (0..20).flat_map(frame).collect()
}

#[test]
fn he_aac_that_is_called_aac_lc_is_known_by_its_frames() {
    for fill_bytes in [2, 14, 15, 200] {
        let plain = read(&aac_with_fill(0, fill_bytes)).unwrap();
        assert_eq!((plain.planes[0].len(), plain.damage), (20 * 1024, None));
        let error = read(&aac_with_fill(13, fill_bytes)).unwrap_err();
        assert!(error.to_string().contains("HE-AAC"), "{error}");
    }
}

#[test]
fn mp3_files_joined_end_to_end_are_all_read() {
    let audio = read(&bytes("tone.mp3").repeat(4)).unwrap();
    assert!(audio.planes[0].len() > 3 * 8000);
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

#[test]
fn a_pause_between_packets_becomes_silence_and_a_clocks_jitter_does_not() {
    let clean = bytes("tone-fragmented.mp4");
    let last = clean.windows(4).rposition(|name| name == b"tfdt").unwrap();
    let len_after = |late_frames: u32| {
        let mut file = clean.clone();
        let time = file[last + 12..].first_chunk_mut().unwrap();
        *time = (u32::from_be_bytes(*time) + late_frames).to_be_bytes();
        let audio = read(&file).unwrap();
        (audio.planes[0].len(), audio.damage)
    };
    assert_eq!(len_after(960), (24_000, None));
    assert_eq!(len_after(9600), (33_600, None));
    assert_eq!(len_after(4_000_000_000), (24_000, Some(Damage::Gaps)));
}

/// Symphonia's arithmetic overflows on it, which is a panic where that is checked.
#[test]
fn a_caf_file_that_states_packets_of_4_gb_is_refused() {
    let mut file = bytes("tone.caf");
    file[36..40].fill(0xFF);
    let error = read(&file).unwrap_err().to_string();
    assert!(error.contains("damaged"), "{error}");
}
