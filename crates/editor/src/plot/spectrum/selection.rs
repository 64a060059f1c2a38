//! The time that the spectral slice describes: a selection, the pointer's instant, or the newest.

use std::ops::Range;

use egui::{Color32, Rect, Response, Stroke};

use crate::model::with_minus;
use crate::plot::pane::Pane;
use crate::theme::TEXT;

/// The newest slice is a mean over this time, so that it can be read while it moves.
const NEWEST_S: f64 = 0.1;
/// A click this many points from the selection counts as on it.
const REACH: f32 = 4.0;

/// Where it began and where it ends, on the feed's clock. A click selects one instant.
#[derive(Default)]
pub(super) struct Selection {
    ends_s: Option<[f64; 2]>,
    is_dragged: bool,
}

impl Selection {
    /// Follows clicks and sideways drags. Returns whether it has taken the drag.
    pub(super) fn follow(&mut self, pane: &Pane, response: &Response) -> bool {
        let time_at = |x: f32| pane.time_at(pane.area.x_range().clamp(x));
        let origin = response.ctx.input(|input| input.pointer.press_origin());
        match (response.interact_pointer_pos(), origin) {
            (Some(pointer), Some(origin)) if response.drag_started() => {
                let moved = (pointer - origin).abs();
                self.is_dragged = moved.x >= moved.y && pane.area.contains(origin);
                if self.is_dragged {
                    self.ends_s = Some([origin.x, pointer.x].map(time_at));
                }
            }
            (Some(pointer), _) if response.dragged() && self.is_dragged => {
                self.ends_s = self.ends_s.map(|[from_s, _]| [from_s, time_at(pointer.x)]);
            }
            (Some(pointer), _) if response.clicked() => {
                let holds_pointer = |span_s: Range<f64>| {
                    (pane.x_of(span_s.start) - REACH..pane.x_of(span_s.end) + REACH)
                        .contains(&pointer.x)
                };
                let clears = self.span_s().is_some_and(holds_pointer) || response.double_clicked();
                self.ends_s = (!clears).then_some([time_at(pointer.x); 2]);
            }
            _ => {}
        }
        // One that has scrolled out of sight could not be clicked away.
        if self
            .span_s()
            .is_some_and(|span_s| span_s.end < pane.span_s.start)
            && !pane.is_frozen
        {
            self.ends_s = None;
        }
        self.is_dragged && response.dragged()
    }

    /// The time to describe, and its name. A pause holds at `paused_s`.
    pub(super) fn subject(
        &self,
        pane: &Pane,
        pointed_s: Option<f64>,
        paused_s: Option<f64>,
    ) -> (Range<f64>, String) {
        let instant = |time_s: f64| {
            let name = with_minus(&format!("At {:.2} s", time_s - pane.zero_s));
            (time_s..time_s, name)
        };
        match (self.span_s(), pointed_s) {
            (Some(span_s), _) if span_s.is_empty() => instant(span_s.start),
            (Some(span_s), _) => {
                let name = format!("Mean of {:.2} s", span_s.end - span_s.start);
                (span_s, name)
            }
            (None, Some(time_s)) => instant(time_s),
            (None, None) => {
                let end_s = paused_s.unwrap_or(f64::MAX).min(pane.span_s.end);
                (
                    end_s - NEWEST_S..end_s,
                    "Point, click or drag above".to_owned(),
                )
            }
        }
    }

    pub(super) fn paint(&self, pane: &Pane) {
        let Some(span_s) = self.span_s() else { return };
        let painter = pane.painter.with_clip_rect(pane.area);
        let edges = [span_s.start, span_s.end].map(|time_s| pane.x_of(time_s));
        let rect = Rect::from_x_y_ranges(edges[0]..=edges[1], pane.area.y_range());
        painter.rect_filled(rect, 0, Color32::from_white_alpha(28));
        for x in edges {
            painter.vline(x, pane.area.y_range(), Stroke::new(1.0, TEXT));
        }
    }

    fn span_s(&self) -> Option<Range<f64>> {
        self.ends_s.map(|[a, b]| a.min(b)..a.max(b))
    }
}
