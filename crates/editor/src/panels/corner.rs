//! The corner that resizes the window, for hosts whose own frame does not.

use egui::{CursorIcon, Id, Rect, Role, Sense, Stroke, Ui, Vec2, ViewportCommand, vec2};

use crate::state::{MAX_SIZE, MIN_SIZE};
use crate::theme::{FAINT, TEXT};
use crate::widgets::announce;

const SIDE: f32 = 16.0;

pub(crate) fn resize_corner(ui: &Ui, window: Rect) {
    let rect = Rect::from_min_max(window.max - Vec2::splat(SIDE), window.max);
    let response = ui.interact(rect, Id::unique("corner"), Sense::DRAG);
    let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
    announce(&response, Role::Splitter, "Resize", "");
    if let Some(pointer) = response
        .interact_pointer_pos()
        .filter(|_| response.drag_delta() != Vec2::ZERO)
    {
        let size =
            (pointer.to_vec2() + Vec2::splat(SIDE / 2.0)).clamp(MIN_SIZE.into(), MAX_SIZE.into());
        ui.ctx()
            .send_viewport_cmd(ViewportCommand::InnerSize(size.round()));
    }
    let stroke = Stroke::new(1.0, if response.hovered() { TEXT } else { FAINT });
    let tip = window.max - Vec2::splat(2.0);
    for length in [4.0, 8.0] {
        ui.painter()
            .line_segment([tip - vec2(length, 0.0), tip - vec2(0.0, length)], stroke);
    }
}
