//! Labels in the spectrogram's right margin: each harmonic's number, and the note.

use egui::{Align2, Color32, Painter, Rect, lerp, pos2};
use fanwarp_dsp::Setting;
use fanwarp_pictures::spectrogram::{Axis, FrequencyScale};

use super::Graphs;
use super::follow::Follower;
use crate::model::steady_hz;
use crate::plot::Scene;
use crate::plot::pane::Pane;
use crate::state::View;
use crate::theme::{CAPTION, CHANGED, FAINT, MEASURED, TEXT};

pub(super) const WIDTH: f32 = 22.0;
/// The least distance between two numbers.
const SPACING: f32 = 11.0;
/// The labels stay this long after the pitch ends, to bridge a consonant, and fade over the second
/// half.
const LINGER_S: f64 = 0.5;

pub(super) fn paint(pane: &Pane, stack: Graphs, view: View, follower: &Follower, scene: &Scene) {
    let end_s = pane.span_s.end;
    let mut frames = pane.history.track.over(end_s - LINGER_S..end_s);
    let Some(frame) = frames.rfind(|frame| frame.f0_hz > 0.0) else {
        return;
    };
    let mut painter = pane.painter.clone();
    let age = (end_s - frame.time_s) / LINGER_S;
    painter.multiply_opacity((2.0 * (1.0 - age as f32)).min(1.0));
    let f0_hz = steady_hz(frame) * view.signal.pitch_hz(frame) / frame.f0_hz;
    paint_numbers(&painter, stack.spectrogram, view.axis(), f0_hz, scene);

    let Some([lane, _]) = stack.lanes else { return };
    let (note, _) = pane.naming.nearest(steady_hz(frame));
    let y = follower.pitch_y(lane, note.0 as f32);
    if lane.y_range().contains(y) {
        name(&painter, lane, y, pane.naming.name(note), MEASURED);
    }
}

/// Where there is no room for all, those that the user is working on come first.
fn paint_numbers(painter: &Painter, graph: Rect, axis: Axis, f0_hz: f32, scene: &Scene) {
    let all = 1..=Setting::HARMONICS.len();
    let is_changed = |number: &usize| scene.settings.get(Setting::HARMONICS[number - 1]) != 0.0;
    let lit = scene.lit_harmonic.into_iter().map(|number| (number, TEXT));
    let changed = all
        .clone()
        .filter(is_changed)
        .map(|number| (number, CHANGED));
    // An axis of harmonics has numbered the rest already.
    let rest = all
        .filter(|_| axis.scale() != FrequencyScale::Harmonics)
        .map(|number| (number, FAINT));
    let rows = graph.y_range();
    let mut taken: Vec<f32> = Vec::new();
    for (number, ink) in lit.chain(changed).chain(rest) {
        let Some(fraction) = axis.fraction_of(number as f32 * f0_hz, f0_hz) else {
            continue;
        };
        let y = lerp(rows.flipped(), fraction);
        if rows.contains(y) && taken.iter().all(|other| (y - other).abs() >= SPACING) {
            taken.push(y);
            let label = Setting::Solo.format(number as f32);
            name(painter, graph, y, label, ink);
        }
    }
}

fn name(painter: &Painter, graph: Rect, y: f32, label: String, ink: Color32) {
    let place = pos2(graph.right() + 5.0, y);
    painter.text(place, Align2::LEFT_CENTER, label, CAPTION, ink);
}
