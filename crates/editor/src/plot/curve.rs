//! Lines along the pitch track.

use egui::{Color32, Mesh, Rect, Stroke, pos2};
use fanwarp_dsp::Frame;

use super::pane::Pane;
use crate::model::joined;
use crate::theme::{CHANGED, MEASURED};

/// Frames this far outside the view are still drawn, so that curves run up to its edges.
const OVERHANG_S: f64 = 0.05;

impl Pane<'_> {
    /// Draws the line through the heights that `y_of` gives. It breaks where the pitch does.
    pub(super) fn curve(&self, graph: Rect, stroke: Stroke, y_of: impl Fn(&Frame) -> Option<f32>) {
        let painter = self.painter.with_clip_rect(graph);
        for run in self.runs(y_of) {
            painter.line(run.into_iter().map(|(x, y)| pos2(x, y)).collect(), stroke);
        }
    }

    /// Draws the input's pitch, and over it the output's where that differs.
    pub(super) fn pitch_curves(&self, graph: Rect, width: f32, y_of_hz: impl Fn(f32) -> f32) {
        self.curve(graph, Stroke::new(width, MEASURED), |frame| {
            Some(y_of_hz(frame.f0_hz))
        });
        self.curve(graph, Stroke::new(0.8 * width, CHANGED), |frame| {
            (frame.shift_cents != 0.0).then(|| y_of_hz(frame.output_hz()))
        });
    }

    /// Fills between the two heights that `ys_of` gives.
    pub(super) fn band(
        &self,
        graph: Rect,
        fill: Color32,
        ys_of: impl Fn(&Frame) -> Option<[f32; 2]>,
    ) {
        let mut mesh = Mesh::default();
        for run in self.runs(ys_of) {
            for (step, (x, ys)) in run.into_iter().enumerate() {
                let first = mesh.vertices.len() as u32;
                ys.into_iter()
                    .for_each(|y| mesh.colored_vertex(pos2(x, y), fill));
                if step > 0 {
                    mesh.add_triangle(first - 2, first - 1, first);
                    mesh.add_triangle(first - 1, first, first + 1);
                }
            }
        }
        self.painter.with_clip_rect(graph).add(mesh);
    }

    /// The unbroken stretches of pitch in view, with about one value to a point.
    fn runs<T>(&self, value_of: impl Fn(&Frame) -> Option<T>) -> Vec<Vec<(f32, T)>> {
        // The decimation grid is fixed in time, so the same frames are skipped as the picture
        // scrolls.
        let slot = |frame: &Frame| (frame.time_s / self.seconds_per_point()) as i64;
        let mut runs: Vec<Vec<(f32, T)>> = Vec::new();
        let mut previous: Option<&Frame> = None;
        for frame in self
            .history
            .track
            .over(self.span_s.start - OVERHANG_S..self.span_s.end + OVERHANG_S)
        {
            let last = previous.replace(frame).filter(|last| joined(last, frame));
            // `value_of` may be expensive, so it is not called for a skipped frame.
            if last.is_some_and(|last| slot(last) == slot(frame)) {
                continue;
            }
            let value = Some(frame)
                .filter(|frame| frame.f0_hz > 0.0)
                .and_then(&value_of);
            let point = value.map(|value| (self.x_of(frame.time_s), value));
            match runs.last_mut() {
                Some(run) if last.is_some() && point.is_some() => run.extend(point),
                _ => runs.push(Vec::from_iter(point)),
            }
        }
        runs.retain(|run| run.len() > 1);
        runs
    }
}
