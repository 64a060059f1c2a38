//! Strokes and text that many widgets share.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, FontId, Painter, Pos2, Rangef, Rect, Stroke, Ui, Vec2, pos2, vec2};

use crate::theme::{
    CONTROL_HEIGHT, CONTROL_RADIUS, GAP, HEADING, PADDING, PANEL, PANEL_RADIUS, TEXT, WELL,
};

/// Draws one line of text within `rect`, ending in an ellipsis if it does not fit.
pub(crate) fn text(
    painter: &Painter,
    rect: Rect,
    align: Align2,
    text: &str,
    font: FontId,
    colour: Color32,
) -> Rect {
    let mut job = LayoutJob::simple_singleline(text.to_owned(), font, colour);
    job.wrap = TextWrapping::truncate_at_width(rect.width().ceil());
    let galley = painter.layout_job(job);
    let placed = align.align_size_within_rect(galley.size(), rect);
    painter.galley(placed.min, galley, colour);
    placed
}

pub(crate) fn text_width(ui: &Ui, text: &str, font: FontId) -> f32 {
    ui.painter()
        .layout_no_wrap(text.to_owned(), font, TEXT)
        .size()
        .x
        .ceil()
}

/// Small text on a dark background, readable over a picture. It is moved to stay within `bounds`.
pub(crate) fn chip(
    painter: &Painter,
    bounds: Rect,
    (anchor, align): (Pos2, Align2),
    text: &str,
    font: FontId,
    colour: Color32,
) {
    let margin = vec2(6.0, 3.0);
    let galley = painter.layout_no_wrap(text.to_owned(), font, colour);
    let size = galley.size() + 2.0 * margin;
    let min = align
        .anchor_size(anchor, size)
        .min
        .min(bounds.max - size)
        .max(bounds.min);
    painter.rect_filled(
        Rect::from_min_size(min, size),
        CONTROL_RADIUS,
        WELL.gamma_multiply(0.92),
    );
    painter.galley(min + margin, galley, colour);
}

/// Draws a panel, and returns its title row and the space below that.
pub(crate) fn untitled_panel(ui: &Ui, rect: Rect) -> (Rect, Rect) {
    ui.painter().rect_filled(rect, PANEL_RADIUS, PANEL);
    let inner = rect.shrink2(vec2(PADDING, GAP));
    let (row, body) = inner.split_top_bottom_at_y(inner.top() + CONTROL_HEIGHT);
    (row, body.with_min_y(body.top() + GAP / 2.0))
}

/// Draws a panel with a title. Returns the rest of the title row, and the space below it.
pub(crate) fn panel(ui: &Ui, rect: Rect, title: &str) -> (Rect, Rect) {
    let (row, body) = untitled_panel(ui, rect);
    let title = text(ui.painter(), row, Align2::LEFT_CENTER, title, HEADING, TEXT);
    (row.with_min_x(title.right() + PADDING), body)
}

/// A horizontal line one pixel thick, whatever the scale.
pub(crate) fn hairline(painter: &Painter, x: Rangef, y: f32, colour: Color32) {
    let stroke = Stroke::new(painter.pixels_per_point().recip(), colour);
    painter.hline(x, painter.round_to_pixel_center(y), stroke);
}

/// An arc between two angles, in radians clockwise from straight up.
pub(crate) fn arc(painter: &Painter, centre: Pos2, radius: f32, angles: [f32; 2], stroke: Stroke) {
    let [from, to] = angles;
    let segments = ((to - from).abs() * radius.sqrt() * 1.5).ceil() as usize;
    let point = |step: usize| {
        let direction = Vec2::angled(from + (to - from) * step as f32 / segments as f32);
        pos2(
            centre.x + radius * direction.y,
            centre.y - radius * direction.x,
        )
    };
    if segments > 0 {
        painter.line((0..=segments).map(point).collect(), stroke);
    }
}
