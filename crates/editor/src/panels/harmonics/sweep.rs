//! Dragging one harmonic's handle, or sweeping across several.

use egui::{Pos2, Rect, Response, lerp, remap};
use fanwarp_dsp::Setting;

use crate::model::{Edits, Quantity, Turn};
use crate::widgets::drag_scale;

pub(super) const COUNT: usize = Setting::HARMONICS.len();
/// A press this close to a handle grabs it without changing its value.
const GRIP: f32 = 10.0;

/// The area that the handles move in.
#[derive(Clone, Copy)]
pub(super) struct Field(pub(super) Rect);

impl Field {
    pub(super) fn y_of(self, gain_db: f32) -> f32 {
        lerp(self.0.y_range().flipped(), Setting::H1.position(gain_db))
    }

    fn gain_db_at(self, y: f32) -> f32 {
        Setting::H1.value_at(remap(y, self.0.y_range().flipped(), 0.0..=1.0))
    }

    fn column_at(self, x: f32) -> usize {
        (remap(x, self.0.x_range(), 0.0..=COUNT as f32) as usize).min(COUNT - 1)
    }
}

/// A drag under way.
#[derive(Clone, Copy, Default)]
struct Sweep {
    column: usize,
    /// The dragged height. With Shift held it moves more slowly than the pointer.
    y: f32,
    pointer: Pos2,
    /// A drag that starts vertically stays on its handle, even if the pointer leaves the column.
    holds_one: bool,
}

/// Carries on the drag that began on `column`, and returns the column that it has reached.
pub(super) fn drag(
    response: &Response,
    field: Field,
    column: usize,
    edits: &mut Edits,
) -> Option<usize> {
    let origin = response.ctx.input(|input| input.pointer.press_origin())?;
    let pointer = response.interact_pointer_pos()?;
    if !response.dragged_by(egui::PointerButton::Primary) {
        return None;
    }
    let scale = drag_scale(response);
    let before = if response.drag_started() {
        let (setting, movement) = (Setting::HARMONICS[column], pointer - origin);
        let handle_y = field.y_of(edits.get(setting));
        let is_gripped = (origin.y - handle_y).abs() <= GRIP;
        let holds_one = scale < 1.0 || (is_gripped && movement.y.abs() >= movement.x.abs());
        let y = if holds_one { handle_y } else { origin.y };
        edits.turn(
            setting,
            Turn::Drag(if holds_one {
                edits.get(setting)
            } else {
                field.gain_db_at(y)
            }),
        );
        Sweep {
            column,
            y,
            pointer: origin,
            holds_one,
        }
    } else {
        response.ctx.data(|data| data.get_temp(response.id))?
    };
    let now = Sweep {
        column: if before.holds_one {
            column
        } else {
            field.column_at(pointer.x)
        },
        y: before.y + scale * (pointer.y - before.pointer.y),
        pointer,
        ..before
    };
    // A fast drag crosses several columns between two repaints.
    let steps = now.column.abs_diff(before.column);
    for step in steps.min(1)..=steps {
        let column = if now.column < before.column {
            before.column - step
        } else {
            before.column + step
        };
        let y = if steps == 0 {
            now.y
        } else {
            lerp(before.y..=now.y, step as f32 / steps as f32)
        };
        edits.turn(Setting::HARMONICS[column], Turn::Drag(field.gain_db_at(y)));
    }
    response
        .ctx
        .data_mut(|data| data.insert_temp(response.id, now));
    Some(now.column)
}
