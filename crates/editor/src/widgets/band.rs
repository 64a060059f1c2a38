//! A band of frequencies: a slider with a handle for each edge, above their values.

use egui::{Align2, CursorIcon, Id, Rangef, Rect, Role, Stroke, Ui, lerp, pos2, vec2};
use fanwarp_dsp::Setting;

use super::knob::{USAGE, dragged};
use super::{CLICK, CLICK_AND_DRAG, adjust, announce, open_entry, text, tooltip, typed_value};
use crate::model::{Edits, Quantity, Turn, frequency_text};
use crate::theme::{CAPTION, CHANGED, CONTROL_RADIUS, HOVERED, MUTED, PANEL, RAISED, TEXT};

const HEIGHT: f32 = 40.0;
const LINE_HEIGHT: f32 = 14.0;
const HANDLE_RADIUS: f32 = 4.0;

/// `edges` are the lower and the upper. Neither can be dragged past the other.
pub(crate) fn band(ui: &mut Ui, rect: Rect, label: &str, edges: [Setting; 2], edits: &mut Edits) {
    let rect = Rect::from_center_size(rect.center(), vec2(rect.width(), HEIGHT));
    let (caption, rest) = rect.split_top_bottom_at_y(rect.top() + LINE_HEIGHT - 1.0);
    let (slider, values) = rest.split_top_bottom_at_y(rest.bottom() - LINE_HEIGHT - 1.0);
    let track = slider.x_range().shrink(HANDLE_RADIUS);
    let xs = edges.map(|edge| lerp(track, edge.position(edits.get(edge))));
    let (painter, y) = (ui.painter().clone(), slider.center().y);
    text(
        &painter,
        caption,
        Align2::CENTER_CENTER,
        label,
        CAPTION,
        MUTED,
    );
    painter.hline(track, y, Stroke::new(2.5, HOVERED));
    let between = Rangef::new(xs[0], xs[1]).as_positive();
    painter.hline(between, y, Stroke::new(2.5, CHANGED));

    let grips = (caption.union(slider)).split_left_right_at_x(between.center());
    // Automation or a typed value may cross the edges. Each handle then keeps the side that it is on.
    let grips = if xs[0] <= xs[1] {
        [grips.0, grips.1]
    } else {
        [grips.1, grips.0]
    };
    let fields = <[Rect; 2]>::from(values.split_left_right_at_fraction(0.5));
    for (side, edge) in edges.into_iter().enumerate() {
        let (id, hz) = (Id::unique(("band", edge.id())), edits.get(edge));
        let grip = ui.interact(grips[side], id, CLICK_AND_DRAG);
        let field =
            (ui.interact(fields[side], id.with("value"), CLICK)).on_hover_cursor(CursorIcon::Text);
        let words = frequency_text(hz);
        announce(&grip, Role::Slider, edge.name(), &words);
        announce(
            &field,
            Role::Button,
            &format!("Type {}", edge.name()),
            &words,
        );
        tooltip(&grip, edge.name(), edge.help(), USAGE);

        let radius = HANDLE_RADIUS + f32::from(grip.hovered() || grip.dragged());
        painter.circle(pos2(xs[side], y), radius, TEXT, Stroke::new(1.0, PANEL));
        if field.hovered() {
            painter.rect_filled(fields[side], CONTROL_RADIUS, RAISED);
        }
        let ink = if hz == edge.default_value() {
            TEXT
        } else {
            CHANGED
        };
        let align = [Align2::LEFT_CENTER, Align2::RIGHT_CENTER][side];
        text(&painter, fields[side], align, &short(&words), CAPTION, ink);

        let turn = (typed_value(ui, id, values.expand(3.0), edge).map(Turn::Jump))
            .or_else(|| dragged(&grip, edge, hz, track.span()))
            .or_else(|| adjust(&grip, edge, hz))
            .or_else(|| adjust(&field, edge, hz).filter(|_| !field.clicked()));
        let stopped = |hz| [f32::min, f32::max][side](hz, edits.get(edges[1 - side]));
        match turn {
            Some(Turn::Drag(hz)) => edits.turn(edge, Turn::Drag(stopped(hz))),
            Some(Turn::Step(hz)) => edits.turn(edge, Turn::Step(stopped(hz))),
            Some(jump) => edits.turn(edge, jump),
            None => {}
        }
        if field.clicked() || grip.secondary_clicked() {
            open_entry(ui.ctx(), id, edge, hz);
        }
    }
}

/// As an equaliser's axis is marked: `2.50k`.
fn short(frequency: &str) -> String {
    frequency.replace(" kHz", "k")
}
