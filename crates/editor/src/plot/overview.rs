//! A minimap of the notes, with a draggable box that moves the view.

use std::ops::Range;

use egui::emath::GuiRounding;
use egui::{
    Color32, CursorIcon, Id, Mesh, Rangef, Rect, Response, Role, Stroke, StrokeKind, Ui,
    remap_clamp,
};
use fanwarp_dsp::Note;

use super::Scroll;
use super::eased::usual_range;
use crate::model::History;
use crate::theme::{CONTROL_RADIUS, MEASURED, MUTED, TEXT, WELL};
use crate::widgets::{CLICK_AND_DRAG, announce, tooltip};

/// Wide enough to drag.
const MIN_FRAME_WIDTH: f32 = 8.0;
/// The notes are spread over at least an octave.
const MIN_OCTAVES: f32 = 1.0;

pub(crate) fn overview(ui: &Ui, rect: Rect, scroll: &mut Scroll, live: &History) {
    let (whole_s, span_s) = (scroll.whole_s(live), scroll.span_s());
    let notes = Vec::from_iter(scroll.history(live).notes.over(whole_s.clone()).copied());
    let dashes = notes.iter().map(|note| (note, MEASURED));
    let (response, fraction) = minimap(ui, rect, [&whole_s, &span_s], dashes);
    scroll.shift(fraction);
    let (back_s, length_s) = (whole_s.end - span_s.end, whole_s.end - whole_s.start);
    let place = format!("{:.0} s before the end of {length_s:.0} s", back_s.max(0.0));
    announce(&response, Role::ScrollBar, "Overview", &place);
    let help = "The notes of the last five minutes. Click or drag to look back.";
    tooltip(&response, "Overview", help, "");
}

/// Draws `notes` over `whole_s`, and the box around `span_s`. Returns how far the user moves the
/// box, as a fraction of its width.
pub(super) fn minimap<'a>(
    ui: &Ui,
    rect: Rect,
    [whole_s, span_s]: [&Range<f64>; 2],
    notes: impl Iterator<Item = (&'a Note, Color32)> + Clone,
) -> (Response, f32) {
    let response = ui.interact(rect, Id::unique("overview"), CLICK_AND_DRAG);
    let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    let length_s = (whole_s.end - whole_s.start) as f32;
    if length_s <= 0.0 {
        return (response, 0.0);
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
    let pointer = response
        .interact_pointer_pos()
        .filter(|_| viewed.span() > 0.0);
    let fraction = pointer.map(|pointer| (pointer.x - viewed.center()) / viewed.span());

    let painter = ui.painter();
    painter.rect_filled(rect, CONTROL_RADIUS, WELL);
    let octaves = notes.clone().map(|(note, _)| note.centre_hz.log2());
    let sung = usual_range(octaves).unwrap_or(Rangef::NOTHING);
    let sung = sung.expand(0.5 * (MIN_OCTAVES - sung.span()).max(0.0));
    let mut mesh = Mesh::default();
    for (note, colour) in notes {
        let y = remap_clamp(note.centre_hz.log2(), sung, room.y_range().flipped());
        let (left, right) = (x_of(note.start_s), x_of(note.end_s));
        let dash = Rect::from_x_y_ranges(left..=right.max(left + 1.0), y - 0.75..=y + 0.75);
        mesh.add_colored_rect(dash, colour.gamma_multiply(0.8));
    }
    painter.add(mesh);
    let frame = viewed.expand(0.5 * (MIN_FRAME_WIDTH - viewed.span()).max(4.0));
    let is_held = response.hovered() || response.dragged();
    painter.rect(
        Rect::from_x_y_ranges(frame, rect.y_range().shrink(1.0)).round_ui(),
        CONTROL_RADIUS - 2,
        TEXT.gamma_multiply(0.1),
        Stroke::new(1.0, if is_held { TEXT } else { MUTED }),
        StrokeKind::Inside,
    );
    (response, fraction.unwrap_or(0.0))
}
