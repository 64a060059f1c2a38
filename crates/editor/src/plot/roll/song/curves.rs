//! The pitch through the notes: as it was sung, and as it comes out.

use egui::{Painter, Pos2, Stroke, pos2};

use super::Roll;
use crate::model::is_glide;
use crate::plot::roll::voices;
use crate::song::{Block, Curve, STEP_S, Song, over, shifted_hz};
use crate::theme::{CHANGED, MEASURED};

const WIDTH: f32 = 1.6;
/// Zoomed out further, the curves would only hide the notes.
pub(super) const MAX_SECONDS_PER_POINT: f64 = 0.06;
/// A smaller shift would be drawn over the sung curve, and cannot be heard.
const MIN_SHIFT_CENTS: f32 = 1.0;

pub(super) fn paint(roll: &Roll, song: &Song, blocks: &[Block]) {
    let pane = roll.pane;
    if pane.seconds_per_point() > MAX_SECONDS_PER_POINT {
        return;
    }
    let painter = &pane.painter.with_clip_rect(pane.area);
    let [mut ghost, mut sung, mut output] = [MEASURED.gamma_multiply(0.35), MEASURED, CHANGED]
        .map(|colour| Line::new(painter, Stroke::new(WIDTH, colour)));
    // The same points are skipped wherever the view starts, so that scrolling does not shimmer.
    let stride = ((pane.seconds_per_point() / STEP_S) as i64).max(1);
    let indices = Curve::indices(pane.span_s.clone());
    let (first, end) = (
        indices.start.div_euclid(stride) - 1,
        indices.end.div_euclid(stride) + 2,
    );
    let mut last = (0.0, None::<[Pos2; 2]>, false);
    let indices = (first..end).map(|slot| slot * stride);
    voices::paint_song(roll, song, indices.clone());
    for index in indices {
        let (time_s, point) = (
            index as f64 * STEP_S,
            song.sung.curve.get(index).unwrap_or_default(),
        );
        let (hz, x) = (point.sung_hz, pane.x_of(time_s));
        if !is_glide(last.0, hz) {
            [&mut ghost, &mut sung, &mut output]
                .into_iter()
                .for_each(Line::end);
            last.1 = None;
        }
        let block = over(blocks, time_s..time_s.next_up()).first();
        let expected = || song.expected_shift_cents(blocks, time_s, hz);
        let shift_cents = point.shift_cents.unwrap_or_else(expected);
        let is_changed =
            shift_cents.abs() >= MIN_SHIFT_CENTS || block.is_some_and(Block::is_edited);
        let at = (hz > 0.0)
            .then(|| [hz, shifted_hz(hz, shift_cents)].map(|hz| pos2(x, roll.y_of_hz(hz))));
        if let (Some([sung_from, output_from]), Some([sung_to, output_to])) = (last.1, at) {
            if is_changed || last.2 {
                sung.end();
                ghost.extend(sung_from, sung_to);
                output.extend(output_from, output_to);
            } else {
                [&mut ghost, &mut output].into_iter().for_each(Line::end);
                sung.extend(sung_from, sung_to);
            }
        }
        last = (hz, at, is_changed);
    }
}

/// A line that is drawn when it ends, or is dropped.
pub(super) struct Line<'a> {
    painter: &'a Painter,
    stroke: Stroke,
    points: Vec<Pos2>,
}

impl<'a> Line<'a> {
    pub(super) fn new(painter: &'a Painter, stroke: Stroke) -> Self {
        let points = Vec::new();
        Self {
            painter,
            stroke,
            points,
        }
    }

    pub(super) fn extend(&mut self, from: Pos2, to: Pos2) {
        if self.points.is_empty() {
            self.points.push(from);
        }
        self.points.push(to);
    }

    pub(super) fn end(&mut self) {
        if !self.points.is_empty() {
            self.painter
                .line(std::mem::take(&mut self.points), self.stroke);
        }
    }
}

impl Drop for Line<'_> {
    fn drop(&mut self) {
        self.end();
    }
}
