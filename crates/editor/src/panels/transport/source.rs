//! The menu of sources, with the channels of the open recording.

use std::iter;

use egui::{Popup, Rect, ScrollArea, Ui};

use super::devices::heading;
use crate::controls::{Controls, Playback, Request, Source, Take, Task};
use crate::theme::GAP;
use crate::widgets::{Button, menu_item};

const WIDTH: f32 = 240.0;
const MAX_HEIGHT: f32 = 290.0;

pub(super) fn source_menu(ui: &Ui, rect: Rect, playback: &Playback, controls: &Controls) {
    let label = |source| match source {
        Source::Microphone => Some("Microphone"),
        Source::File => playback.take.as_ref().map(|take| take.name.as_str()),
        Source::Singer => Some("Built-in singer"),
    };
    let response = Button::new("Sound from", "What Fanwarp listens to.")
        .label(label(playback.source).unwrap_or("Recording"))
        .opens_menu()
        .enabled(playback.recorded_s.is_none() && playback.task != Some(Task::Asking))
        .show(ui, rect);
    Popup::menu(&response).gap(GAP / 2.0).show(|ui| {
        ScrollArea::vertical()
            .max_height(MAX_HEIGHT)
            .show(ui, |ui| {
                for source in [Source::Microphone, Source::File, Source::Singer] {
                    if let Some(label) = label(source)
                        && menu_item(ui, WIDTH, label, "", source == playback.source).clicked()
                    {
                        controls.request(Request::Select(source));
                    }
                }
                if let (Source::File, Some(take @ Take { channels: 2.., .. })) =
                    (playback.source, &playback.take)
                {
                    channels(ui, take, controls);
                }
            });
    });
}

fn channels(ui: &mut Ui, take: &Take, controls: &Controls) {
    heading(ui, "The recording's channels");
    for channel in iter::once(None).chain((0..take.channels).map(Some)) {
        let label = channel.map_or("Channels 1 + 2".into(), |it| format!("Channel {}", it + 1));
        if menu_item(ui, WIDTH, &label, "", channel == take.channel).clicked() {
            controls.request(Request::UseChannel(channel));
        }
    }
}
