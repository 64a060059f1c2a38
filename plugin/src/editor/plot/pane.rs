//! One column of graphs that share a time axis.

use std::ops::Range;

use egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, Ui, pos2, vec2};
use fanwarp_pictures::spectrogram::round_step;

use crate::editor::model::{History, with_minus};
use crate::editor::theme::{CAPTION, FAINT, GAP, MUTED, TEXT};
use crate::editor::widgets::chip;

/// The least distance between two labels of a vertical axis.
pub(super) const LABEL_HEIGHT: f32 = 16.0;
const LANE_GAP: f32 = 6.0;
const TIME_AXIS_HEIGHT: f32 = 20.0;
const TIME_LABEL_WIDTH: f32 = 90.0;

pub(super) struct Pane<'a> {
    pub(super) painter: &'a Painter,
    pub(super) history: &'a History,
    pub(super) span_s: Range<f64>,
    pub(super) tuning_hz: f32,
    pub(super) spectrogram: Rect,
    pub(super) pitch: Rect,
    pub(super) rate: Rect,
    /// Only the first pane has room for the labels of the vertical axes.
    has_labels: bool,
}

impl<'a> Pane<'a> {
    pub(super) fn new(
        ui: &'a Ui,
        rect: Rect,
        history: &'a History,
        span_s: Range<f64>,
        tuning_hz: f32,
        has_labels: bool,
    ) -> Self {
        let graphs = rect.with_max_y(rect.bottom() - TIME_AXIS_HEIGHT);
        let share = |share: f32| (graphs.top() + share * graphs.height()).round();
        let (spectrogram, lanes) = graphs.split_top_bottom_at_y(share(0.58));
        let (pitch, rate) = lanes.split_top_bottom_at_y(share(0.85));
        let below_gap = |lane: Rect| lane.with_min_y(lane.top() + LANE_GAP);
        Self {
            painter: ui.painter(),
            history,
            span_s,
            tuning_hz,
            spectrogram,
            pitch: below_gap(pitch),
            rate: below_gap(rate),
            has_labels,
        }
    }

    pub(super) fn seconds_per_point(&self) -> f64 {
        (self.span_s.end - self.span_s.start) / f64::from(self.spectrogram.width())
    }

    pub(super) fn x_of(&self, time_s: f64) -> f32 {
        self.spectrogram.left() + ((time_s - self.span_s.start) / self.seconds_per_point()) as f32
    }

    pub(super) fn time_at(&self, x: f32) -> f64 {
        self.span_s.start + f64::from(x - self.spectrogram.left()) * self.seconds_per_point()
    }

    /// Labels a height of `graph`, unless the label would stick out of it.
    pub(super) fn label(&self, graph: Rect, y: f32, label: &str) {
        if self.has_labels && graph.y_range().shrink(LABEL_HEIGHT / 4.0).contains(y) {
            let place = pos2(graph.left() - 6.0, y);
            self.painter
                .text(place, Align2::RIGHT_CENTER, label, CAPTION, FAINT);
        }
    }

    pub(super) fn title(&self, graph: Rect, title: &str) {
        chip(
            self.painter,
            graph.shrink(2.0),
            (graph.min, Align2::LEFT_TOP),
            title,
            MUTED,
        );
    }

    /// Side by side the lanes are the same, and are named once.
    pub(super) fn lane_title(&self, lane: Rect, title: &str) {
        if self.has_labels {
            self.title(lane, title);
        }
    }

    /// Marks the instant under the pointer in every graph, and shows `reading` beside the pointer.
    pub(super) fn paint_reading(&self, pointer: Pos2, reading: &str) -> String {
        let graphs = self.spectrogram.union(self.rate);
        self.painter
            .vline(pointer.x, graphs.y_range(), cursor_stroke());
        let before_end_s = self.time_at(pointer.x) - self.history.end_s();
        let reading = format!(
            "{} s  ·  {reading}",
            with_minus(&format!("{before_end_s:.2}"))
        );
        let place = (pointer + vec2(GAP, -GAP), Align2::LEFT_BOTTOM);
        chip(self.painter, graphs.shrink(2.0), place, &reading, TEXT);
        reading
    }

    /// Counts back from the present, or from the moment of freezing.
    pub(super) fn paint_time_axis(&self, is_frozen: bool) {
        let step_s = f64::from(round_step(
            TIME_LABEL_WIDTH * self.seconds_per_point() as f32,
        ));
        let steps_back = |time_s: f64| (self.history.end_s() - time_s) / step_s;
        let (first, last) = (
            steps_back(self.span_s.end).floor(),
            steps_back(self.span_s.start),
        );
        let room = self.rate.x_range();
        for steps in first as i64..=last as i64 {
            // From the edge and not from the newest column, which the live picture trails unevenly.
            let zero_s = if is_frozen {
                self.history.end_s()
            } else {
                self.span_s.end
            };
            let before_s = steps as f64 * step_s;
            let x = self.x_of(zero_s - before_s);
            let (label, align) = match steps {
                0 if is_frozen => ("0 s".to_owned(), Align2::RIGHT_TOP),
                0 => ("now".to_owned(), Align2::RIGHT_TOP),
                _ => (
                    format!("−{} s", (before_s * 100.0).round() / 100.0),
                    Align2::CENTER_TOP,
                ),
            };
            let margin = if steps == 0 {
                -1.0
            } else {
                TIME_LABEL_WIDTH / 4.0
            };
            if room.shrink(margin).contains(x) {
                let top = self.rate.bottom();
                let tick_x = self.painter.round_to_pixel_center(x.min(room.max - 0.5));
                self.painter
                    .vline(tick_x, top..=top + 3.0, Stroke::new(1.0, FAINT));
                self.painter
                    .text(pos2(x, top + 4.0), align, label, CAPTION, FAINT);
            }
        }
    }
}

pub(super) fn cursor_stroke() -> Stroke {
    Stroke::new(1.0, Color32::from_white_alpha(60))
}
