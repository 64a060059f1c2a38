//! One strip of the figure, with its heading and its axes, and the figure's palette.

use std::ops::Range;

use super::canvas::{Anchor, Canvas, Rgb, Style};
use super::timeline::COLUMNS;
use crate::spectrogram::Tick;

pub(super) const PAPER: Rgb = [16, 17, 23];
const WELL: Rgb = [27, 29, 39];
const BAND: Rgb = [21, 22, 31];
const GRID: Rgb = [42, 45, 58];
pub(super) const RULE: Rgb = [92, 97, 116];

pub(super) const TITLE: Style = Style {
    size: 36.0,
    colour: [240, 241, 246],
};
const HEADING: Style = Style {
    size: 25.0,
    ..TITLE
};
pub(super) const LABEL: Style = Style {
    size: 20.0,
    colour: [158, 163, 182],
};

pub(super) const LEFT: usize = 100;
pub(super) const RIGHT: usize = LEFT + COLUMNS;
/// The room above a panel, for its heading.
pub(super) const HEADING_HEIGHT: usize = 58;
pub(super) const TICK_LEN: usize = 6;
const LABEL_GAP: f32 = 12.0;

#[derive(Clone, Copy)]
pub(super) enum Side {
    Left,
    /// The edge at this distance from the left of the figure.
    Right(usize),
}

pub(super) struct Panel<'a> {
    pub(super) canvas: &'a mut Canvas,
    pub(super) top: usize,
    pub(super) height: usize,
    pub(super) time: &'a TimeAxis,
}

impl Panel<'_> {
    /// A title, then notes that double as the legend.
    pub(super) fn heading(&mut self, title: &str, notes: &[(&str, Rgb)]) {
        let y = self.note_y();
        let mut x = self
            .canvas
            .text(title, (LEFT as f32, y - 2.0), Anchor::Left, HEADING);
        for &(note, colour) in notes {
            x = self
                .canvas
                .text(note, (x + 22.0, y), Anchor::Left, Style { colour, ..LABEL });
        }
    }

    /// A note at the far end of the heading.
    pub(super) fn aside(&mut self, note: &str) {
        self.canvas
            .text(note, (RIGHT as f32, self.note_y()), Anchor::Right, LABEL);
    }

    fn note_y(&self) -> f32 {
        self.top as f32 - 19.0
    }

    /// The ground of a graph: darker in `bands`, with a line at each mark of time and of `ticks`.
    pub(super) fn grid(&mut self, ticks: &[Tick], bands: &[[f32; 2]]) {
        self.canvas
            .block((LEFT, self.top), (COLUMNS, self.height), WELL);
        for band in bands {
            let [bottom, top] = band.map(|fraction| self.y(fraction) as usize);
            self.canvas
                .block((LEFT, top), (COLUMNS, bottom - top), BAND);
        }
        for &(x, _) in &self.time.marks {
            self.canvas.block((x, self.top), (1, self.height), GRID);
        }
        for tick in ticks {
            self.rule(tick.fraction, GRID);
        }
    }

    pub(super) fn rule(&mut self, fraction: f32, colour: Rgb) {
        self.canvas
            .block((LEFT, self.y(fraction) as usize), (COLUMNS, 1), colour);
    }

    pub(super) fn labels(&mut self, ticks: &[Tick], side: Side, colour: Rgb) {
        let (mark_x, text_x, anchor) = match side {
            Side::Left => (LEFT - TICK_LEN, LEFT as f32 - LABEL_GAP, Anchor::Right),
            Side::Right(edge) => (edge, edge as f32 + LABEL_GAP, Anchor::Left),
        };
        for tick in ticks {
            let y = self.y(tick.fraction);
            self.canvas.block((mark_x, y as usize), (TICK_LEN, 1), RULE);
            self.canvas
                .text(&tick.label, (text_x, y), anchor, Style { colour, ..LABEL });
        }
    }

    /// Says why the panel is empty.
    pub(super) fn remark(&mut self, text: &str) {
        let centre = ((LEFT + RIGHT) as f32 / 2.0, self.y(0.5));
        let width = self.canvas.text_width(text, LABEL) as usize + 40;
        self.canvas.block(
            (centre.0 as usize - width / 2, centre.1 as usize - 16),
            (width, 32),
            WELL,
        );
        self.canvas.text(text, centre, Anchor::Centre, LABEL);
    }

    /// The pixel row at a height between 0 and 1. What lies beyond is held at the edge.
    pub(super) fn y(&self, fraction: f32) -> f32 {
        self.top as f32 + 0.5 + (1.0 - fraction.clamp(0.0, 1.0)) * (self.height - 1) as f32
    }
}

