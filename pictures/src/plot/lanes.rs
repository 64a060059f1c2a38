//! The graphs under the spectrograms.

use fanwarp_dsp::Frame;

use super::canvas::{Point, Rgb};
use super::panel::{LABEL, Panel, RIGHT, RULE, Side};
use super::timeline::is_legato;
use crate::spectrogram::{Note, Tick, round_step};

const PITCH: Rgb = [92, 220, 230];
const RATE: Rgb = [178, 156, 255];
const EXTENT: Rgb = [255, 178, 102];
const SPEED: Rgb = [140, 226, 160];
const LINE_WIDTH: f32 = 2.2;
const AREA_OPACITY: f32 = 0.2;

/// This share of a lane's values may fall outside it, so that one slip does not flatten it.
const OUTLIERS: f32 = 0.01;
const MIN_SEMITONES: f32 = 3.0;
const MIN_RATE_CENTS_S: f32 = 200.0;
const MIN_EXTENT_CENTS: f32 = 20.0;
const MAX_SPEED_HZ: f32 = 10.0;

/// Ever fewer keys of the octave, counted from C, after the semitones between the closest two.
const NAMED_KEYS: [(f32, &[i32]); 4] = [
    (1.0, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]),
    (2.0, &[0, 2, 4, 7, 9]),
    (3.0, &[0, 4, 7]),
    (5.0, &[0, 7]),
];

/// The values from the bottom of a lane to its top.
#[derive(Clone, Copy)]
struct Scale(f32, f32);

impl Scale {
    fn fraction(self, value: f32) -> f32 {
        (value - self.0) / (self.1 - self.0)
    }

    fn tick(self, value: f32, label: String) -> Tick {
        Tick {
            fraction: self.fraction(value),
            label,
        }
    }
}

pub(super) fn pitch(panel: &mut Panel, track: &[Frame], tuning_hz: f32) {
    let semitones = |hz| Note::semitones(hz, tuning_hz);
    let notes = runs(track, has_pitch);
    let found = bulk(&notes, |frame| semitones(frame.f0_hz));
    let (low, high) = found.unwrap_or((48.0, 72.0));
    let margin = (0.06 * (high - low)).max((MIN_SEMITONES - (high - low)) / 2.0);
    let scale = Scale(low - margin, high + margin);

    let vibratos = runs(track, has_vibrato);
    let mut legend = vec![("fundamental", PITCH)];
    if !vibratos.is_empty() {
        legend.push(("centre and extent of the vibrato", EXTENT));
    }
    panel.heading("Pitch", &legend);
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
    for run in notes {
        let points = curve(panel, run, scale, |frame| semitones(frame.f0_hz));
        panel.canvas.line(&points, LINE_WIDTH, PITCH);
    }
    if found.is_none() {
        panel.remark("No pitch found");
    }
}

