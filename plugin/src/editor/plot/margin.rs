//! Names for the lines where they leave the picture: each harmonic's number, and the note.

use egui::{Align2, Color32, Painter, lerp, pos2};
use fanwarp_dsp::Setting;
use fanwarp_pictures::spectrogram::{Axis, Note, Scale};

use super::Scene;
use super::follow::Follower;
use super::pane::Pane;
use crate::editor::model::steady_hz;
use crate::editor::theme::{CAPTION, CHANGED, FAINT, MEASURED, TEXT};

pub(super) const WIDTH: f32 = 22.0;
/// The least distance between two numbers.
const SPACING: f32 = 11.0;
/// The names outlast a consonant, and fade over the second half of this time.
const LINGER_S: f64 = 0.5;

pub(super) fn paint(pane: &Pane, axis: Axis, follower: &Follower, scene: &Scene) {
    let end_s = pane.span_s.end;
    let frames = pane.history.frames(end_s - LINGER_S..end_s);
    let Some(frame) = frames.filter(|frame| frame.f0_hz > 0.0).last() else {
        return;
    };
    let mut painter = pane.painter.clone();
    let age = (end_s - frame.time_s) / LINGER_S;
    painter.multiply_opacity((2.0 * (1.0 - age as f32)).min(1.0));
    paint_numbers(&painter, pane, axis, steady_hz(frame), scene);

    let (note, _) = Note::nearest(steady_hz(frame), pane.tuning_hz);
    let y = follower.pitch_y(pane.pitch, note.0 as f32);
    if pane.pitch.y_range().contains(y) {
        name(&painter, pane, y, note.to_string(), MEASURED);
    }
}

/// Where there is no room for all, those that the user is working on come first.
fn paint_numbers(painter: &Painter, pane: &Pane, axis: Axis, f0_hz: f32, scene: &Scene) {
    let all = 1..=Setting::HARMONICS.len();
    let is_changed = |number: &usize| scene.settings.get(Setting::HARMONICS[number - 1]) != 0.0;
    let lit = scene.lit_harmonic.into_iter().map(|number| (number, TEXT));
    let changed = all
        .clone()
        .filter(is_changed)
        .map(|number| (number, CHANGED));
    // An axis of harmonics has numbered the rest already.
    let rest = all
        .filter(|_| axis.scale() != Scale::Harmonics)
        .map(|number| (number, FAINT));
    let rows = pane.spectrogram.y_range();
    let mut taken: Vec<f32> = Vec::new();
    for (number, ink) in lit.chain(changed).chain(rest) {
        let Some(fraction) = axis.fraction_of(number as f32 * f0_hz, f0_hz) else {
            continue;
        };
        let y = lerp(rows.flipped(), fraction);
        if rows.contains(y) && taken.iter().all(|other| (y - other).abs() >= SPACING) {
            taken.push(y);
            let label = Setting::Solo.format(number as f32);
            name(painter, pane, y, label, ink);
        }
    }
}

fn name(painter: &Painter, pane: &Pane, y: f32, label: String, ink: Color32) {
    let place = pos2(pane.spectrogram.right() + 5.0, y);
    painter.text(place, Align2::LEFT_CENTER, label, CAPTION, ink);
}
