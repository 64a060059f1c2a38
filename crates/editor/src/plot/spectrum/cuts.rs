//! What Tame and De-ess take off, in amber over the spectrogram.

use egui::{Align2, Color32, Mesh, Pos2, Rect, Shape, Stroke, lerp, pos2, vec2};
use fanwarp_dsp::{Frame, Mode, Setting, Settings};
use fanwarp_pictures::spectrogram::{Axis, FrequencyScale};

use crate::model::{frequency_text, is_glide};
use crate::plot::pane::{LABEL_HEIGHT, Pane};
use crate::state::View;
use crate::theme::{CAPTION, CHANGED, WELL};
use crate::widgets::chip;

/// De-ess lowers what lies above this.
const SIBILANTS_FROM_HZ: f32 = 4000.0;
/// Above the peak of nearly any s.
const SIBILANTS_TO_HZ: f32 = 12_000.0;
/// A smaller cut cannot be heard, and would only clutter the picture.
const MIN_CUT_DB: f32 = 0.5;
/// A cut this deep is drawn at full strength.
const FULL_CUT_DB: f32 = 6.0;
/// The opacity of a sibilant's wash at full strength, which leaves the spectrogram readable.
const WASH: f32 = 0.3;
/// How far De-ess's gain curve hangs from the top for each decibel.
const POINTS_PER_DB: f32 = 1.5;
/// A tamed harmonic is dashed, since the loudest ones are nearly amber themselves.
const DASH_PERIOD: f64 = 7.0;
const DASH_DUTY: f64 = 0.6;
/// In a lower graph the labels of Tame's range would hide too much.
const MIN_LABELLED_HEIGHT: f32 = 160.0;

/// `view`, with an axis that reaches the sibilants while De-ess is in use, unless it was zoomed.
pub(super) fn reaching_sibilants(mut view: View, settings: &Settings) -> View {
    let is_unzoomed = view.axis() == Axis::new(view.scale);
    if settings.get(Setting::Deess) > 0.0 && is_unzoomed && view.scale != FrequencyScale::Harmonics
    {
        let low_hz = view.axis().value_at(0.0);
        view.set_axis(Axis::between(view.scale, low_hz, SIBILANTS_TO_HZ));
    }
    view
}

pub(super) fn paint(pane: &Pane, graph: Rect, view: View, settings: &Settings) {
    let axis = view.axis();
    let y_of = |hz, f0_hz| {
        Some(lerp(
            graph.y_range().flipped(),
            axis.fraction_of(hz, f0_hz)?,
        ))
    };
    let [mut washes, mut edges, mut lines] = [(); 3].map(|()| Mesh::default());
    for (before, frame) in steps(pane) {
        let [left, right] = [before, frame].map(|frame| pane.x_of(frame.time_s));
        let pitches_hz = [before, frame].map(|frame| view.signal.pitch_hz(frame));
        if frame.deessed_db >= MIN_CUT_DB {
            let down_to = |y| Rect::from_x_y_ranges(left..=right, graph.top()..=y);
            let bottom = y_of(SIBILANTS_FROM_HZ, pitches_hz[1]).unwrap_or(graph.top());
            let wash = CHANGED.gamma_multiply(WASH * strength(frame.deessed_db));
            washes.add_colored_rect(down_to(bottom), wash);
        }
        if before.deessed_db.max(frame.deessed_db) >= MIN_CUT_DB {
            let [from, to] = [before, frame].map(|it| graph.top() + POINTS_PER_DB * it.deessed_db);
            let above = Rect::from_x_y_ranges(left..=right, graph.top()..=from.max(to) + 2.5);
            edges.add_colored_rect(above, WELL.gamma_multiply(0.8));
            let curve = Rect::from_two_pos(pos2(left, from), pos2(right, to));
            lines.add_colored_rect(curve.expand2(vec2(0.0, 1.0)), CHANGED);
        }
        if !is_glide(before.f0_hz, frame.f0_hz) {
            continue;
        }
        let is_dash = (frame.time_s / pane.seconds_per_point() / DASH_PERIOD).fract() < DASH_DUTY;
        for (number, cut_db) in frame.tamed.into_iter().filter(|cut| cut.1 >= MIN_CUT_DB) {
            let ys = pitches_hz.map(|f0_hz| y_of(f32::from(number) * f0_hz, f0_hz));
            if let [Some(from), Some(to)] = ys {
                let (ends, strength) = ([pos2(left, from), pos2(right, to)], strength(cut_db));
                // A dark edge keeps the line clear on the brightest harmonic.
                add_line(&mut edges, ends, 5.0, WELL.gamma_multiply(0.9 * strength));
                if is_dash {
                    add_line(&mut lines, ends, 2.6, CHANGED.gamma_multiply(strength));
                }
            }
        }
    }
    let meshes = [washes, edges, lines]
        .into_iter()
        .filter(|mesh| !mesh.is_empty());
    pane.painter
        .with_clip_rect(graph)
        .extend(meshes.map(Shape::mesh));

    let is_heard = settings.mode() != Mode::Monitor && !settings.bypass();
    if settings.get(Setting::Tame) > 0.0 && is_heard {
        paint_range(pane, graph, settings, |hz| y_of(hz, 0.0));
    }
}

