//! Files put together byte by byte, as recorders and editors write them.

use fanwarp_audio_files::{Damage, SampleFormat};

use super::{read, write};
use crate::garbled;

const SAMPLES: [f32; 3] = [0.5, -0.25, -1.0];
const LITTLE: &[u8] = b"\x00\x40\x00\xE0\x00\x80";
const BIG: &[u8] = b"\x40\x00\xE0\x00\x80\x00";

fn chunk_claiming(id: &[u8], len: u32, content: &[u8]) -> Vec<u8> {
    [id, &len.to_le_bytes(), content].concat()
}

fn chunk(id: &[u8], content: &[u8]) -> Vec<u8> {
    chunk_claiming(id, content.len() as u32, content)
}

fn big_chunk(id: &[u8], content: &[u8]) -> Vec<u8> {
    [id, &(content.len() as u32).to_be_bytes(), content].concat()
}

fn format(channels: u16, rate_hz: u32) -> Vec<u8> {
    let (channels, frame_bytes) = (
        channels.to_le_bytes(),
        channels.wrapping_mul(2).to_le_bytes(),
    );
    let fields = [
        &[1, 0][..],
        &channels,
        &rate_hz.to_le_bytes(),
        &[0; 4],
        &frame_bytes,
        &[16, 0],
    ];
    chunk(b"fmt ", &fields.concat())
}

