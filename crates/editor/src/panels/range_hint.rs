//! Warns of a clear pitch outside the tracking range, with a button that widens the range.

use std::time::Duration;

use egui::{Align2, Id, Rect, Role, Sense, Stroke, StrokeKind, Ui, vec2};

use crate::layout::Row;
use crate::model::{Advice, Edits};
use crate::theme::{
    BODY, CHANGED, CONTROL_HEIGHT, GAP, HOVERED, PADDING, PANEL_RADIUS, RAISED, TEXT,
};
use crate::widgets::{Button, announce, text, text_width};

/// Long enough to stop singing and reach for the mouse.
const LINGER_S: f64 = 6.0;

pub(crate) struct RangeHint {
    hz: f32,
    until_s: f64,
}

impl RangeHint {
    pub(crate) fn new(hz: f32, now_s: f64) -> Self {
        Self {
            hz,
            until_s: now_s + LINGER_S,
        }
    }

    /// Draws the hint at the top of `area`. Returns whether it is still to be shown.
    pub(crate) fn show(&mut self, ui: &Ui, area: Rect, edits: &mut Edits) -> bool {
        let now_s = ui.input(|input| input.time);
        let Some(Advice { message, remedy }) = Advice::on(self.hz, edits.settings()) else {
            return false;
        };
        let help = "Changes the analysis so that this note is followed.";
        let button = remedy.as_ref().map(|(words, settings)| {
            let button = Button::new("Follow it", help).label(words);
            (button.lit(true, CHANGED), settings)
        });
        let button_room = button.map_or(PADDING, |(button, _)| button.width(ui) + PADDING + 4.0);
        let width = PADDING + text_width(ui, &message, BODY) + button_room;
        let size = vec2(width, CONTROL_HEIGHT + GAP);
        let rect = Align2::CENTER_TOP.align_size_within_rect(size, area.shrink(GAP));
        if ui.rect_contains_pointer(rect) {
            self.until_s = self.until_s.max(now_s + 1.0);
        }
        if now_s >= self.until_s {
            return false;
        }
        (ui.ctx()).request_repaint_after(Duration::from_secs_f64(self.until_s - now_s));

        let outline = Stroke::new(1.0, HOVERED);
        (ui.painter()).rect(rect, PANEL_RADIUS, RAISED, outline, StrokeKind::Inside);
        let response = ui.interact(rect, Id::unique("range hint"), Sense::CLICK);
        announce(&response, Role::Alert, "Out of range", &message);
        let mut row = Row(rect.shrink(4.0).with_min_x(rect.left() + PADDING));
        text(
            ui.painter(),
            row.0,
            Align2::LEFT_CENTER,
            &message,
            BODY,
            TEXT,
        );
        if let Some((button, settings)) = button
            && button.show(ui, row.right(button.width(ui))).clicked()
        {
            edits.apply(settings);
        }
        !response.clicked()
    }
}