fn strength(cut_db: f32) -> f32 {
    (cut_db / FULL_CUT_DB).min(1.0).sqrt()
}

/// Pairs of frames in view that follow each other by about a point, with no gap in the audio.
fn steps<'a>(pane: &Pane<'a>) -> impl Iterator<Item = (&'a Frame, &'a Frame)> {
    /// Longer than any mode's hop.
    const MAX_HOP_S: f64 = 0.05;
    let point_s = pane.seconds_per_point();
    // The grid is fixed in time, so the same frames are skipped as the picture scrolls.
    let slot = move |frame: &Frame| (frame.time_s / point_s) as i64;
    let mut last: Option<&Frame> = None;
    (pane.history.track.over(pane.span_s.clone())).filter_map(move |frame| {
        if last.is_some_and(|last| slot(last) == slot(frame)) {
            return None;
        }
        let before = last.replace(frame)?;
        (frame.time_s - before.time_s < point_s + MAX_HOP_S).then_some((before, frame))
    })
}

/// A piece of a line. Its ends are upright, so that it meets the next without a seam.
fn add_line(mesh: &mut Mesh, ends: [Pos2; 2], width: f32, colour: Color32) {
    let first = mesh.vertices.len() as u32;
    for end in ends {
        mesh.colored_vertex(end - vec2(0.0, 0.5 * width), colour);
        mesh.colored_vertex(end + vec2(0.0, 0.5 * width), colour);
    }
    mesh.add_triangle(first, first + 1, first + 2);
    mesh.add_triangle(first + 1, first + 2, first + 3);
}

/// Marks the edges of Tame's range that are in view.
fn paint_range(pane: &Pane, graph: Rect, settings: &Settings, y_of: impl Fn(f32) -> Option<f32>) {
    let [a, b] = [Setting::TameFrom, Setting::TameTo].map(|edge| settings.get(edge));
    // Clear of the title.
    let mut room = graph.with_min_y(graph.top() + 1.5 * LABEL_HEIGHT);
    for (word, hz) in [("to", a.max(b)), ("from", a.min(b))] {
        let Some(y) = y_of(hz).filter(|&y| graph.y_range().contains(y)) else {
            continue;
        };
        let ends = [pos2(graph.left(), y), pos2(graph.right(), y)];
        let stroke = Stroke::new(1.0, CHANGED.gamma_multiply(0.6));
        (pane.painter).extend(Shape::dashed_line(&ends, stroke, 4.0, 5.0));
        if graph.height() >= MIN_LABELLED_HEIGHT && room.height() >= 1.5 * LABEL_HEIGHT {
            let words = format!("Tame {word} {}", frequency_text(hz));
            let place = (ends[0], Align2::LEFT_CENTER);
            chip(
                pane.painter,
                room.shrink(2.0),
                place,
                &words,
                CAPTION,
                CHANGED,
            );
            room.min.y = (y + LABEL_HEIGHT).max(room.top() + 1.5 * LABEL_HEIGHT);
        }
    }
}
