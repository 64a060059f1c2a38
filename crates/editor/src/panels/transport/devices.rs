//! The menus of sound devices, and of an input's channels.

use std::iter;

use egui::{Popup, Rect, Response, ScrollArea, Ui};

use crate::controls::{Controls, Device, DeviceMenu, Direction, Request};
use crate::theme::{ALERT, GAP};
use crate::widgets::{Button, menu_item};

/// Drivers give long names, which differ at their ends.
const DEVICES_WIDTH: f32 = 360.0;
/// Fits the smallest window.
const MENU_HEIGHT: f32 = 400.0;

pub(super) fn device_menu(
    ui: &Ui,
    rect: Rect,
    direction: Direction,
    menu: &DeviceMenu,
    controls: &Controls,
) {
    let (name, default, help) = match direction {
        Direction::Input => (
            "Input device",
            "Default input",
            "The microphone or interface to listen to.",
        ),
        Direction::Output => (
            "Output device",
            "Default output",
            "Where the sound is played.",
        ),
    };
    let label = |device: Option<&Device>| device.map_or(default, |device| &device.name).to_owned();
    let chosen = menu.chosen.as_ref();
    let response = Button::new(
        name,
        if menu.is_missing {
            "This device cannot be used at present."
        } else {
            help
        },
    )
    .label(&label(chosen))
    .lit(menu.is_missing, ALERT)
    .opens_menu()
    .show(ui, rect);
    if response.clicked() {
        controls.request(Request::ListDevices(direction));
    }
    let id = |device: Option<&Device>| device.map(|device| device.id.clone());
    // A device that is unplugged stays chosen, and so stays in the menu.
    let absent = chosen.filter(|chosen| menu.offered.iter().all(|device| device.id != chosen.id));
    scrolling_menu(&response, |ui| {
        for device in iter::once(None).chain(menu.offered.iter().chain(absent).map(Some)) {
            if menu_item(
                ui,
                DEVICES_WIDTH,
                &label(device),
                "",
                id(device) == id(chosen),
            )
            .clicked()
            {
                controls.request(Request::UseDevice(direction, device.cloned()));
            }
        }
    });
}

pub(super) fn channel_menu(
    ui: &Ui,
    rect: Rect,
    channels: usize,
    chosen: Option<usize>,
    controls: &Controls,
) {
    let label = |channel: Option<usize>| match channel {
        Some(channel) => format!("Input {}", channel + 1),
        None => "Inputs 1 + 2".into(),
    };
    let chosen = chosen.filter(|&channel| channel < channels);
    let response = Button::new("Input channel", "The socket that your microphone is in.")
        .label(&label(chosen))
        .opens_menu()
        .show(ui, rect);
    scrolling_menu(&response, |ui| {
        for channel in iter::once(None).chain((0..channels).map(Some)) {
            if menu_item(
                ui,
                rect.width() + 2.0 * GAP,
                &label(channel),
                "",
                channel == chosen,
            )
            .clicked()
            {
                controls.request(Request::UseInputChannel(channel));
            }
        }
    });
}

fn scrolling_menu(button: &Response, items: impl FnOnce(&mut Ui)) {
    Popup::menu(button).gap(GAP / 2.0).show(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        // The list may come after the menu has opened, which must then grow.
        let area = ScrollArea::vertical()
            .max_height(MENU_HEIGHT)
            .min_scrolled_height(MENU_HEIGHT);
        area.show(ui, items);
    });
}
