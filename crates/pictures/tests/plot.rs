//! What the plot of a known tone looks like.

use std::f64::consts::TAU;
use std::ops::Range;

use fanwarp_dsp::{Frame, Note, Settings};
use fanwarp_pictures::plot::{Plot, Subject};
use tiny_skia::Pixmap;

/// The left edge and the width of the panels, and the top of each spectrogram.
const LEFT: u32 = 100;
const WIDTH: u32 = 1760;
const SPECTROGRAM_TOPS: [u32; 2] = [134, 592];
const HEIGHT: u32 = 400;
const PITCH_LANE: Range<u32> = 1050..1450;

/// Seconds 10 to 12 of a recording at 8 kHz, with 1 kHz in its right channel from second 11 on.
fn picture(f0_hz: f32) -> Pixmap {
    marked_picture(f0_hz, 0.0, None)
}

fn marked_picture(f0_hz: f32, shift_cents: f32, note: Option<Note>) -> Pixmap {
    let subject = Subject {
        title: "a very long name, ".repeat(20),
        sample_rate_hz: 8000,
        channels: 2,
        span: 80_000..96_000,
        peak: 0.01,
        settings: Settings::default(),
    };
    let mut plot = Plot::new(subject, 72_000);
    for start in (72_000..104_000).step_by(80) {
        let on = f32::from(start >= 88_000);
        let tone = (start..start + 80).map(|n| 0.01 * on * (TAU * f64::from(n) / 8.0).sin() as f32);
        plot.add_audio(&[vec![0.0; 80], tone.collect()]);
        let mut frame = Frame::default();
        (frame.time_s, frame.f0_hz) = (f64::from(start) / 8000.0, on * f0_hz);
        frame.shift_cents = on * shift_cents;
        plot.add_frame(&frame);
    }
    note.inspect(|note| plot.add_note(note));
    Pixmap::decode_png(&plot.into_png().unwrap()).unwrap()
}

#[test]
fn a_tone_is_drawn_at_its_time_and_its_frequency() {
    assert_tone_at(&picture(1000.0), HEIGHT * 3 / 4);
}

#[test]
fn a_low_voice_gets_twice_the_height() {
    assert_tone_at(&picture(100.0), HEIGHT / 2);
}

#[test]
fn the_output_is_drawn_in_amber_only_where_it_differs() {
    let row_of = |picture: &Pixmap, colour: [u8; 3]| {
        PITCH_LANE.into_iter().find(|&y| {
            let pixel = picture.pixel(LEFT + WIDTH * 3 / 4, y).unwrap();
            [pixel.red(), pixel.green(), pixel.blue()] == colour
        })
    };
    let (cyan, amber) = ([92, 220, 230], [255, 191, 64]);
    assert_eq!(row_of(&picture(440.0), amber), None);
    let raised = marked_picture(440.0, 700.0, None);
    assert!(row_of(&raised, amber).unwrap() + 200 < row_of(&raised, cyan).unwrap());
}

#[test]
fn a_note_is_marked_from_its_start_to_the_edge_of_the_span() {
    let mut note = Note::of_key(69, 100, 440.0);
    (note.start_s, note.end_s) = (11.5, 13.0);
    let (plain, marked) = (picture(440.0), marked_picture(440.0, 0.0, Some(note)));
    let differs = |&x: &u32| {
        PITCH_LANE
            .into_iter()
            .any(|y| plain.pixel(x, y) != marked.pixel(x, y))
    };
    let columns: Vec<_> = (0..plain.width()).filter(differs).collect();
    assert!(columns[0].abs_diff(LEFT + WIDTH * 3 / 4) <= 1);
    assert!(columns[columns.len() - 1].abs_diff(LEFT + WIDTH) <= 4);
}

fn assert_tone_at(picture: &Pixmap, row: u32) {
    let pixel = |x, y| picture.pixel(x, y).unwrap();
    let (before, during) = (LEFT + WIDTH * 48 / 100, LEFT + WIDTH * 52 / 100);
    for top in SPECTROGRAM_TOPS {
        let brightest = (top..top + HEIGHT)
            .max_by_key(|&y| pixel(during, y).green())
            .unwrap();
        assert!(brightest.abs_diff(top + row) <= 2, "{brightest}");
        assert!(pixel(during, brightest).red() > 240 && pixel(before, brightest).red() < 10);
    }
    let is_pitch_line = |x, y| pixel(x, y).red() < 100 && pixel(x, y).blue() > 220;
    let has_pitch_line = |x| (0..picture.height()).any(|y| is_pitch_line(x, y));
    assert!(has_pitch_line(during) && !has_pitch_line(before));
}
