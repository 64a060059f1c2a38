//! The standalone program's bar: the source, its transport, files and devices.

mod devices;
mod timeline;

use std::sync::Arc;

use devices::{channel_menu, device_menu};
use egui::{Align2, Event, Key, Popup, Rect, Ui, vec2};
use timeline::{clock, timeline};

use super::Notice;
use crate::controls::{Controls, Direction, Message, Playback, Request, Source, Take, Task};
use crate::layout::Row;
use crate::theme::{ALERT, BODY, CONTROL_HEIGHT, FAINT, GAP, MEASURED, PANEL, PANEL_RADIUS};
use crate::widgets::{Button, Icon, menu_item, text};

const MENU_WIDTH: f32 = 150.0;
const FILE_BUTTON_WIDTH: f32 = 56.0;
const ICON_BUTTON_WIDTH: f32 = CONTROL_HEIGHT + GAP;
/// Messages newer than this cannot have been read yet, so a new one is shown with them.
const UNREAD_S: f64 = 4.0;

pub(crate) struct Transport {
    pub(crate) controls: Arc<Controls>,
    /// What the last repaint showed.
    pub(crate) playback: Playback,
    /// Recent messages and their arrival times, on egui's clock.
    recent: Vec<(f64, Message)>,
}

impl Transport {
    pub(crate) fn new(controls: Arc<Controls>) -> Self {
        Self {
            controls,
            playback: Playback::default(),
            recent: Vec::new(),
        }
    }

    /// Draws the bar, and returns a notice if there are new messages.
    pub(crate) fn show(&mut self, ui: &Ui, rect: Rect) -> Option<Notice> {
        let (playback, messages) = self.controls.read(ui.ctx());
        ui.painter().rect_filled(rect, PANEL_RADIUS, PANEL);
        let row = Row::of_controls(rect.shrink2(vec2(GAP, 0.0)));
        Bar {
            ui,
            row,
            playback: &playback,
            controls: &self.controls,
        }
        .show();
        self.playback = playback;
        self.notice(messages, ui.input(|input| input.time))
    }

    fn notice(&mut self, messages: Vec<Message>, now_s: f64) -> Option<Notice> {
        if messages.is_empty() {
            return None;
        }
        self.recent
            .retain(|(came_s, old)| now_s < came_s + UNREAD_S && !messages.contains(old));
        self.recent
            .extend(messages.into_iter().map(|message| (now_s, message)));
        let lines = self
            .recent
            .iter()
            .map(|(_, Ok(line) | Err(line))| line.as_str());
        let text = Vec::from_iter(lines).join("\n");
        let warns = self.recent.iter().any(|(_, message)| message.is_err());
        Some(Notice::new(if warns { Err(text) } else { Ok(text) }, now_s))
    }
}

struct Bar<'a> {
    ui: &'a Ui,
    row: Row,
    playback: &'a Playback,
    controls: &'a Controls,
}

