//! The standalone program's bar: the source, its transport, files, the target and devices.

mod bar;
mod devices;
mod source;
mod target;
mod timeline;

use std::sync::Arc;

use bar::Bar;
use egui::{Rect, Ui, vec2};
use fanwarp_dsp::Note;

use super::Notice;
use crate::controls::{Controls, Message, Playback};
use crate::layout::Row;
use crate::model::Naming;
use crate::theme::{GAP, PANEL, PANEL_RADIUS};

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

    /// Draws the bar, and returns a notice if there are new messages. `selected_s` is the span of
    /// the selected notes.
    pub(crate) fn show(
        &mut self,
        ui: &Ui,
        rect: Rect,
        sung: &[Note],
        selected_s: Option<[f64; 2]>,
        naming: Naming,
    ) -> Option<Notice> {
        let (playback, messages) = self.controls.read(ui.ctx());
        ui.painter().rect_filled(rect, PANEL_RADIUS, PANEL);
        let row = Row::of_controls(rect.shrink2(vec2(GAP, 0.0)));
        Bar {
            ui,
            row,
            playback: &playback,
            controls: &self.controls,
            sung,
            selected_s,
            naming,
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
