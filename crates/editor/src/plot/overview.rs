//! A minimap of a frozen picture's notes, with a draggable box that moves the view.

use egui::emath::GuiRounding;
use egui::{CursorIcon, Id, Rangef, Rect, Role, Stroke, StrokeKind, Ui, remap, remap_clamp};

use super::Scroll;
use crate::model::History;
use crate::theme::{CONTROL_RADIUS, MEASURED, MUTED, TEXT, WELL};
use crate::widgets::{CLICK_AND_DRAG, announce, tooltip};

/// Wide enough to drag.
const MIN_FRAME_WIDTH: f32 = 8.0;
/// The notes are spread over at least an octave.
const MIN_OCTAVES: f32 = 1.0;

pub(crate) fn overview(ui: &Ui, rect: Rect, scroll: &mut Scroll, live: &History) {
    let response = ui.interact(rect, Id::unique("overview"), CLICK_AND_DRAG);
    let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    let (whole_s, span_s) = (scroll.whole_s(live), scroll.span_s());
    let length_s = (whole_s.end - whole_s.start) as f32;
    if length_s <= 0.0 {
        return;
    }
    let room = rect.shrink(4.0);
    let x_of = |time_s: f64| {
        remap_clamp(
            (time_s - whole_s.start) as f32,
            0.0..=length_s,
            room.x_range(),
        )
    };
    let viewed = Rangef::new(x_of(span_s.start), x_of(span_s.end));
    if let Some(pointer) = response.interact_pointer_pos() {
        scroll.shift((pointer.x - viewed.center()) / viewed.span());
    }

    let painter = ui.painter();
    painter.rect_filled(rect, CONTROL_RADIUS, WELL);
    let notes = || scroll.history(live).notes.over(whole_s.clone());
    let octaves = notes().map(|note| note.centre_hz.log2());
    let sung = octaves.fold(Rangef::NOTHING, |sung, octave| {
        Rangef::new(sung.min.min(octave), sung.max.max(octave))
    });
    let sung = sung.expand(0.5 * (MIN_OCTAVES - sung.span()).max(0.0));
    for note in notes() {
        let y = remap(note.centre_hz.log2(), sung, room.y_range().flipped());
        let (left, right) = (x_of(note.start_s), x_of(note.end_s));
        let dash = Rect::from_x_y_ranges(left..=right.max(left + 1.0), y - 0.75..=y + 0.75);
        painter.rect_filled(dash, 0, MEASURED.gamma_multiply(0.8));
    }
    let frame = viewed.expand(0.5 * (MIN_FRAME_WIDTH - viewed.span()).max(4.0));
    let is_held = response.hovered() || response.dragged();
    painter.rect(
        Rect::from_x_y_ranges(frame, rect.y_range().shrink(1.0)).round_ui(),
        CONTROL_RADIUS - 2,
        TEXT.gamma_multiply(0.1),
        Stroke::new(1.0, if is_held { TEXT } else { MUTED }),
        StrokeKind::Inside,
    );
    let back_s = (whole_s.end - span_s.end).max(0.0);
    let place = format!("{back_s:.0} s before the end of {length_s:.0} s");
    announce(&response, Role::ScrollBar, "Overview", &place);
    let help = "The notes of the last five minutes. Click or drag to look back.";
    tooltip(&response, "Overview", help, "");
}
