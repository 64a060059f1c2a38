//! A spectrogram with its axis, and what is drawn over it.

use egui::{Align2, Color32, Pos2, Stroke, lerp, vec2};
use fanwarp_dsp::{Frame, Setting};
use fanwarp_pictures::spectrogram::{Axis, Note, Scale};

use super::pane::{LABEL_HEIGHT, Pane, cursor_stroke};
use super::strip::Strip;
use crate::editor::model::{Transform, signed};
use crate::editor::state::View;
use crate::editor::theme::{BODY, FIGURE, MEASURED, MUTED, PANEL_RADIUS, TEXT, WELL};
use crate::editor::widgets::{chip, hairline};

/// The pointer is on a harmonic when it is within this share of the pitch from it.
const HARMONIC_REACH: f32 = 0.3;

pub(super) fn title(transform: Transform) -> &'static str {
    match transform {
        Transform::Harmonic => "Harmonic transform",
        Transform::Fourier => "Fourier transform",
    }
}

pub(super) fn paint(
    pane: &Pane,
    strip: &mut Strip,
    transform: Transform,
    view: View,
    lit_harmonic: Option<usize>,
) {
    let (graph, axis) = (pane.spectrogram, view.axis());
    let y_at = |fraction: f32| lerp(graph.y_range().flipped(), fraction);
    strip.paint(pane, transform, axis, view.shading());
    // Every harmonic is worth a number, but frequencies need only a few.
    let spacing = if view.scale == Scale::Harmonics {
        0.8
    } else {
        1.6
    } * LABEL_HEIGHT;
    let most_ticks = (graph.height() / spacing).max(7.0) as usize;
    for tick in axis.ticks(most_ticks, pane.tuning_hz) {
        hairline(
            pane.painter,
            graph.x_range(),
            y_at(tick.fraction),
            Color32::from_white_alpha(10),
        );
        pane.label(graph, y_at(tick.fraction), &tick.label);
    }

    let harmonic_y = |frame: &Frame, number: f32| {
        axis.fraction_of(number * frame.f0_hz, frame.f0_hz)
            .map(y_at)
    };
    // A dark edge keeps the line clear on the brightest harmonic.
    let trace = |number: f32, colour: Color32| {
        for stroke in [
            Stroke::new(3.5, WELL.gamma_multiply(0.7)),
            Stroke::new(1.5, colour),
        ] {
            pane.curve(graph, stroke, |frame| harmonic_y(frame, number));
        }
    };
    trace(1.0, MEASURED);
    if let Some(number) = lit_harmonic {
        let is_upper = number == Setting::HARMONICS.len();
        let number = number as f32;
        pane.band(graph, Color32::from_white_alpha(36), |frame| {
            let bottom = harmonic_y(frame, number - 0.5)?;
            let top = if is_upper {
                graph.top().min(bottom)
            } else {
                harmonic_y(frame, number + 0.5)?
            };
            Some([bottom, top])
        });
        trace(number, Color32::WHITE);
    }
    pane.title(graph, title(transform));
}

pub(super) fn paint_no_signal(pane: &Pane) {
    let (painter, graph) = (pane.painter, pane.spectrogram);
    // What was sung last stays clear to be studied.
    if pane
        .history
        .frames(pane.span_s.clone())
        .any(|frame| frame.f0_hz > 0.0)
    {
        return chip(
            painter,
            graph.shrink(2.0),
            (graph.right_top(), Align2::RIGHT_TOP),
            "No signal",
            TEXT,
        );
    }
    let centre = graph.center();
    let ground = egui::Rect::from_center_size(centre, vec2(260.0, 64.0));
    painter.rect_filled(ground, PANEL_RADIUS, WELL.gamma_multiply(0.82));
    painter.text(
        centre - vec2(0.0, 1.0),
        Align2::CENTER_BOTTOM,
        "No signal",
        FIGURE,
        TEXT,
    );
    let advice = "Play or sing, one voice at a time";
    painter.text(
        centre + vec2(0.0, 3.0),
        Align2::CENTER_TOP,
        advice,
        BODY,
        MUTED,
    );
}

/// Shows and returns what is at the pointer, if that is over the spectrogram.
pub(super) fn read_out(
    pane: &Pane,
    transform: Transform,
    axis: Axis,
    pointer: Pos2,
) -> Option<String> {
    let graph = pane.spectrogram;
    if !graph.contains(pointer) {
        return None;
    }
    pane.painter
        .hline(graph.x_range(), pointer.y, cursor_stroke());
    let column = pane.history.column_at(pane.time_at(pointer.x));
    let f0_hz = column.map_or(0.0, |column| column.f0_hz);
    let fraction = (graph.bottom() - pointer.y) / graph.height();
    let Some(hz) = axis.hz_at(fraction, f0_hz) else {
        return Some(pane.paint_reading(pointer, "No pitch"));
    };
    let mut parts = vec![format!("{hz:.0} Hz")];
    let (note, cents) = Note::nearest(hz, pane.tuning_hz);
    if note.0 > 0 {
        parts.push(format!("{note} {} ct", signed(cents)));
    }
    let number = (hz / f0_hz).round();
    if number >= 1.0 && (hz / f0_hz - number).abs() < HARMONIC_REACH {
        parts.push(format!("harmonic {number}"));
    }
    let level_db = column.and_then(|column| column.spectrum(transform).level_db(hz));
    parts.extend(level_db.map(|level_db| format!("{} dB", signed(level_db))));
    Some(pane.paint_reading(pointer, &parts.join("  ·  ")))
}