impl Bar<'_> {
    fn show(mut self) {
        self.source();
        self.open();
        self.output();
        self.task();
        match (self.playback.source, &self.playback.take) {
            (Source::Microphone, _) => self.microphone(),
            (Source::File, Some(take)) => self.file(take),
            (Source::File, None) => {}
            (Source::Singer, _) => {
                self.pause();
                self.hint("Open a recording, or choose the microphone and sing.");
            }
        }
    }

    fn source(&mut self) {
        let Playback {
            source: chosen,
            take,
            ..
        } = self.playback;
        let label = |source| match source {
            Source::Microphone => Some("Microphone"),
            Source::File => take.as_ref().map(|take| take.name.as_str()),
            Source::Singer => Some("Built-in singer"),
        };
        let button = Button::new("Sound from", "What Fanwarp listens to.")
            .label(label(*chosen).unwrap_or("Recording"))
            .opens_menu();
        let response = button.show(self.ui, self.row.left(MENU_WIDTH));
        Popup::menu(&response).gap(GAP / 2.0).show(|ui| {
            for source in [Source::Microphone, Source::File, Source::Singer] {
                if let Some(label) = label(source)
                    && menu_item(ui, 1.5 * MENU_WIDTH, label, "", source == *chosen).clicked()
                {
                    self.controls.request(Request::Select(source));
                }
            }
        });
    }

    fn open(&mut self) {
        let button = Button::new(
            "Open a recording",
            "Plays an audio file, or the sound of a video.",
        )
        .label("Open")
        .enabled(self.playback.task.is_none());
        let rect = self.row.left(FILE_BUTTON_WIDTH);
        self.offer(button, rect, Request::Open);
    }

    fn output(&mut self) {
        let Playback { muted, output, .. } = self.playback;
        let is_heard = !muted && output.channels > 0;
        let help = "Silences the output. Wear headphones before you unmute a microphone.";
        let button = Button::new("Mute", help)
            .only_icon(if is_heard { Icon::Speaker } else { Icon::Muted })
            .lit(*muted, ALERT);
        let rect = self.row.right(ICON_BUTTON_WIDTH);
        self.offer(button, rect, Request::Mute(!muted));
        device_menu(
            self.ui,
            self.row.right(MENU_WIDTH),
            Direction::Output,
            output,
            self.controls,
        );
    }

    fn task(&mut self) {
        let (verb, done) = match self.playback.task {
            Some(Task::Opening(done)) => ("opening", done),
            Some(Task::Saving(done)) => ("saving", done),
            Some(Task::Asking) | None => return,
        };
        let label = format!("Stop {verb}  {:.0} %", 100.0 * done);
        let button = Button::new("Stop the task", "")
            .label(&label)
            .lit(true, MEASURED);
        let rect = self.row.right(MENU_WIDTH);
        self.offer(button, rect, Request::Cancel);
    }

    fn microphone(&mut self) {
        let Playback {
            input,
            input_channel,
            muted,
            ..
        } = self.playback;
        device_menu(
            self.ui,
            self.row.left(MENU_WIDTH),
            Direction::Input,
            input,
            self.controls,
        );
        if input.channels > 1 {
            channel_menu(
                self.ui,
                self.row.left(110.0),
                input.channels,
                *input_channel,
                self.controls,
            );
        }
        if *muted {
            self.hint("To hear yourself, put on headphones and unmute.");
        }
    }

    fn file(&mut self, take: &Take) {
        let playback = self.playback;
        self.pause();
        let help = "Plays again from the start. Drag along the recording to repeat a passage.";
        let button = Button::new("Loop", help).lit(playback.looping, MEASURED);
        let rect = self.row.left(button.width(self.ui));
        self.offer(button, rect, Request::Loop(!playback.looping));
        if matches!(playback.task, None | Some(Task::Asking)) {
            let help = "Writes the whole recording, as it sounds now, to a new WAV file.";
            let button = Button::new("Save the recording", help)
                .label("Save")
                .enabled(playback.task.is_none());
            let rect = self.row.right(FILE_BUTTON_WIDTH);
            self.offer(button, rect, Request::Save);
        }
        clock(
            self.ui,
            self.row.right(84.0),
            playback.position_s,
            take.length_s,
        );
        if let Some(request) = timeline(self.ui, self.row.0, take, playback) {
            self.controls.request(request);
        }
    }

    fn pause(&mut self) {
        let paused = self.playback.paused;
        let (name, icon) = if paused {
            ("Play", Icon::Play)
        } else {
            ("Pause", Icon::Pause)
        };
        let button = Button::new(name, "The space bar does the same.").only_icon(icon);
        let is_clicked = button
            .show(self.ui, self.row.left(ICON_BUTTON_WIDTH))
            .clicked();
        if is_clicked || is_space_pressed(self.ui) {
            self.controls.request(Request::Pause(!paused));
        }
    }

    fn hint(&self, hint: &str) {
        text(
            self.ui.painter(),
            self.row.0,
            Align2::LEFT_CENTER,
            hint,
            BODY,
            FAINT,
        );
    }

    fn offer(&self, button: Button, rect: Rect, request: Request) {
        if button.show(self.ui, rect).clicked() {
            self.controls.request(request);
        }
    }
}

/// Ignores key repeats, and a space that is typed into a text field.
fn is_space_pressed(ui: &Ui) -> bool {
    let is_press = |event: &Event| {
        matches!(
            event,
            Event::Key {
                key: Key::Space,
                pressed: true,
                repeat: false,
                ..
            }
        )
    };
    !ui.ctx().text_edit_focused() && ui.input(|input| input.events.iter().any(is_press))
}
