//! A line of advice over the picture, with buttons that act on it.

use egui::{Align2, Color32, Id, Rect, Response, Role, Stroke, StrokeKind, Ui, Vec2, vec2};

use crate::layout::Row;
use crate::theme::{BODY, CONTROL_HEIGHT, GAP, PADDING, PANEL_RADIUS, RAISED, TEXT};
use crate::widgets::{Button, CLICK, announce, text, text_width};

pub(super) struct Banner<'a> {
    pub(super) name: &'a str,
    pub(super) message: &'a str,
    pub(super) buttons: &'a [Button<'a>],
    pub(super) outline: Color32,
}

impl Banner<'_> {
    pub(super) fn size(&self, ui: &Ui) -> Vec2 {
        let buttons = self.buttons.iter().map(|button| button.width(ui) + GAP);
        let width = text_width(ui, self.message, BODY) + buttons.sum::<f32>();
        vec2(width + 2.0 * PADDING, CONTROL_HEIGHT + GAP)
    }

    /// Also returns the index of the button that was clicked.
    pub(super) fn show(&self, ui: &Ui, rect: Rect) -> (Response, Option<usize>) {
        let (painter, outline) = (ui.painter(), Stroke::new(1.0, self.outline));
        painter.rect(rect, PANEL_RADIUS, RAISED, outline, StrokeKind::Inside);
        let response = ui.interact(rect, Id::unique(("banner", self.name)), CLICK);
        announce(&response, Role::Alert, self.name, self.message);
        let mut row = Row(rect.shrink(4.0).with_min_x(rect.left() + PADDING));
        let mut clicked = None;
        for (index, button) in self.buttons.iter().enumerate().rev() {
            if button.show(ui, row.right(button.width(ui))).clicked() {
                clicked = Some(index);
            }
        }
        text(
            painter,
            row.0,
            Align2::LEFT_CENTER,
            self.message,
            BODY,
            TEXT,
        );
        (response, clicked)
    }
}
