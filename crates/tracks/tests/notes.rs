//! Notes as CSV and as MIDI.

use fanwarp_dsp::Note;
use fanwarp_tracks::notes::{write_csv, write_midi};

/// F#4 with a vibrato, then A2 a quarter of a semitone flat.
fn notes() -> [Note; 2] {
    let mut notes = [Note::default(); 2];
    let [first, second] = &mut notes;
    (first.start_s, first.end_s, first.centre_hz) = (0.5, 1.0, 369.994);
    (first.vibrato_hz, first.vibrato_cents) = (5.5, 40.0);
    (second.start_s, second.end_s) = (1.0, 1.025);
    (second.centre_hz, second.level_db) = (110.0 * (-0.25f32 / 12.0).exp2(), -30.0);
    notes
}

#[test]
fn a_row_names_the_note_and_its_error() {
    let mut text = Vec::new();
    write_csv(&mut text, &notes(), 440.0).unwrap();
    assert_eq!(
        String::from_utf8(text).unwrap(),
        "start_s,end_s,note,midi,cents,f0_hz,level_db,vibrato_hz,vibrato_cents\n\
         0.500,1.000,F#4,66,0.0,369.99,0.0,5.50,40.0\n\
         1.000,1.025,A2,45,-25.0,108.42,-30.0,0,0\n"
    );
}

#[test]
fn a_midi_file_has_the_bytes_that_the_standard_gives() {
    let mut bytes = Vec::new();
    write_midi(&mut bytes, &notes(), 440.0).unwrap();
    let expected: [&[u8]; 8] = [
        b"MThd\0\0\0\x06\0\0\0\x01\x03\xc0",
        b"MTrk\0\0\0\x1d",
        &[0, 0xff, 0x51, 3, 0x07, 0xa1, 0x20],
        // A beat of 960 ticks is 7 x 128 + 64.
        &[0x87, 64, 0x90, 66, 127],
        &[0x87, 64, 0x80, 66, 64],
        &[0, 0x90, 45, 64],
        &[48, 0x80, 45, 64],
        &[0, 0xff, 0x2f, 0],
    ];
    assert_eq!(bytes, expected.concat());
}
