//! The target behind the sung notes, and the drag that moves it.

use egui::{CursorIcon, Id, Pos2, Rect, Sense, Stroke, Ui, vec2};

use super::Roll;
use super::curves::{Line, MAX_SECONDS_PER_POINT};
use crate::controls::{Request, Source};
use crate::model::is_glide;
use crate::panels::Transport;
use crate::plot::roll::blocks::RADIUS;
use crate::song::{Curve, STEP_S, Target};
use crate::theme::TARGET;

/// A target's note is this much higher than a row on each side, so that it shows around a sung
/// note that hits it.
const HALO: f32 = 2.0;

/// Borderless, so that its shape tells it from a sung note as well as its colour.
pub(super) fn paint(roll: &Roll, target: &Target) {
    let pane = roll.pane;
    let painter = &pane.painter.with_clip_rect(pane.area);
    for rect in rects(roll, target) {
        painter.rect_filled(rect, RADIUS, TARGET.gamma_multiply(0.45));
    }
    if pane.seconds_per_point() > MAX_SECONDS_PER_POINT {
        return;
    }
    let mut line = Line::new(painter, Stroke::new(1.2, TARGET.gamma_multiply(0.8)));
    let own_s = pane.span_s.start - target.start_s..pane.span_s.end - target.start_s;
    let mut last = (0.0, Pos2::ZERO);
    for index in Curve::indices(own_s) {
        let hz = target.pitch_ratio * target.sung.curve.get(index).unwrap_or_default().sung_hz;
        let x = pane.x_of(target.start_s + index as f64 * STEP_S);
        let at = Pos2::new(x, roll.y_of_hz(hz));
        if last.0 > 0.0 && is_glide(last.0, hz) {
            line.extend(last.1, at);
        } else {
            line.end();
        }
        last = (hz, at);
    }
}

fn rects(roll: &Roll, target: &Target) -> impl Iterator<Item = Rect> {
    let notes = target.notes(roll.pane.span_s.clone());
    notes.map(|note| {
        (roll.rect_at(note.start_s..note.end_s, note.centre_hz)).expand2(vec2(0.0, HALO))
    })
}

/// A drag on one of the target's notes moves all of it: up and down by octaves, and beside a
/// recording also in time.
#[derive(Default)]
pub(super) struct TargetDrag(Option<Grip>);

/// Where the drag began.
struct Grip {
    rect: Rect,
    time_s: f64,
    y: f32,
    row_height: f32,
    start_s: f64,
    octaves: i32,
}

impl TargetDrag {
    pub(super) fn is_dragging(&self) -> bool {
        self.0.is_some()
    }

    /// `pointer` is `None` where a sung note is in front.
    pub(super) fn run(&mut self, ui: &Ui, roll: &Roll, pointer: Option<Pos2>, bar: &Transport) {
        let Some(target) = &bar.playback.target else {
            self.0 = None;
            return;
        };
        let pointed =
            || rects(roll, target).find(|rect| pointer.is_some_and(|at| rect.contains(at)));
        let Some(rect) = self.0.as_ref().map(|grip| grip.rect).or_else(pointed) else {
            return;
        };
        let response = ui.interact(
            rect.intersect(roll.pane.area),
            Id::unique("target"),
            Sense::DRAG,
        );
        let response = response.on_hover_and_drag_cursor(CursorIcon::Move);
        let Some(at) = response
            .interact_pointer_pos()
            .filter(|_| response.dragged())
        else {
            self.0 = None;
            return;
        };
        let grip = self.0.get_or_insert(Grip {
            rect,
            time_s: roll.pane.time_at(at.x),
            y: at.y,
            row_height: roll.row_height(),
            start_s: target.start_s,
            octaves: target.octaves,
        });
        let octaves = grip.octaves + ((grip.y - at.y) / (12.0 * grip.row_height)).round() as i32;
        let octaves = octaves.clamp(-Target::MAX_OCTAVES, Target::MAX_OCTAVES);
        if octaves != target.octaves {
            bar.controls.request(Request::TransposeTarget { octaves });
        }
        // A drag to another octave is never quite upright, and must not undo the lining up.
        let is_sideways =
            octaves == grip.octaves && ui.input(|it| it.pointer.is_decidedly_dragging());
        let by_s = f64::from(is_sideways) * (roll.pane.time_at(at.x) - grip.time_s);
        let start_s = grip.start_s + by_s;
        if bar.playback.source == Source::File && start_s != target.start_s {
            bar.controls.request(Request::MoveTarget { start_s });
        }
    }
}
