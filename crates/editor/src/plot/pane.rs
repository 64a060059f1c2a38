//! One column of graphs that share a time axis.

use std::ops::Range;

use egui::{Align2, Painter, Rangef, Rect, Stroke, Ui, pos2, vec2};
use fanwarp_dsp::Frame;
use fanwarp_pictures::spectrogram::round_step;

use super::eased::trimmed_range;
use super::{Scene, Scroll};
use crate::model::{History, Naming};
use crate::theme::{BODY, CAPTION, FAINT, FIGURE, MUTED, PANEL_RADIUS, TEXT, WELL};
use crate::widgets::chip;

/// The least distance between two labels of a vertical axis.
pub(super) const LABEL_HEIGHT: f32 = 16.0;
const TIME_AXIS_HEIGHT: f32 = 20.0;
const TIME_LABEL_WIDTH: f32 = 90.0;

pub(super) struct Pane<'a> {
    pub(super) painter: &'a Painter,
    pub(super) history: &'a History,
    pub(super) span_s: Range<f64>,
    /// The instant that times are counted back from.
    pub(super) zero_s: f64,
    pub(super) naming: Naming,
    /// All the graphs, without the time axis.
    pub(super) area: Rect,
    pub(super) is_frozen: bool,
    /// Only the first pane has room for the labels of the vertical axes.
    has_labels: bool,
}

impl<'a> Pane<'a> {
    pub(super) fn new(
        ui: &'a Ui,
        rect: Rect,
        scroll: &Scroll,
        scene: &Scene<'a>,
        has_labels: bool,
    ) -> Self {
        Self {
            painter: ui.painter(),
            history: scene.history,
            span_s: scroll.span_s(),
            zero_s: scroll.zero_s(),
            naming: Naming::of(scene.settings),
            area: rect.with_max_y(rect.bottom() - TIME_AXIS_HEIGHT),
            is_frozen: scroll.is_frozen(),
            has_labels,
        }
    }

    /// A pane on the song's timeline, which counts from the song's start.
    pub(super) fn of_song(ui: &'a Ui, area: Rect, span_s: Range<f64>, scene: &Scene<'a>) -> Self {
        Self {
            painter: ui.painter(),
            history: scene.history,
            span_s,
            zero_s: 0.0,
            naming: Naming::of(scene.settings),
            area,
            is_frozen: true,
            has_labels: true,
        }
    }

    pub(super) fn seconds_per_point(&self) -> f64 {
        (self.span_s.end - self.span_s.start) / f64::from(self.area.width())
    }

    pub(super) fn x_of(&self, time_s: f64) -> f32 {
        self.area.left() + ((time_s - self.span_s.start) / self.seconds_per_point()) as f32
    }

    pub(super) fn time_at(&self, x: f32) -> f64 {
        self.span_s.start + f64::from(x - self.area.left()) * self.seconds_per_point()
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
            CAPTION,
            MUTED,
        );
    }

    /// Titles a lane, in the first pane only: side by side, the panes have the same lanes.
    pub(super) fn lane_title(&self, lane: Rect, title: &str) {
        if self.has_labels {
            self.title(lane, title);
        }
    }

    /// The MIDI numbers that the input and the output cover in frames that have a pitch.
    pub(super) fn semitones_of(&self, frames: &[&Frame], outliers: usize) -> Option<Rangef> {
        let range_hz = |pitch_hz: fn(&Frame) -> f32| {
            let mut pitches_hz: Vec<f32> = frames.iter().map(|frame| pitch_hz(frame)).collect();
            trimmed_range(&mut pitches_hz, outliers)
        };
        let mut both = range_hz(|frame| frame.f0_hz)?;
        if frames.iter().any(|frame| frame.shift_cents != 0.0) {
            let output = range_hz(Frame::output_hz)?;
            both = Rangef::new(both.min.min(output.min), both.max.max(output.max));
        }
        let [low, high] = [both.min, both.max].map(|hz| self.naming.semitones(hz));
        Some(Rangef::new(low, high))
    }

    pub(super) fn paint_no_signal(&self, graph: Rect) {
        let painter = self.painter;
        let mut frames = self.history.track.over(self.span_s.clone());
        // While a pitch is in view, a small label in the corner leaves it uncovered.
        if frames.any(|frame| frame.f0_hz > 0.0) {
            let corner = (graph.right_top(), Align2::RIGHT_TOP);
            return chip(
                painter,
                graph.shrink(2.0),
                corner,
                "No signal",
                CAPTION,
                TEXT,
            );
        }
        let centre = graph.center();
        let background = Rect::from_center_size(centre, vec2(260.0, 64.0));
        painter.rect_filled(background, PANEL_RADIUS, WELL.gamma_multiply(0.82));
        let (above, below) = (centre - vec2(0.0, 1.0), centre + vec2(0.0, 3.0));
        painter.text(above, Align2::CENTER_BOTTOM, "No signal", FIGURE, TEXT);
        let advice = "Play or sing, one voice at a time";
        painter.text(below, Align2::CENTER_TOP, advice, BODY, MUTED);
    }

    /// Counts back from the present, or from the moment of freezing.
    pub(super) fn paint_time_axis(&self) {
        let step_s = f64::from(round_step(
            TIME_LABEL_WIDTH * self.seconds_per_point() as f32,
        ));
        let steps_back = |time_s: f64| (self.zero_s - time_s) / step_s;
        let (first, last) = (
            steps_back(self.span_s.end).floor(),
            steps_back(self.span_s.start),
        );
        let room = self.area.x_range();
        for steps in first as i64..=last as i64 {
            let before_s = steps as f64 * step_s;
            let x = self.x_of(self.zero_s - before_s);
            let (label, align) = match steps {
                0 if self.is_frozen => ("0 s".to_owned(), Align2::RIGHT_TOP),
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
                let top = self.area.bottom();
                let tick_x = self.painter.round_to_pixel_center(x.min(room.max - 0.5));
                self.painter
                    .vline(tick_x, top..=top + 3.0, Stroke::new(1.0, FAINT));
                self.painter
                    .text(pos2(x, top + 4.0), align, label, CAPTION, FAINT);
            }
        }
    }
}
