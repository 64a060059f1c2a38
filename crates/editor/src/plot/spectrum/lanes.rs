//! The two lanes under the spectrogram: the pitch, and its rate of change.

use egui::{Color32, Rect, Stroke, remap};
use fanwarp_dsp::Frame;
use fanwarp_pictures::spectrogram::NoteNumber;

use super::follow::Follower;
use crate::model::{Vibrato, signed};
use crate::plot::pane::{LABEL_HEIGHT, Pane};
use crate::theme::{LINE, MEASURED, TEXT, WELL};
use crate::widgets::hairline;

/// The least height of a semitone at which rows are shaded, and at which grid lines are drawn.
const MIN_KEY: f32 = 5.0;
const MIN_RULING: f32 = 9.0;
pub(super) const RULING: Color32 = Color32::from_rgba_premultiplied(14, 15, 18, 14);

/// Sets of notes to label, from dense to sparse: the smallest gap in semitones, and the notes
/// counted from C.
const LABELLED: [(f32, &[i32]); 4] = [
    (1.0, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]),
    (2.0, &[0, 2, 4, 7, 9]),
    (3.0, &[0, 4, 9]),
    (5.0, &[0, 7]),
];

pub(super) fn paint_pitch(pane: &Pane, lane: Rect, follower: &Follower) {
    let range = follower.semitones();
    let y_of = |semitones: f32| follower.pitch_y(lane, semitones);
    let y_of_hz = |hz: f32| y_of(pane.naming.semitones(hz));
    let semitone = lane.height() / range.span();
    pane.painter.rect_filled(lane, 0, WELL);

    let fits = |(gap, _): &&(f32, &[i32])| gap * semitone >= 0.8 * LABEL_HEIGHT;
    let labelled = LABELLED
        .iter()
        .find(fits)
        .map_or(&[0][..], |(_, notes)| notes);
    for note in (range.min.floor() as i32..=range.max.ceil() as i32).map(NoteNumber) {
        let y = y_of(note.0 as f32);
        // Rows are shaded like a piano's keys.
        let key = Rect::from_x_y_ranges(lane.x_range(), y - semitone / 2.0..=y + semitone / 2.0);
        if semitone >= MIN_KEY && !note.is_sharp() && key.intersects(lane) {
            pane.painter
                .rect_filled(key.intersect(lane), 0, Color32::from_white_alpha(6));
        }
        let is_labelled = labelled.contains(&note.0.rem_euclid(12));
        if lane.y_range().contains(y) && (is_labelled || semitone >= MIN_RULING) {
            hairline(pane.painter, lane.x_range(), y, RULING);
        }
        if is_labelled {
            pane.label(lane, y, &pane.naming.name(note));
        }
    }

    pane.band(lane, MEASURED.gamma_multiply(0.17), |frame| {
        let vibrato = Vibrato::around(frame, &pane.history.track)?;
        let (y, extent) = (
            y_of_hz(vibrato.centre_hz),
            semitone * vibrato.extent_cents / 100.0,
        );
        Some([y - extent, y + extent])
    });
    pane.curve(lane, Stroke::new(1.0, TEXT), |frame| {
        Some(y_of_hz(
            Vibrato::around(frame, &pane.history.track)?.centre_hz,
        ))
    });
    pane.pitch_curves(lane, 1.6, y_of_hz);

    pane.lane_title(lane, "Pitch");
}

pub(super) fn paint_rate(pane: &Pane, lane: Rect, follower: &Follower) {
    let range = follower.rate_cents_s();
    let y_of = |rate_cents_s: f32| remap(rate_cents_s, range, lane.y_range().flipped());
    pane.painter.rect_filled(lane, 0, WELL);
    hairline(pane.painter, lane.x_range(), y_of(0.0), LINE);

    // One significant figure, far enough inside the lane for its label.
    let inside = range.max * (1.0 - 0.6 * LABEL_HEIGHT / lane.height());
    let unit = 10_f32.powi(inside.log10().floor() as i32);
    let mark = (inside / unit).floor() * unit;
    for rate_cents_s in [-mark, mark] {
        hairline(pane.painter, lane.x_range(), y_of(rate_cents_s), RULING);
        let label = if mark < 1000.0 {
            signed(rate_cents_s)
        } else {
            format!(
                "{}{}k",
                if rate_cents_s < 0.0 { '−' } else { '+' },
                mark / 1000.0
            )
        };
        pane.label(lane, y_of(rate_cents_s), &label);
    }
    if y_of(0.0) - y_of(mark) >= 0.8 * LABEL_HEIGHT {
        pane.label(lane, y_of(0.0), "0");
    }

    let rate_y = |frame: &Frame| y_of(frame.rate_cents_s());
    pane.band(lane, MEASURED.gamma_multiply(0.17), |frame| {
        Some([y_of(0.0), rate_y(frame)])
    });
    pane.curve(
        lane,
        Stroke::new(1.0, MEASURED.gamma_multiply(0.8)),
        |frame| Some(rate_y(frame)),
    );
    pane.lane_title(lane, "Pitch rate, ct/s");
}
