//! Warns of a clear pitch outside the tracking range, with a button that widens the range.

use std::time::Duration;

use egui::{Align2, Rect, Ui};

use super::banner::Banner;
use crate::model::{Advice, Edits};
use crate::theme::{CHANGED, GAP, HOVERED};
use crate::widgets::Button;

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
        let buttons = Vec::from_iter(button.map(|(button, _)| button));
        let banner = Banner {
            name: "Out of range",
            message: &message,
            buttons: &buttons,
            outline: HOVERED,
        };
        let rect = Align2::CENTER_TOP.align_size_within_rect(banner.size(ui), area.shrink(GAP));
        if ui.rect_contains_pointer(rect) {
            self.until_s = self.until_s.max(now_s + 1.0);
        }
        if now_s >= self.until_s {
            return false;
        }
        (ui.ctx()).request_repaint_after(Duration::from_secs_f64(self.until_s - now_s));

        let (response, clicked) = banner.show(ui, rect);
        if let Some((_, settings)) = button.filter(|_| clicked.is_some()) {
            edits.apply(settings);
        }
        !response.clicked()
    }
}