/// The ground of the pitch lane: a row for each key, named as closely as there is room for.
fn keyboard(panel: &mut Panel, scale: Scale, tuning_hz: f32) {
    let keys = (scale.0.round() as i32..=scale.1.round() as i32).map(Note);
    let row_height = panel.height as f32 / (scale.1 - scale.0);
    let fits = |(gap, _): &(f32, _)| gap * row_height >= 1.3 * LABEL.size;
    let named = NAMED_KEYS
        .into_iter()
        .find(fits)
        .map_or(&[0][..], |(_, keys)| keys);
    let ticks = |label: &dyn Fn(Note) -> String| -> Vec<Tick> {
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

pub(super) fn rate(panel: &mut Panel, track: &[Frame]) {
    let notes = runs(track, has_pitch);
    let most = bulk(&notes, |frame| frame.rate_cents_s().abs()).map_or(0.0, |(_, most)| most);
    let most = 1.08 * most.max(MIN_RATE_CENTS_S);
    let (scale, mark) = (Scale(-most, most), round_step(0.38 * most));
    let ticks = [
        (-mark, format!("−{mark}")),
        (0.0, "0".to_owned()),
        (mark, format!("+{mark}")),
    ];
    let ticks = ticks.map(|(value, label)| scale.tick(value, label));
    panel.heading("Pitch rate", &[("cents per second", RATE)]);
    panel.grid(&ticks, &[]);
    panel.rule(0.5, RULE);
    panel.labels(&ticks, Side::Left, LABEL.colour);
    for run in notes {
        filled_curve(panel, run, scale, Frame::rate_cents_s, RATE);
    }
}

pub(super) fn vibrato(panel: &mut Panel, track: &[Frame]) {
    let vibratos = runs(track, has_vibrato);
    let widest = bulk(&vibratos, |frame| frame.vibrato_cents).map_or(0.0, |(_, widest)| widest);
    let extent = Scale(
        0.0,
        MIN_EXTENT_CENTS * (1.1 * widest / MIN_EXTENT_CENTS).ceil().max(1.0),
    );
    let speed = Scale(0.0, MAX_SPEED_HZ);
    let ticks = |scale: Scale, label: fn(f32) -> String| {
        [0.0, scale.1 / 2.0, scale.1].map(|value| scale.tick(value, label(value)))
    };
    let extents = ticks(extent, |cents| format!("{cents} ct"));
    panel.heading(
        "Vibrato",
        &[
            ("extent to either side, in cents", EXTENT),
            ("speed", SPEED),
        ],
    );
    panel.grid(&extents, &[]);
    panel.labels(&extents, Side::Left, EXTENT);
    panel.labels(
        &ticks(speed, |hz| format!("{hz} Hz")),
        Side::Right(RIGHT),
        SPEED,
    );
    if vibratos.is_empty() {
        panel.remark("No vibrato found");
    }
    for run in vibratos {
        filled_curve(panel, run, extent, |frame| frame.vibrato_cents, EXTENT);
        let points = curve(panel, run, speed, |frame| frame.vibrato_hz);
        panel.canvas.line(&points, LINE_WIDTH, SPEED);
    }
}

fn has_pitch(frame: &Frame) -> bool {
    frame.f0_hz > 0.0
}

fn has_vibrato(frame: &Frame) -> bool {
    frame.vibrato_hz > 0.0
}

/// The stretches over which a curve is unbroken.
fn runs(track: &[Frame], present: fn(&Frame) -> bool) -> Vec<&[Frame]> {
    let runs = track.chunk_by(|a, b| present(a) && present(b) && is_legato(a, b));
    runs.filter(|run| present(&run[0])).collect()
}

/// The least and the greatest value, but for a few that lie far from the rest.
fn bulk(runs: &[&[Frame]], value: impl Fn(&Frame) -> f32) -> Option<(f32, f32)> {
    let mut values: Vec<f32> = runs.iter().copied().flatten().map(value).collect();
    values.sort_by(f32::total_cmp);
    let few = (OUTLIERS * values.len() as f32) as usize;
    let (low, high) = (*values.get(few)?, values[values.len() - 1 - few]);
    let reach = (high - low) / 2.0;
    values.retain(|value| (low - reach..=high + reach).contains(value));
    Some((*values.first()?, *values.last()?))
}

fn curve(panel: &Panel, run: &[Frame], scale: Scale, value: impl Fn(&Frame) -> f32) -> Vec<Point> {
    let point = |frame: &Frame| {
        (
            panel.time.x(frame.time_s),
            panel.y(scale.fraction(value(frame))),
        )
    };
    run.iter().map(point).collect()
}

/// A curve, shaded down to zero.
fn filled_curve(
    panel: &mut Panel,
    run: &[Frame],
    scale: Scale,
    value: fn(&Frame) -> f32,
    colour: Rgb,
) {
    let (points, zero) = (
        curve(panel, run, scale, value),
        curve(panel, run, scale, |_| 0.0),
    );
    shade_between(panel, points.clone(), zero, colour);
    panel.canvas.line(&points, LINE_WIDTH, colour);
}

fn shade_between(panel: &mut Panel, mut outline: Vec<Point>, other: Vec<Point>, colour: Rgb) {
    outline.extend(other.into_iter().rev());
    panel.canvas.area(&outline, colour, AREA_OPACITY);
}
