//! Naming a preset, and asking before one is replaced.

use egui::{Frame, Id, Key, Modal, RichText, Ui, vec2};
use fanwarp_dsp::Settings;
use fanwarp_file_io::Existing;

use crate::layout::Row;
use crate::model::{Presets, SaveError};
use crate::theme::{ALERT, CHANGED, CONTROL_HEIGHT, FIGURE, PADDING};
use crate::widgets::{Button, select_all, text_field};

const WIDTH: f32 = 300.0;
const BUTTON_WIDTH: f32 = 76.0;

pub(super) struct SaveDialog {
    name: String,
    /// Why the last attempt under this name did not save.
    error: Option<SaveError>,
}

impl SaveDialog {
    pub(super) fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            error: None,
        }
    }

    /// Returns whether the dialog stays open. Once the preset is saved, `saved_name` is its name.
    pub(super) fn show(
        &mut self,
        ui: &Ui,
        presets: &mut Presets,
        settings: &Settings,
        saved_name: &mut String,
    ) -> bool {
        let frame = Frame::popup(ui.style()).inner_margin(PADDING * 1.5);
        let modal = Modal::new(Id::unique("save"))
            .frame(frame)
            .show(ui.ctx(), |ui| self.form(ui));
        let (save, cancel) = modal.inner;
        if let Some(existing) = save {
            match presets.save(&self.name, settings, existing) {
                Ok(name) => {
                    *saved_name = name;
                    return false;
                }
                Err(error) => self.error = Some(error),
            }
        }
        !cancel && !modal.should_close()
    }

    /// Returns whether to replace an existing preset if the user confirmed, and whether they
    /// cancelled.
    fn form(&mut self, ui: &mut Ui) -> (Option<Existing>, bool) {
        ui.set_width(WIDTH);
        ui.spacing_mut().item_spacing.y = PADDING;
        ui.label(RichText::new("Save preset").font(FIGURE));
        let (id, rect) = (
            Id::unique("preset name"),
            ui.allocate_space(vec2(WIDTH, CONTROL_HEIGHT)).1,
        );
        if text_field(ui, id, rect, &mut self.name, "Preset name", CHANGED).changed() {
            self.error = None;
        }
        if !ui.memory(|memory| memory.has_focus(id)) {
            select_all(ui.ctx(), id, &self.name);
        }
        let (confirm, existing) = match &self.error {
            None => ("Save", Existing::Keep),
            Some(SaveError::Exists) => {
                ui.label("You already have a preset of that name. Replace it?");
                ("Replace", Existing::Replace)
            }
            Some(SaveError::Failed(reason)) => {
                ui.label(RichText::new(reason).color(ALERT));
                ("Save", Existing::Keep)
            }
        };
        let mut row = Row(ui.allocate_space(vec2(WIDTH, CONTROL_HEIGHT)).1);
        let colour = if existing == Existing::Replace {
            ALERT
        } else {
            CHANGED
        };
        let confirmed = Button::new(confirm, "")
            .lit(true, colour)
            .show(ui, row.right(BUTTON_WIDTH));
        let cancelled = Button::new("Cancel", "")
            .show(ui, row.right(BUTTON_WIDTH))
            .clicked();
        // A repeated Enter or a double click must not confirm replacing a preset.
        let clicked = confirmed.clicked() && !confirmed.double_clicked();
        let entered = ui.input(|input| input.key_pressed(Key::Enter));
        (
            clicked
                .then_some(existing)
                .or(entered.then_some(Existing::Keep)),
            cancelled,
        )
    }
}
