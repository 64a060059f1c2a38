//! Notes as CSV, as MIDI and as a TextGrid.

use fanwarp_dsp::Note;
use fanwarp_tracks::notes::{write_csv, write_midi};
use fanwarp_tracks::praat::write_text_grid;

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
    write_midi(&mut bytes, &notes(), 440.0, 120.0).unwrap();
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

#[test]
fn at_another_tempo_the_ticks_count_that_tempos_beats() {
    let mut bytes = Vec::new();
    write_midi(&mut bytes, &notes(), 440.0, 60.0).unwrap();
    // A beat lasts 0x0f4240 microseconds, and half of one is 3 x 128 + 96 ticks.
    let expected = [0, 0xff, 0x51, 3, 0x0f, 0x42, 0x40, 0x83, 96, 0x90, 66];
    assert_eq!(bytes[22..33], expected);
}

#[test]
fn a_text_grid_covers_the_whole_sound_with_notes_and_rests() {
    let values = |notes: &[Note], end_s| {
        let mut text = Vec::new();
        write_text_grid(&mut text, notes, 440.0, end_s).unwrap();
        let text = String::from_utf8(text).unwrap();
        let values = text.lines().filter_map(|line| line.split(" = ").nth(1));
        values.collect::<Vec<_>>().join(" ").replace('"', "'")
    };
    assert_eq!(
        values(&notes(), 2.0),
        "'ooTextFile' 'TextGrid' 0 2 1 'IntervalTier' 'notes' 0 2 \
         4 0 0.5 '' 0.5 1 'F#4' 1 1.025 'A2' 1.025 2 ''"
    );
    assert!(values(&[], 0.0).ends_with(" 1 0 0.000001 ''"));
}
