//! The menu of sound devices, and of the input's channels.

use std::iter;

use egui::{Popup, Rect, RichText, ScrollArea, Ui};

use crate::controls::{Controls, Device, DeviceMenu, Direction, Playback, Request};
use crate::theme::{ALERT, CAPTION, GAP, MUTED};
use crate::widgets::{Button, menu_item};

/// Drivers give long names, which differ at their ends.
const WIDTH: f32 = 360.0;
/// Fits the smallest window, above the bar and a page of controls.
const MAX_HEIGHT: f32 = 290.0;

pub(super) fn devices_menu(ui: &Ui, rect: Rect, playback: &Playback, controls: &Controls) {
    let is_missing = playback.input.is_missing || playback.output.is_missing;
    let (label, help) = if is_missing {
        ("Devices !", "A chosen device cannot be used at present.")
    } else {
        ("Devices", "The microphone, its socket, and the output.")
    };
    let button = Button::new("Devices", help).label(label).flat();
    let response = button.lit(is_missing, ALERT).show(ui, rect);
    if response.clicked() {
        for direction in [Direction::Input, Direction::Output] {
            controls.request(Request::ListDevices(direction));
        }
    }
    Popup::menu(&response).gap(GAP / 2.0).show(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        // The lists may come after the menu has opened, which must then grow.
        let area = ScrollArea::vertical()
            .max_height(MAX_HEIGHT)
            .min_scrolled_height(MAX_HEIGHT);
        area.show(ui, |ui| {
            // Another input would end the take.
            if playback.recorded_s.is_none() {
                devices(ui, Direction::Input, &playback.input, controls);
                channels(ui, playback, controls);
            }
            devices(ui, Direction::Output, &playback.output, controls);
        });
    });
}

fn devices(ui: &mut Ui, direction: Direction, menu: &DeviceMenu, controls: &Controls) {
    let (title, default) = match direction {
        Direction::Input => ("Listen to", "Default input"),
        Direction::Output => ("Play on", "Default output"),
    };
    heading(ui, title);
    let chosen = menu.chosen.as_ref();
    let id = |device: Option<&Device>| device.map(|device| device.id.clone());
    // A device that is unplugged stays chosen, and so stays in the menu.
    let absent = chosen.filter(|chosen| menu.offered.iter().all(|device| device.id != chosen.id));
    for device in iter::once(None).chain(menu.offered.iter().chain(absent).map(Some)) {
        let (name, is_chosen) = (
            device.map_or(default, |it| &it.name),
            id(device) == id(chosen),
        );
        let state = if is_chosen && menu.is_missing {
            "cannot be used"
        } else {
            ""
        };
        if menu_item(ui, WIDTH, name, state, is_chosen).clicked() {
            controls.request(Request::UseDevice(direction, device.cloned()));
        }
    }
}

fn channels(ui: &mut Ui, playback: &Playback, controls: &Controls) {
    let count = playback.input.channels;
    if count < 2 {
        return;
    }
    heading(ui, "The microphone's socket");
    let chosen = playback.input_channel.filter(|&channel| channel < count);
    for channel in iter::once(None).chain((0..count).map(Some)) {
        let label = channel.map_or("Inputs 1 + 2".into(), |it| format!("Input {}", it + 1));
        if menu_item(ui, WIDTH, &label, "", channel == chosen).clicked() {
            controls.request(Request::UseInputChannel(channel));
        }
    }
}

pub(super) fn heading(ui: &mut Ui, title: &str) {
    ui.add_space(GAP / 2.0);
    ui.label(RichText::new(title).font(CAPTION).color(MUTED));
    ui.add_space(GAP / 4.0);
}
