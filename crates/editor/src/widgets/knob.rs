//! A knob, with its name and value beside it.

use std::f32::consts::PI;

use egui::{Align2, CursorIcon, Id, Painter, Pos2, Rect, Response, Role, Stroke, Ui, Vec2, vec2};
use fanwarp_dsp::Setting;

use super::{
    CLICK, CLICK_AND_DRAG, announce, arc, open_entry, text, text_width, tooltip, typed_value,
    whole_notches,
};
use crate::keys::focusable;
use crate::model::{Edits, Quantity, Turn};
use crate::theme::{
    BODY, CAPTION, CHANGED, CONTROL_HEIGHT, CONTROL_RADIUS, GAP, HOVERED, MUTED, RAISED, TEXT, WELL,
};

/// The room that a knob with a long name needs.
pub(crate) const KNOB_SIZE: Vec2 = vec2(124.0, 44.0);
/// The drag distance for the whole range, in points.
const TRAVEL: f32 = 220.0;
/// The drag sensitivity with Shift held.
const FINE: f32 = 0.1;
const SWEEP: f32 = 1.5 * PI;
pub(super) const USAGE: &str = "Drag or scroll, with Shift for fine steps. Double-click resets. \
                        Click the value to type one.";

struct Parts {
    centre: Pos2,
    radius: f32,
    label_rect: Rect,
    value_rect: Rect,
}

impl Parts {
    /// The label is above the value, or before it if `rect` is no higher than a button.
    fn new(ui: &Ui, rect: Rect, label: &str) -> Self {
        let is_one_line = rect.height() <= CONTROL_HEIGHT;
        let radius = 0.5 * rect.height() - if is_one_line { 2.0 } else { 4.0 };
        let centre = rect.left_center() + vec2(radius + 1.0, 0.0);
        let words = rect.with_min_x(centre.x + radius + GAP - 1.0);
        let (label_rect, value_rect) = if is_one_line {
            let words = words.with_min_x(words.left() - 2.0).shrink2(vec2(0.0, 3.0));
            let gap = if label.is_empty() { 0.0 } else { 5.0 };
            words.split_left_right_at_x(words.left() + text_width(ui, label, CAPTION) + gap)
        } else {
            let words = words
                .with_min_y(centre.y - 15.0)
                .with_max_y(centre.y + 17.0);
            words.split_top_bottom_at_y(centre.y - 1.0)
        };
        Self {
            centre,
            radius,
            label_rect,
            value_rect,
        }
    }
}

pub(crate) fn setting_knob(
    ui: &mut Ui,
    rect: Rect,
    label: &str,
    setting: Setting,
    edits: &mut Edits,
) {
    if let Some(turn) = knob(ui, rect, label, setting, edits.get(setting)) {
        edits.turn(setting, turn);
    }
}