fn wav(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

fn mono(data: Vec<u8>) -> Vec<u8> {
    wav(&[format(1, 8000), data])
}

fn rf64(data_bytes: u64) -> Vec<u8> {
    let sizes = chunk(
        b"ds64",
        &[&[0; 8][..], &data_bytes.to_le_bytes(), &[0; 12]].concat(),
    );
    let data = chunk_claiming(b"data", u32::MAX, LITTLE);
    [
        &b"RF64\xFF\xFF\xFF\xFFWAVE"[..],
        &sizes,
        &format(1, 8000),
        &data,
    ]
    .concat()
}

fn aiff(form: &[u8], bits: u8, compression: &[u8], samples: &[u8]) -> Vec<u8> {
    // One channel of three samples at 8000 Hz, and two bytes of offset before them.
    let common = [
        &[0, 1, 0, 0, 0, 3, 0, bits, 0x40, 0x0B, 0xFA][..],
        &[0; 7],
        compression,
    ];
    let sound = big_chunk(b"SSND", &[&[0, 0, 0, 2], &[0; 6][..], samples].concat());
    big_chunk(
        b"FORM",
        &[form, &big_chunk(b"COMM", &common.concat()), &sound].concat(),
    )
}

fn sound_files() -> Vec<Vec<u8>> {
    let (format, data) = (format(1, 8000), chunk(b"data", LITTLE));
    let big_format = big_chunk(b"fmt ", b"\0\x01\0\x01\0\0\x1F\x40\0\0\x3E\x80\0\x02\0\x10");
    vec![
        mono(data.clone()),
        wav(&[data.clone(), format.clone()]),
        wav(&[
            chunk(b"iXML", b"odd"),
            vec![0],
            format.clone(),
            data.clone(),
        ]),
        wav(&[chunk(b"iXML", b"unpadded!"), format.clone(), data.clone()]),
        wav(&[format, data.clone(), chunk(b"LIST", &[7; 5000])]),
        [mono(data.clone()), chunk(b"id3 ", &[7; 5000])].concat(),
        [&mono(data)[..], b"ID3\x04", &[7; 5000]].concat(),
        rf64(6),
        big_chunk(
            b"RIFX",
            &[b"WAVE", &big_format[..], &big_chunk(b"data", BIG)].concat(),
        ),
        aiff(b"AIFF", 16, b"", BIG),
        aiff(b"AIFF", 8, b"", b"\x40\xE0\x80"),
        aiff(b"AIFC", 16, b"sowt", LITTLE),
        aiff(
            b"AIFC",
            32,
            b"fl32",
            SAMPLES.map(f32::to_be_bytes).as_flattened(),
        ),
    ]
}

#[test]
fn every_layout_gives_the_same_samples_and_no_warning() {
    for (index, file) in sound_files().iter().enumerate() {
        let audio = read(file).unwrap();
        assert_eq!(audio.planes, [SAMPLES], "file {index}");
        assert_eq!(
            (audio.spec.sample_rate_hz, audio.damage),
            (8000, None),
            "file {index}"
        );
    }
}

#[test]
fn a_recording_that_was_cut_off_gives_its_whole_frames() {
    for mut file in [
        mono(chunk(b"data", LITTLE)),
        rf64(6),
        aiff(b"AIFF", 16, b"", BIG),
    ] {
        file.pop();
        let audio = read(&file).unwrap();
        assert_eq!(
            (&audio.planes[0][..], audio.damage),
            (&SAMPLES[..2], Some(Damage::CutOff))
        );
    }
}

#[test]
fn a_header_without_a_length_gives_all_that_follows() {
    let claiming = |len| mono(chunk_claiming(b"data", len, LITTLE));
    let unfinished_aiff = [&aiff(b"AIFF", 16, b"", b"")[..], BIG].concat();
    for file in [claiming(0), claiming(u32::MAX), rf64(0), unfinished_aiff] {
        let audio = read(&file).unwrap();
        assert_eq!(
            (&audio.planes[0][..], audio.damage),
            (&SAMPLES[..], Some(Damage::NoLength))
        );
    }
}

#[test]
fn audio_past_the_last_length_that_a_recorder_wrote_is_kept() {
    let audio = read(&[mono(chunk(b"data", LITTLE)), LITTLE.repeat(999)].concat()).unwrap();
    assert_eq!(
        (&audio.planes[0], audio.damage),
        (&SAMPLES.repeat(1000), Some(Damage::NoLength))
    );
}

#[test]
fn a_file_of_no_samples_is_not_damaged() {
    let audio = read(&wav(&[
        format(1, 8000),
        chunk(b"data", b""),
        chunk(b"LIST", b"INFO"),
    ]))
    .unwrap();
    assert_eq!((audio.planes[0].len(), audio.damage), (0, None));
}

#[test]
fn a_header_beyond_the_limits_is_refused_with_its_claim() {
    for (channels, rate_hz, claim) in [
        (0, 8000, "0 channels"),
        (65, 8000, "65 channels"),
        (65_535, 8000, "65535 channels"),
        (1, 7999, "7999 Hz"),
        (1, u32::MAX, "4294967295 Hz"),
    ] {
        let error = read(&wav(&[format(channels, rate_hz), chunk(b"data", LITTLE)])).unwrap_err();
        assert!(error.to_string().contains(claim), "{error}");
    }
}

#[test]
fn a_wav_file_of_an_unknown_codec_is_not_called_something_else() {
    let gsm = chunk(b"fmt ", &[b"\x31\0", &format(1, 8000)[10..]].concat());
    let error = read(&wav(&[gsm, chunk(b"data", LITTLE)])).unwrap_err();
    assert!(error.to_string().contains("uses a codec"), "{error}");
}

#[test]
fn a_copy_keeps_the_time_stamp_the_markers_and_the_speakers() {
    let (stamp, markers) = (chunk(b"bext", &[1; 602]), chunk(b"cue ", &[2; 28]));
    let speakers = b"\x16\0\x10\0\x04\0\0\0\x01\0\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71";
    let format = chunk(
        b"fmt ",
        &[b"\xFE\xFF", &format(1, 8000)[10..], speakers].concat(),
    );
    let audio = read(&wav(&[
        stamp.clone(),
        format,
        chunk(b"data", LITTLE),
        markers.clone(),
    ]))
    .unwrap();
    assert_eq!(audio.spec.format, SampleFormat::S16);
    let (copy, _) = write(&audio.spec, &audio.planes);
    for part in [&stamp[..], &markers, speakers] {
        assert!(copy.windows(part.len()).any(|window| window == part));
    }
}

#[test]
fn a_garbled_header_gives_an_error_or_no_more_samples_than_the_file_holds() {
    let (files, mut rng, mut readable) = (sound_files(), fastrand::Rng::with_seed(1), 0);
    for _ in 0..4000 {
        let bytes = garbled(rng.choice(&files).unwrap(), 80, &mut rng);
        if let Ok(audio) = read(&bytes) {
            assert!(
                audio
                    .planes
                    .iter()
                    .all(|plane| plane.len() == audio.planes[0].len())
            );
            assert!(audio.planes.concat().len() <= bytes.len(), "{bytes:?}");
            readable += 1;
        }
    }
    assert!(
        readable > 400,
        "too few files got past their header: {readable}"
    );
}
