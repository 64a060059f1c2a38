//! The hover text: the values under the pointer.

use egui::{Align2, Color32, Pos2, Response, Stroke, vec2};

use super::pane::Pane;
use crate::model::{signed, with_minus};
use crate::theme::{BODY, CAPTION, GAP, TEXT};
use crate::widgets::chip;

pub(super) const SEPARATOR: &str = "  ·  ";

impl Pane<'_> {
    /// Where the pointer rests over the graphs.
    pub(super) fn pointer(&self, response: &Response) -> Option<Pos2> {
        let pointer = response.hover_pos().filter(|_| !response.dragged());
        pointer.filter(|&pointer| self.area.contains(pointer))
    }

    /// Marks the instant under the pointer in every graph, and shows `reading` beside the pointer.
    pub(super) fn paint_reading(&self, pointer: Pos2, reading: &str) -> String {
        (self.painter).vline(pointer.x, self.area.y_range(), cursor_stroke());
        let time = with_minus(&format!("{:.2} s", self.time_at(pointer.x) - self.zero_s));
        let reading = [&time, reading].join(SEPARATOR);
        let place = (pointer + vec2(GAP, -GAP), Align2::LEFT_BOTTOM);
        let bounds = self.area.shrink(2.0);
        let width = (self.painter.layout_no_wrap(reading.clone(), BODY, TEXT))
            .size()
            .x;
        let font = if width + 2.0 * GAP < bounds.width() {
            BODY
        } else {
            CAPTION
        };
        chip(self.painter, bounds, place, &reading, font, TEXT);
        reading
    }

    /// The pitch track's values at `x`, as text.
    pub(super) fn track_reading(&self, x: f32) -> String {
        let frame = self.history.track.at(self.time_at(x));
        let Some(frame) = frame.filter(|frame| frame.f0_hz > 0.0) else {
            return "No pitch".to_owned();
        };
        let mut parts = vec![
            format!("{:.1} Hz", frame.f0_hz),
            self.pitch_reading(frame.f0_hz),
            format!("{} ct/s", signed(frame.rate_cents_s())),
        ];
        parts.extend(vibrato_reading(frame.vibrato_hz, frame.vibrato_cents));
        if frame.shift_cents != 0.0 {
            parts.push(format!("output {}", self.pitch_reading(frame.output_hz())));
        }
        parts.join(SEPARATOR)
    }

    /// Such as `E4 +7 ct`.
    pub(super) fn pitch_reading(&self, hz: f32) -> String {
        let (note, cents) = self.naming.nearest(hz);
        format!("{} {} ct", self.naming.name(note), signed(cents))
    }
}

pub(super) fn vibrato_reading(speed_hz: f32, extent_cents: f32) -> Option<String> {
    (speed_hz > 0.0).then(|| format!("vibrato {speed_hz:.1} Hz ±{extent_cents:.0} ct"))
}

pub(super) fn cursor_stroke() -> Stroke {
    Stroke::new(1.0, Color32::from_white_alpha(60))
}