/// The axis that all panels share.
pub(super) struct TimeAxis {
    span_s: Range<f64>,
    /// Pixel columns at round times, and their labels.
    pub(super) marks: Vec<(usize, String)>,
}

impl TimeAxis {
    /// From this time on, labels read as on a clock.
    const CLOCK_FROM_S: f64 = 100.0;
    const MAX_MARKS: f64 = 14.0;

    pub(super) fn new(span_s: Range<f64>) -> Self {
        let gap_s = (span_s.end - span_s.start) / Self::MAX_MARKS;
        let decimal = (-6..1).flat_map(|power| [1.0, 2.0, 5.0].map(|n| n * 10_f64.powi(power)));
        let clock = [10, 15, 30, 60, 120, 300, 600, 900, 1800].map(f64::from);
        let step_s = decimal.chain(clock).find(|&step_s| step_s >= gap_s);
        let step_s = step_s.unwrap_or((gap_s / 3600.0).ceil() * 3600.0);
        let decimals = (-step_s.log10() - 1e-9).ceil().max(0.0) as usize;

        let mut axis = Self {
            span_s,
            marks: Vec::new(),
        };
        // The slack keeps a mark that falls on either end.
        let first = (axis.span_s.start / step_s - 1e-6).ceil() as u64;
        for number in first..=(axis.span_s.end / step_s + 1e-6) as u64 {
            let time_s = number as f64 * step_s;
            let x = (axis.x(time_s) as usize).clamp(LEFT, RIGHT - 1);
            axis.marks.push((x, axis.label(time_s, decimals)));
        }
        axis
    }

    pub(super) fn x(&self, time_s: f64) -> f32 {
        let Range { start, end } = self.span_s;
        LEFT as f32 + ((time_s - start) / (end - start) * COLUMNS as f64) as f32
    }

    pub(super) fn title(&self) -> &'static str {
        if self.span_s.end < Self::CLOCK_FROM_S {
            "Time, seconds"
        } else {
            "Time, minutes:seconds"
        }
    }

    fn label(&self, time_s: f64, decimals: usize) -> String {
        if self.span_s.end < Self::CLOCK_FROM_S {
            return format!("{time_s:.decimals$}");
        }
        let minutes = (time_s / 60.0 + 1e-9).floor();
        let (seconds, width) = (
            (time_s - 60.0 * minutes).abs(),
            2 + decimals + decimals.min(1),
        );
        format!("{minutes}:{seconds:0width$.decimals$}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(span_s: Range<f64>) -> String {
        let labels: Vec<_> = TimeAxis::new(span_s)
            .marks
            .into_iter()
            .map(|mark| mark.1)
            .collect();
        labels.join(" ")
    }

    #[test]
    fn time_is_marked_at_round_values() {
        assert_eq!(
            labels(0.3..1.0),
            "0.30 0.35 0.40 0.45 0.50 0.55 0.60 0.65 0.70 0.75 0.80 0.85 0.90 0.95 1.00"
        );
        assert_eq!(labels(0.0..15.0), "0 2 4 6 8 10 12 14");
        assert_eq!(
            labels(118.9..122.0),
            "1:59.0 1:59.5 2:00.0 2:00.5 2:01.0 2:01.5 2:02.0"
        );
        assert_eq!(
            labels(0.0..4300.0),
            "0:00 10:00 20:00 30:00 40:00 50:00 60:00 70:00"
        );
    }
}
