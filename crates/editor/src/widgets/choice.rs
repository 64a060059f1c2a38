//! Controls for a choice: a segmented control, and a menu.

use egui::{Align2, Id, Popup, Rect, Response, Role, Ui, WidgetInfo};
use fanwarp_dsp::Setting;
use fanwarp_dsp::settings::Kind;

use super::{Button, CLICK, menu_item, text, text_width, tooltip, whole_notches};
use crate::keys::{focusable, is_standalone};
use crate::model::{Edits, Turn};
use crate::theme::{BODY, CHANGED, CONTROL_RADIUS, DIMMED, GAP, HOVERED, MUTED, RAISED, TEXT};

/// Between the background of a row of segments and the chosen one.
const INSET: f32 = 2.0;
const MIN_MENU_WIDTH: f32 = 120.0;
/// The tooltip of what Low Latency rules out.
pub(crate) const RULED_OUT: &str = "Under Low Latency the sound leaves before its harmonics are measured, so the dimmed controls have no effect.";

/// Options side by side. The first field of each is its label, the second what it does.
pub(crate) struct Segments<'a> {
    pub(crate) name: &'a str,
    pub(crate) options: &'a [(&'a str, &'a str)],
    pub(crate) chosen: usize,
    pub(crate) default: usize,
    /// Whether options other than the default are drawn in the warning colour.
    pub(crate) warns: bool,
}

impl Segments<'_> {
    pub(crate) fn width(&self, ui: &Ui) -> f32 {
        let widths = self
            .options
            .iter()
            .map(|(label, _)| text_width(ui, label, BODY) + 2.0 * GAP);
        widths.sum::<f32>() + 2.0 * INSET
    }

    /// Returns the option that the user changed to.
    pub(crate) fn show(&self, ui: &Ui, rect: Rect) -> Option<usize> {
        self.show_dimming(ui, rect, |_| false)
    }

    fn show_dimming(
        &self,
        ui: &Ui,
        rect: Rect,
        is_dimmed: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        ui.painter()
            .rect_filled(rect, CONTROL_RADIUS, RAISED.gamma_multiply(0.7));
        let spare = (rect.width() - self.width(ui)) / self.options.len() as f32;
        let (mut rest, mut picked) = (rect.shrink(INSET), None);
        for (index, &(label, help)) in self.options.iter().enumerate() {
            let width = text_width(ui, label, BODY) + 2.0 * GAP + spare;
            let segment;
            (segment, rest) = rest.split_left_right_at_x(rest.left() + width);
            let response = ui.interact(
                segment,
                Id::unique((self.name, index)),
                focusable(ui, CLICK),
            );
            let is_chosen = index == self.chosen;
            response.widget_info(|| {
                let name = format!("{}: {label}", self.name);
                WidgetInfo::selected(Role::RadioButton, true, is_chosen, name)
            });
            tooltip(&response, self.name, help, "");
            let (background, ink) = match is_chosen {
                true if self.warns && index != self.default => {
                    (Some(CHANGED.gamma_multiply(0.2)), CHANGED)
                }
                true => (Some(HOVERED), TEXT),
                false => (None, if response.hovered() { TEXT } else { MUTED }),
            };
            let ink = ink.gamma_multiply(if is_dimmed(index) { DIMMED } else { 1.0 });
            if let Some(background) = background {
                ui.painter()
                    .rect_filled(segment, CONTROL_RADIUS - 1, background);
            }
            text(
                ui.painter(),
                segment,
                Align2::CENTER_CENTER,
                label,
                BODY,
                ink,
            );
            picked = picked.or(self.pick(&response, index));
        }
        picked.filter(|&index| index != self.chosen)
    }

    fn pick(&self, response: &Response, index: usize) -> Option<usize> {
        if !response.clicked() {
            return wheeled(response, self.chosen, self.options.len());
        }
        // A double click resets, unless its first click chose this option.
        let was_chosen = response.ctx.data_mut(|data| {
            std::mem::replace(
                data.get_temp_mut_or_default(response.id),
                index == self.chosen,
            )
        });
        Some(if response.double_clicked() && was_chosen {
            self.default
        } else {
            index
        })
    }
}

/// A choice that is not a plugin setting: each option's value, label and tooltip. The first is the
/// default.
pub(crate) struct Pick<T: 'static> {
    pub(crate) name: &'static str,
    pub(crate) options: &'static [(T, &'static str, &'static str)],
}

impl<T: Copy + PartialEq> Pick<T> {
    /// Shows the options side by side, in the rectangle that `place` gives for their width.
    pub(crate) fn show(&self, ui: &Ui, value: &mut T, place: impl FnOnce(f32) -> Rect) {
        let options = self.options.iter();
        let segments = Segments {
            name: self.name,
            options: &Vec::from_iter(options.clone().map(|&(_, label, help)| (label, help))),
            chosen: (options.clone().position(|option| option.0 == *value)).unwrap_or(0),
            default: 0,
            warns: false,
        };
        if let Some(index) = segments.show(ui, place(segments.width(ui))) {
            *value = self.options[index].0;
        }
    }
}

