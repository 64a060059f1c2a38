//! Controls drawn for this editor. Each takes a rectangle and a value, and returns what the user did.

mod band;
mod button;
mod choice;
mod entry;
mod icon;
mod knob;
mod paint;
mod tabs;

pub(super) use band::band;
pub(super) use button::{Button, menu_item};
pub(super) use choice::{
    Menu, Pick, RULED_OUT, Segments, choice_grid, choice_menu, choice_segments,
};
use egui::{
    Event, Id, MouseWheelUnit, Rect, Response, RichText, Role, Sense, Ui, Vec2, WidgetInfo,
};
pub(super) use entry::{open_entry, select_all, text_field, typed_value};
pub(super) use icon::Icon;
pub(super) use knob::{KNOB_SIZE, adjust, drag_scale, knob, setting_knob};
pub(super) use paint::{arc, chip, hairline, panel, text, text_width, untitled_panel};
pub(super) use tabs::{Tab, tabs};

use super::keys::arrow_notches;
use super::theme::{CAPTION, FAINT, HEADING, MUTED};

/// A trackpad scrolls this many points for one notch of a wheel.
const POINTS_PER_NOTCH: f32 = 40.0;

/// Unlike egui's usual senses these take no keyboard focus, which would keep keys from the host.
pub(super) const CLICK: Sense = Sense::CLICK;
pub(super) const CLICK_AND_DRAG: Sense = Sense::CLICK.union(Sense::DRAG);

/// A tooltip with what a control does, and in small print how to operate it.
pub(super) fn tooltip(response: &Response, name: &str, help: &str, usage: &str) {
    response.clone().on_hover_ui(|ui| {
        ui.label(RichText::new(name).font(HEADING));
        ui.label(RichText::new(help).color(MUTED));
        if !usage.is_empty() {
            ui.label(RichText::new(usage).font(CAPTION).color(FAINT));
        }
    });
}

/// Tells screen readers a widget's name and value.
pub(super) fn announce(response: &Response, role: Role, name: &str, value: &str) {
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(value.to_owned()),
        ..WidgetInfo::labeled(role, true, name)
    });
}

/// Makes a painted figure known to screen readers, and gives it a tooltip.
pub(super) fn readout(ui: &Ui, rect: Rect, name: &str, value: &str, help: &str) {
    let response = ui.interact(rect, Id::unique(("readout", name)), Sense::hover());
    announce(&response, Role::Status, name, value);
    tooltip(&response, name, help, "");
}

/// How far the wheel has turned over a widget: to the left, and away from the user.
pub(super) fn wheel_turn(response: &Response) -> Vec2 {
    let notches = |event: &Event| match *event {
        Event::MouseWheel { unit, delta, .. } => match unit {
            MouseWheelUnit::Point => delta / POINTS_PER_NOTCH,
            MouseWheelUnit::Line | MouseWheelUnit::Page => delta,
        },
        _ => Vec2::ZERO,
    };
    if !response.hovered() {
        return Vec2::ZERO;
    }
    let sum = |events: &[Event]| events.iter().fold(Vec2::ZERO, |sum, e| sum + notches(e));
    response.ctx.input(|input| sum(&input.events))
}

/// The wheel's movement along either axis. Some systems turn the wheel sideways while Shift is
/// held.
pub(super) fn wheel_notches(response: &Response) -> f32 {
    let turn = wheel_turn(response);
    if turn.y == 0.0 { turn.x } else { turn.y }
}

/// The wheel's movement in whole notches, and the arrow keys'. A trackpad's fractions are accumulated.
fn whole_notches(response: &Response) -> f32 {
    let notches = wheel_notches(response) + arrow_notches(response);
    if notches == 0.0 {
        return 0.0;
    }
    response.ctx.data_mut(|data| {
        let saved: &mut f32 = data.get_temp_mut_or_default(response.id.with("wheel"));
        let total = *saved + notches;
        *saved = total.fract();
        total.trunc()
    })
}
