//! The standalone program's choice of source, and its mute.

use egui::{Popup, Ui};

use crate::controls::Controls;
use crate::editor::layout::Row;
use crate::editor::theme::{ALERT, CONTROL_HEIGHT, GAP};
use crate::editor::widgets::{Button, Icon, menu_item};

pub(super) fn source(ui: &Ui, mut row: Row, controls: &Controls) {
    let (is_muted, has_output) = (controls.muted(), controls.has_output());
    let help = if has_output {
        "Silences the output. Wear headphones before you unmute a microphone."
    } else {
        "There is no sound output on this computer."
    };
    let icon = if is_muted || !has_output {
        Icon::Muted
    } else {
        Icon::Speaker
    };
    let mute = Button::new("Mute", help)
        .only_icon(icon)
        .lit(is_muted, ALERT)
        .enabled(has_output);
    if mute.show(ui, row.right(CONTROL_HEIGHT + GAP)).clicked() {
        controls.set_muted(!is_muted);
    }
    let button =
        Button::new("Source", "What Fanwarp listens to.").label(controls.label(controls.source()));
    Popup::menu(&button.opens_menu().show(ui, row.0))
        .gap(GAP / 2.0)
        .show(|ui| {
            for source in controls.sources() {
                if menu_item(
                    ui,
                    row.0.width(),
                    controls.label(source),
                    "",
                    source == controls.source(),
                )
                .clicked()
                {
                    controls.select(source);
                }
            }
        });
}