/// A setting's options side by side, in the rectangle that `place` gives for their width.
pub(crate) fn choice_segments(
    ui: &Ui,
    setting: Setting,
    edits: &mut Edits,
    place: impl FnOnce(f32) -> Rect,
) {
    let is_dimmed = |index| is_ruled_out(setting, index, edits);
    let option = |(index, name)| {
        (
            name,
            if is_dimmed(index) {
                RULED_OUT
            } else {
                setting.help()
            },
        )
    };
    let options = Vec::from_iter(option_names(setting).enumerate().map(option));
    let segments = Segments {
        name: setting.name(),
        options: &options,
        chosen: edits.get(setting) as usize,
        default: setting.default_value() as usize,
        warns: warns(setting),
    };
    if let Some(index) = segments.show_dimming(ui, place(segments.width(ui)), is_dimmed) {
        edits.turn(setting, Turn::Jump(index as f32));
    }
}

/// A setting's options in a menu, each followed by its `detail`.
pub(crate) fn choice_menu(
    ui: &Ui,
    rect: Rect,
    setting: Setting,
    edits: &mut Edits,
    detail: impl Fn(usize) -> String,
) {
    let rows = (0..option_names(setting).count()).map(|index| vec![index]);
    choice_grid(ui, rect, setting, edits, detail, rows);
}

/// The same, with these options side by side in each row of the menu.
pub(crate) fn choice_grid(
    ui: &Ui,
    rect: Rect,
    setting: Setting,
    edits: &mut Edits,
    detail: impl Fn(usize) -> String,
    rows: impl Iterator<Item = Vec<usize>>,
) {
    let option = |(index, name)| match is_ruled_out(setting, index, edits) {
        true => (name, "no effect".to_owned()),
        false => (name, detail(index)),
    };
    let menu = Menu {
        setting,
        options: &Vec::from_iter(option_names(setting).enumerate().map(option)),
        chosen: edits.get(setting) as usize,
        default: setting.default_value() as usize,
    };
    if let Some(index) = menu.show(ui, rect, rows) {
        edits.turn(setting, Turn::Jump(index as f32));
    }
}

/// Options in a menu. The first field of each is its label, the second a detail after it.
pub(crate) struct Menu<'a> {
    /// Gives the name and the tooltip.
    pub(crate) setting: Setting,
    pub(crate) options: &'a [(&'a str, String)],
    pub(crate) chosen: usize,
    pub(crate) default: usize,
}

impl Menu<'_> {
    /// Each of `rows` lists the options that stand side by side. Returns the one that was picked.
    pub(crate) fn show(
        &self,
        ui: &Ui,
        rect: Rect,
        rows: impl Iterator<Item = Vec<usize>>,
    ) -> Option<usize> {
        let (label, detail) = &self.options[self.chosen];
        let response = Button::new(self.setting.name(), self.setting.help())
            .label(label)
            .detail(detail)
            .lit(warns(self.setting) && self.chosen != self.default, CHANGED)
            .opens_menu()
            .show(ui, rect);
        // The standalone program has no MIDI input. A preset may still have chosen it.
        let is_midi = |index: usize| self.setting.encode(index as f32) == "midi";
        let is_offered =
            |&index: &usize| index == self.chosen || !is_standalone(ui) || !is_midi(index);
        let offered = Vec::from_iter((0..self.options.len()).filter(is_offered));
        let place = offered.partition_point(|&index| index < self.chosen);
        let mut picked = wheeled(&response, place, offered.len()).map(|place| offered[place]);
        Popup::menu(&response).gap(GAP / 2.0).show(|ui| {
            let width = rect.width().max(MIN_MENU_WIDTH);
            for row in rows {
                ui.horizontal(|ui| {
                    for index in row.into_iter().filter(is_offered) {
                        let (label, detail) = &self.options[index];
                        let item = menu_item(ui, width, label, detail, index == self.chosen);
                        picked = item.clicked().then_some(index).or(picked);
                    }
                });
            }
        });
        response.double_clicked().then_some(self.default).or(picked)
    }
}

fn is_ruled_out(setting: Setting, index: usize, edits: &Edits) -> bool {
    (edits.settings().with(setting, index as f32)).rules_out(setting)
}

/// Whether a setting is highlighted when off its default, since it is confusing if left on by
/// mistake.
fn warns(setting: Setting) -> bool {
    matches!(setting, Setting::Listen | Setting::MidiOut)
}

fn option_names(setting: Setting) -> impl Iterator<Item = &'static str> {
    let choices = match setting.kind() {
        Kind::Choice(choices) => choices,
        _ => &[],
    };
    choices.iter().map(|choice| choice.name)
}

/// As in a list, the wheel turned towards the user moves on to the next option.
fn wheeled(response: &Response, chosen: usize, count: usize) -> Option<usize> {
    let notches = whole_notches(response) as isize;
    (notches != 0).then(|| chosen.saturating_add_signed(-notches).min(count - 1))
}
