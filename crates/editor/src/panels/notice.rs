//! A message over the picture, dismissed by a timeout or a click.

use std::time::Duration;

use egui::{Align2, Id, Rect, Role, Stroke, StrokeKind, Ui, vec2};

use crate::theme::{ALERT, BODY, GAP, HOVERED, PADDING, PANEL_RADIUS, RAISED, TEXT};
use crate::widgets::{CLICK, announce};

/// Long enough to read a path.
const SHOWN_S: f64 = 10.0;

pub(crate) struct Notice {
    outcome: Result<String, String>,
    until_s: f64,
}

impl Notice {
    pub(crate) fn new(outcome: Result<String, String>, now_s: f64) -> Self {
        Self {
            outcome,
            until_s: now_s + SHOWN_S,
        }
    }

    /// Draws the notice at the top of `area`. Returns whether it is still to be shown.
    pub(crate) fn show(&self, ui: &Ui, area: Rect) -> bool {
        let left_s = self.until_s - ui.input(|input| input.time);
        if left_s <= 0.0 {
            return false;
        }
        ui.ctx()
            .request_repaint_after(Duration::from_secs_f64(left_s));
        let (message, outline) = match &self.outcome {
            Ok(message) => (message, HOVERED),
            Err(message) => (message, ALERT),
        };
        let margin = vec2(PADDING, GAP);
        let galley = ui
            .painter()
            .layout(message.clone(), BODY, TEXT, 0.7 * area.width());
        let rect = Align2::RIGHT_TOP
            .align_size_within_rect(galley.size() + 2.0 * margin, area.shrink(GAP));
        ui.painter().rect(
            rect,
            PANEL_RADIUS,
            RAISED,
            Stroke::new(1.0, outline),
            StrokeKind::Inside,
        );
        ui.painter().galley(rect.min + margin, galley, TEXT);
        let response = ui.interact(rect, Id::unique("notice"), CLICK);
        announce(&response, Role::Alert, "Notice", message);
        !response.clicked()
    }
}
