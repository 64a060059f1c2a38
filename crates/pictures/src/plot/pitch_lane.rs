//! The graph of the pitch over a keyboard, with its notes and the output's pitch.

use fanwarp_dsp::Frame;

use super::canvas::{Anchor, Rgb, Style};
use super::lanes::{
    EXTENT, LINE_WIDTH, Scale, bulk, curve, has_pitch, has_vibrato, runs, shade_between,
};
use super::panel::{LABEL, Panel, RIGHT, Side};
use crate::spectrogram::{NoteNumber, Tick};

const PITCH: Rgb = [92, 220, 230];
const OUTPUT: Rgb = [255, 191, 64];
const NOTE: Rgb = [205, 212, 235];
const NOTE_OPACITY: f32 = 0.2;
const NOTE_NAME: Style = Style {
    size: 17.0,
    colour: NOTE,
};
/// A note's bar is a semitone high, within these many pixels.
const NOTE_HEIGHTS: (f32, f32) = (8.0, 26.0);
/// A name rises by at most so many pixels, to clear a curve.
const NAME_LIFT: f32 = 45.0;
const MIN_SEMITONES: f32 = 3.0;
/// The room over and under the pitch, as a share of its range. The highest name needs it.
const MARGIN: f32 = 0.12;

/// Ever fewer keys of the octave, counted from C, after the semitones between the closest two.
const NAMED_KEYS: [(f32, &[i32]); 4] = [
    (1.0, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]),
    (2.0, &[0, 2, 4, 7, 9]),
    (3.0, &[0, 4, 7]),
    (5.0, &[0, 7]),
];

pub(super) fn draw(
    panel: &mut Panel,
    track: &[Frame],
    notes: &[fanwarp_dsp::Note],
    tuning_hz: f32,
) {
    let semitones = |hz| NoteNumber::semitones(hz, tuning_hz);
    let (sung, output) = (
        |frame: &Frame| semitones(frame.f0_hz),
        |frame: &Frame| semitones(frame.output_hz()),
    );
    let (phrases, vibratos) = (runs(track, has_pitch), runs(track, has_vibrato));
    let found = bulk(&phrases, sung).zip(bulk(&phrases, output));
    let (low, high) = found.map_or((48.0, 72.0), |(a, b)| (a.0.min(b.0), a.1.max(b.1)));
    let margin = (MARGIN * (high - low)).max((MIN_SEMITONES - (high - low)) / 2.0);
    let scale = Scale(low - margin, high + margin);

    let is_retuned = track.iter().any(|frame| frame.shift_cents != 0.0);
    let legend = [
        Some(("fundamental", PITCH)),
        is_retuned.then_some(("output", OUTPUT)),
        (!notes.is_empty()).then_some(("notes, and cents off", NOTE)),
        (!vibratos.is_empty()).then_some(("centre and extent of the vibrato", EXTENT)),
    ];
    panel.heading("Pitch", &legend.into_iter().flatten().collect::<Vec<_>>());
    keyboard(panel, scale, tuning_hz);

    for run in vibratos {
        let [lower, centre, upper] = [-1.0, 0.0, 1.0].map(|side| {
            curve(panel, run, scale, |frame| {
                semitones(frame.centre_hz) + side * frame.vibrato_cents / 100.0
            })
        });
        shade_between(panel, upper, lower, EXTENT);
        panel.canvas.line(&centre, 0.7 * LINE_WIDTH, EXTENT);
    }
    for note in notes {
        mark(panel, note, track, scale, tuning_hz);
    }
    for run in phrases {
        let points = curve(panel, run, scale, sung);
        panel.canvas.line(&points, LINE_WIDTH, PITCH);
        if is_retuned {
            let points = curve(panel, run, scale, output);
            panel.canvas.line(&points, LINE_WIDTH, OUTPUT);
        }
    }
    if found.is_none() {
        panel.remark("No pitch found");
    }
}

/// A bar on the note's centre, under as much of its name and error as there is room for.
fn mark(
    panel: &mut Panel,
    note: &fanwarp_dsp::Note,
    track: &[Frame],
    scale: Scale,
    tuning_hz: f32,
) {
    let fraction = scale.fraction(NoteNumber::semitones(note.centre_hz, tuning_hz));
    if !(0.0..=1.0).contains(&fraction) {
        return;
    }
    let row_height = panel.height as f32 / (scale.1 - scale.0);
    let half = row_height.clamp(NOTE_HEIGHTS.0, NOTE_HEIGHTS.1) / 2.0;
    let (left, y) = (panel.time.x(note.start_s), panel.y(fraction));
    // A gap parts a note from its repetition.
    let right = (panel.time.x(note.end_s) - 2.0).max(left + 1.0);
    let (top, bottom) = (y - half, y + half);
    let corners = [(left, top), (right, top), (right, bottom), (left, bottom)];
    panel.canvas.area(&corners, NOTE, NOTE_OPACITY);

    let (key, cents) = note.key(tuning_hz);
    let name = NoteNumber(key.into()).to_string();
    let whole = format!("{name} {:+}", cents.round() as i32).replace('-', "−");
    let fits = |label: &String| panel.canvas.text_width(label, NOTE_NAME) <= right - left;
    if let Some(label) = [whole, name].into_iter().find(fits) {
        let reach = panel.canvas.text_width(&label, NOTE_NAME) / 2.0;
        let is_under = |f: &&Frame| (panel.time.x(f.time_s) - (left + right) / 2.0).abs() <= reach;
        let curves = (track
            .iter()
            .filter(is_under)
            .filter(|frame| has_pitch(frame)))
        .flat_map(|frame| [frame.f0_hz, frame.output_hz()])
        .map(|hz| panel.y(scale.fraction(NoteNumber::semitones(hz, tuning_hz))));
        let highest = (curves.filter(|&y| y > top - NAME_LIFT)).fold(top, f32::min);
        let y = (highest - 0.7 * NOTE_NAME.size).max(panel.y(1.0) + 10.0);
        (panel.canvas).text(&label, ((left + right) / 2.0, y), Anchor::Centre, NOTE_NAME);
    }
}

/// The ground of the pitch lane: a row for each key, named as closely as there is room for.
fn keyboard(panel: &mut Panel, scale: Scale, tuning_hz: f32) {
    let keys = (scale.0.round() as i32..=scale.1.round() as i32).map(NoteNumber);
    let row_height = panel.height as f32 / (scale.1 - scale.0);
    let fits = |(gap, _): &(f32, _)| gap * row_height >= 1.3 * LABEL.size;
    let named = NAMED_KEYS
        .into_iter()
        .find(fits)
        .map_or(&[0][..], |(_, keys)| keys);
    let ticks = |label: &dyn Fn(NoteNumber) -> String| -> Vec<Tick> {
        let notes = keys
            .clone()
            .filter(|note| named.contains(&note.0.rem_euclid(12)));
        let ticks = notes.map(|note| scale.tick(note.0 as f32, label(note)));
        ticks
            .filter(|tick| (0.0..=1.0).contains(&tick.fraction))
            .collect()
    };
    let names = ticks(&|note| note.to_string());
    let black_keys = keys.clone().filter(|note| note.is_sharp());
    let rows = black_keys.map(|note| [-0.5, 0.5].map(|edge| scale.fraction(note.0 as f32 + edge)));
    panel.grid(&names, &rows.collect::<Vec<_>>());
    panel.labels(&names, Side::Left, LABEL.colour);
    let frequencies = ticks(&|note| format!("{:.0} Hz", note.hz(tuning_hz)));
    panel.labels(&frequencies, Side::Right(RIGHT), LABEL.colour);
}
