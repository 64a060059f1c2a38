//! A spectrogram with its axis, and what is drawn over it.

use egui::{Align2, Color32, Pos2, Rect, Stroke, lerp};
use fanwarp_dsp::{Frame, Setting};
use fanwarp_pictures::spectrogram::{Analyzer, Axis, FrequencyScale};

use crate::feed::Signal;
use crate::model::{AUDIO_KEPT_S, Columns, Transform, signed};
use crate::plot::pane::{LABEL_HEIGHT, Pane};
use crate::plot::reading::{SEPARATOR, cursor_stroke};
use crate::state::View;
use crate::theme::{BODY, CHANGED, MEASURED, MUTED, WELL};
use crate::widgets::{chip, hairline};

/// The pointer snaps to a harmonic that is within this many points of it.
pub(super) const SNAP: f32 = 6.0;
/// It also snaps from anywhere on the line, whose half width is that of the window's main lobe.
const LOBE_HZ: f32 = 3.0 / Analyzer::WINDOW_S as f32;
/// A harmonic's peak is looked for this far from its place, as a fraction of the pitch.
const HARMONIC_REACH: f32 = 0.3;

pub(super) fn name(transform: Transform) -> &'static str {
    match transform {
        Transform::Harmonic => "Harmonic transform",
        Transform::Fourier => "Fourier transform",
    }
}

pub(super) fn title(transform: Transform, signal: Signal) -> String {
    match signal {
        Signal::Input => name(transform).to_owned(),
        Signal::Output => format!("{} of the output", name(transform)),
    }
}

pub(super) fn paint_over(pane: &Pane, graph: Rect, view: View, lit_harmonic: Option<usize>) {
    let axis = view.axis();
    let y_at = |fraction: f32| lerp(graph.y_range().flipped(), fraction);
    // An axis of harmonics labels each one, and an axis of frequencies needs fewer labels.
    let spacing = if view.scale == FrequencyScale::Harmonics {
        0.8
    } else {
        1.6
    } * LABEL_HEIGHT;
    let max_ticks = (graph.height() / spacing).max(7.0) as usize;
    for tick in axis.ticks(max_ticks, pane.naming.tuning_hz) {
        hairline(
            pane.painter,
            graph.x_range(),
            y_at(tick.fraction),
            Color32::from_white_alpha(10),
        );
        pane.label(graph, y_at(tick.fraction), &tick.label);
    }

    let harmonic_y = |frame: &Frame, number: f32| {
        let f0_hz = view.signal.pitch_hz(frame);
        axis.fraction_of(number * f0_hz, f0_hz).map(y_at)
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
    if view.signal == Signal::Output {
        pane.curve(graph, Stroke::new(1.5, CHANGED), |frame| {
            harmonic_y(frame, 1.0).filter(|_| frame.shift_cents != 0.0)
        });
    }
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
    let audio_x = pane.x_of(pane.history.audio_start_s());
    if pane.history.start_s() < pane.history.audio_start_s() - 1.0 && audio_x > graph.center().x {
        let words = format!("The spectrogram keeps the last {AUDIO_KEPT_S} s");
        let blank = graph.with_max_x(audio_x.min(graph.right()));
        chip(
            pane.painter,
            blank,
            (blank.center(), Align2::CENTER_CENTER),
            &words,
            BODY,
            MUTED,
        );
    }
}

/// Marks the pointer's frequency, or that of a harmonic near it, and returns what is there.
pub(super) fn read_out(
    pane: &Pane,
    graph: Rect,
    columns: &mut Columns,
    axis: Axis,
    pointer: Pos2,
) -> String {
    let column = columns.at(pane.time_at(pointer.x));
    let f0_hz = column.map_or(0.0, |column| column.f0_hz);
    let hz_at = |y: f32| axis.hz_at((graph.bottom() - y) / graph.height(), f0_hz);
    let y_of =
        |hz: f32| (axis.fraction_of(hz, f0_hz)).map(|up| lerp(graph.y_range().flipped(), up));
    let [Some(low_hz), Some(pointed_hz), Some(high_hz)] =
        [0.5, 0.0, -0.5].map(|down| hz_at(pointer.y + down))
    else {
        return "No pitch".to_owned();
    };
    let number = (pointed_hz / f0_hz).round().max(1.0);
    let is_near = |&y: &f32| {
        let is_on_line = (number * f0_hz - pointed_hz).abs() <= LOBE_HZ;
        f0_hz > 0.0 && graph.y_range().contains(y) && (is_on_line || (y - pointer.y).abs() <= SNAP)
    };
    let snapped_y = y_of(number * f0_hz).filter(is_near);
    let y = snapped_y.unwrap_or(pointer.y);
    (pane.painter).hline(graph.x_range(), y, cursor_stroke());

    let (hz, band_hz) = match snapped_y {
        Some(_) => (
            number * f0_hz,
            (number - HARMONIC_REACH) * f0_hz..(number + HARMONIC_REACH) * f0_hz,
        ),
        None => (pointed_hz, low_hz..high_hz),
    };
    let mut parts = vec![format!("{hz:.0} Hz")];
    if pane.naming.semitones(hz) > 0.0 {
        parts.push(pane.pitch_reading(hz));
    }
    parts.extend(snapped_y.map(|_| format!("harmonic {number}")));
    let level_db = column.and_then(|column| column.spectrum.peak_in(band_hz));
    parts.extend(level_db.map(|level_db| format!("{} dB", signed(level_db))));
    parts.join(SEPARATOR)
}
