//! Stepping through the presets, and their menu.

use egui::{Popup, Rect, ScrollArea, Ui, vec2};

use super::save::SaveDialog;
use crate::model::{Edits, Presets};
use crate::theme::{CONTROL_HEIGHT, CONTROL_RADIUS, GAP, RAISED};
use crate::widgets::{Button, Icon, menu_item, tooltip};

const MENU_WIDTH: f32 = 220.0;
/// Fits the smallest window.
const MENU_HEIGHT: f32 = 430.0;

pub(crate) struct PresetBar {
    presets: Presets,
    saving: Option<SaveDialog>,
}

impl PresetBar {
    pub(crate) fn new(presets: Presets) -> Self {
        Self {
            presets,
            saving: None,
        }
    }

    /// `last_name` is that of the preset that was last loaded or saved.
    pub(super) fn show(&mut self, ui: &Ui, rect: Rect, last_name: &mut String, edits: &mut Edits) {
        ui.painter().rect_filled(rect, CONTROL_RADIUS, RAISED);
        let (current, is_edited) = self.presets.current(edits.settings(), last_name);
        let count = self.presets.all().len();
        let step = |name, icon, rect| {
            Button::new(name, "")
                .only_icon(icon)
                .flat()
                .show(ui, rect)
                .clicked()
        };
        let middle = rect.shrink2(vec2(CONTROL_HEIGHT, 0.0));
        let previous = step(
            "Previous preset",
            Icon::Previous,
            rect.with_max_x(middle.left()),
        );
        let next = step("Next preset", Icon::Next, rect.with_min_x(middle.right()));
        let mut picked =
            (previous || next).then(|| (current + if next { 1 } else { count - 1 }) % count);

        let mark = if is_edited { " *" } else { "" };
        let label = format!("{}{mark}", self.presets.all()[current].name());
        let help = "Loads or saves a preset. A star means that it has been changed since.";
        let response = Button::new("Presets", help).label(&label).show(ui, middle);
        if response.clicked() {
            self.presets.reload();
        }
        Popup::menu(&response)
            .gap(GAP / 2.0)
            .show(|ui| picked = self.menu(ui, current));
        if let Some(preset) = picked.and_then(|place| self.presets.all().get(place)) {
            edits.apply(&preset.applied_to(edits.settings()));
            preset.name().clone_into(last_name);
        }
        self.saving
            .take_if(|dialog| !dialog.show(ui, &mut self.presets, edits.settings(), last_name));
    }

    fn menu(&mut self, ui: &mut Ui, current: usize) -> Option<usize> {
        let mut picked = None;
        ui.set_width(MENU_WIDTH);
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical()
            .max_height(MENU_HEIGHT)
            .min_scrolled_height(MENU_HEIGHT)
            .show(ui, |ui| {
                for (place, preset) in self.presets.all().iter().enumerate() {
                    if place == self.presets.built_in_count() {
                        ui.separator();
                    }
                    let item = menu_item(ui, MENU_WIDTH, preset.name(), "", place == current);
                    if !preset.description().is_empty() {
                        tooltip(&item, preset.name(), preset.description(), "");
                    }
                    picked = picked.or(item.clicked().then_some(place));
                }
                for error in self.presets.errors() {
                    let item = menu_item(ui, MENU_WIDTH, "", "A file could not be read", false);
                    tooltip(&item, "Not a preset", &error.to_string(), "");
                }
            });
        ui.separator();
        if menu_item(ui, MENU_WIDTH, "Save as…", "", false).clicked() {
            let own = self
                .presets
                .all()
                .get(current)
                .filter(|_| current >= self.presets.built_in_count());
            self.saving = Some(SaveDialog::new(own.map_or("", |preset| preset.name())));
        }
        picked
    }
}