pub(crate) fn knob(
    ui: &mut Ui,
    rect: Rect,
    label: &str,
    quantity: impl Quantity,
    value: f32,
) -> Option<Turn> {
    let id = Id::unique(("knob", quantity.name()));
    let Parts {
        centre,
        radius,
        label_rect,
        value_rect,
    } = Parts::new(ui, rect, label);
    let field_rect = value_rect
        .with_min_x(value_rect.left() - 4.0)
        .with_max_x(rect.right() - 2.0);

    let response = ui.interact(rect, id, focusable(ui, CLICK_AND_DRAG));
    let field = ui
        .interact(field_rect, id.with("value"), CLICK)
        .on_hover_cursor(CursorIcon::Text);
    let turn = dragged(&response, quantity, value, TRAVEL)
        .or_else(|| adjust(&response, quantity, value))
        .or_else(|| adjust(&field, quantity, value).filter(|_| !field.clicked()));
    let value = turn.map_or(value, Turn::value);
    let value_text = quantity.text(value);
    announce(&response, Role::Slider, quantity.name(), &value_text);
    announce(
        &field,
        Role::Button,
        &format!("Type {}", quantity.name()),
        &value_text,
    );
    tooltip(&response, quantity.name(), quantity.help(), USAGE);

    let painter = ui.painter();
    let origin = if quantity.is_pan() {
        0.0
    } else {
        quantity.default_value()
    };
    let positions = [origin, value].map(|value| quantity.position(value));
    paint_dial(
        painter,
        centre,
        radius,
        positions,
        response.hovered() || response.dragged(),
    );
    if field.hovered() {
        painter.rect_filled(field_rect, CONTROL_RADIUS, RAISED);
    }
    let ink = if value == quantity.default_value() {
        TEXT
    } else {
        CHANGED
    };
    text(
        painter,
        label_rect,
        Align2::LEFT_CENTER,
        label,
        CAPTION,
        MUTED,
    );
    let (number, unit) = value_text.split_once(' ').unwrap_or((&value_text, ""));
    let number = text(painter, value_rect, Align2::LEFT_CENTER, number, BODY, ink);
    let unit_rect = value_rect
        .with_min_x(number.right() + 3.0)
        .with_max_y(number.bottom() - 1.0);
    text(
        painter,
        unit_rect,
        Align2::LEFT_BOTTOM,
        unit,
        CAPTION,
        MUTED,
    );

    let typed = typed_value(ui, id, field_rect, quantity).map(Turn::Jump);
    if field.clicked() || response.secondary_clicked() {
        open_entry(ui.ctx(), id, quantity, value);
    }
    typed.or(turn)
}

/// What a double click and the wheel do to any control.
pub(crate) fn adjust(response: &Response, quantity: impl Quantity, value: f32) -> Option<Turn> {
    if response.double_clicked() {
        return Some(Turn::Jump(quantity.default_value()));
    }
    let notches = whole_notches(response);
    (notches != 0.0).then(|| Turn::Step(quantity.stepped(value, notches, is_fine(response))))
}

fn is_fine(response: &Response) -> bool {
    response.ctx.input(|input| input.modifiers.shift)
}

/// The drag sensitivity: 1, or less with Shift held.
pub(crate) fn drag_scale(response: &Response) -> f32 {
    if is_fine(response) { FINE } else { 1.0 }
}

/// Accumulates the unrounded position, since rounding the value would swallow a slow drag.
/// `full_travel` is the distance for the whole range.
pub(super) fn dragged(
    response: &Response,
    quantity: impl Quantity,
    value: f32,
    full_travel: f32,
) -> Option<Turn> {
    if !response.dragged_by(egui::PointerButton::Primary) {
        return None;
    }
    let movement = response.drag_delta();
    let travel = (movement.x - movement.y) * drag_scale(response) / full_travel;
    let started = response.drag_started();
    let position = response.ctx.data_mut(|data| {
        let position: &mut f32 = data.get_temp_mut_or_default(response.id);
        let from = if started {
            quantity.position(value)
        } else {
            *position
        };
        *position = (from + travel).clamp(0.0, 1.0);
        *position
    });
    (travel != 0.0).then(|| Turn::Drag(quantity.dragged_to(position, is_fine(response))))
}

/// The ring is lit from the first position to the second, where the pointer is.
fn paint_dial(painter: &Painter, centre: Pos2, radius: f32, positions: [f32; 2], active: bool) {
    let angles = positions.map(|position| SWEEP * (position - 0.5));
    let ring = radius - 1.0;
    arc(
        painter,
        centre,
        ring,
        [-SWEEP / 2.0, SWEEP / 2.0],
        Stroke::new(2.5, HOVERED),
    );
    arc(painter, centre, ring, angles, Stroke::new(2.5, CHANGED));
    let cap = (radius - 5.0).max(0.58 * radius);
    painter.circle_filled(centre + vec2(0.0, 1.0), cap + 1.0, WELL);
    painter.circle(
        centre,
        cap,
        if active { HOVERED } else { RAISED },
        Stroke::new(1.0, HOVERED),
    );
    let pointer = Vec2::angled(angles[1] - PI / 2.0) * cap;
    painter.line_segment(
        [centre + 0.3 * pointer, centre + 0.95 * pointer],
        Stroke::new(2.0, TEXT),
    );
}
