//! The bar's buttons from left to right, each with its key.

use egui::{Align2, Key, Modifiers, Rect, Ui};
use fanwarp_dsp::Note;
use fanwarp_pictures::spectrogram::NoteNumber;

use super::devices::devices_menu;
use super::source::source_menu;
use super::target::target_button;
use super::timeline::{clock, minutes_and_seconds, timeline};
use crate::controls::{Controls, Playback, Request, Source, Task, Tone};
use crate::keys::{take_left_or_right, take_press};
use crate::layout::Row;
use crate::model::Naming;
use crate::theme::{ALERT, BODY, CONTROL_HEIGHT, FAINT, GAP, MEASURED, TARGET};
use crate::widgets::{Button, Icon, text, text_width};

const ICON_BUTTON_WIDTH: f32 = CONTROL_HEIGHT + GAP;
const CLOCK_WIDTH: f32 = 84.0;
/// The clock gives way before the timeline gets shorter than this.
const MIN_TIMELINE_WIDTH: f32 = 280.0;
/// How far an arrow key moves the playhead.
const SEEK_STEP_S: f64 = 2.0;
/// Looped notes get this much on either side, for the breath before and the consonant after.
const PHRASE_MARGIN_S: f64 = 0.3;

type Shortcut = (Modifiers, Key);

pub(super) struct Bar<'a> {
    pub(super) ui: &'a Ui,
    pub(super) row: Row,
    pub(super) playback: &'a Playback,
    pub(super) controls: &'a Controls,
    pub(super) sung: &'a [Note],
    pub(super) selected_s: Option<[f64; 2]>,
    pub(super) naming: Naming,
}

impl Bar<'_> {
    pub(super) fn show(mut self) {
        let (ui, playback, controls) = (self.ui, self.playback, self.controls);
        let is_wide = self.row.0.width() > 1000.0;
        let rect = self.row.left(if is_wide { 190.0 } else { 130.0 });
        source_menu(ui, rect, playback, controls);
        self.open();
        target_button(ui, self.row.left(56.0), playback, self.sung, controls);
        self.record();
        self.mute();
        devices_menu(ui, self.row.right(68.0), playback, controls);
        self.task_or_save();
        self.drone();
        match (playback.source, playback.length_s()) {
            (_, Some(length_s)) => self.transport(length_s),
            (Source::Microphone, _) if playback.muted => self.hint([
                "To hear yourself, put on headphones and unmute.",
                "Unmute only on headphones.",
            ]),
            (Source::Singer, _) => {
                self.pause();
                self.hint([
                    "Open a recording, or choose the microphone and sing.",
                    "Open a recording, or sing.",
                ]);
            }
            _ => {}
        }
    }

    fn is_recording(&self) -> bool {
        self.playback.recorded_s.is_some()
    }

    fn is_free(&self) -> bool {
        self.playback.task.is_none() && !self.is_recording()
    }

    fn open(&mut self) {
        let help = "Plays an audio file, or the sound of a video.";
        let button = Button::new("Open a recording", help).label("Open");
        let (rect, key) = (self.row.left(50.0), (Modifiers::COMMAND, Key::O));
        self.offer(button, rect, key, self.is_free().then_some(Request::Open));
    }

    fn record(&mut self) {
        let (rect, key) = (self.row.left(76.0), (Modifiers::NONE, Key::R));
        if let Some(recorded_s) = self.playback.recorded_s {
            let time = minutes_and_seconds(recorded_s as f64);
            let button = Button::new("Stop recording", "Ends the take, and opens it. Key: R.");
            let button = button.icon(Icon::Stop).label(&time).lit(true, ALERT);
            self.offer(button, rect, key, Some(Request::Record(false)));
        } else {
            let help = "Records the microphone to a new file, while the target plays. Key: R.";
            let button = Button::new("Record", help).icon(Icon::Record);
            self.offer(
                button,
                rect,
                key,
                self.is_free().then_some(Request::Record(true)),
            );
        }
    }

    fn mute(&mut self) {
        let Playback { muted, output, .. } = self.playback;
        let is_heard = !muted && output.channels > 0;
        let help = "Silences the voice, but not the target or the drone. \
                    Wear headphones before you unmute a microphone. Key: M.";
        let button = Button::new("Mute", help)
            .only_icon(if is_heard { Icon::Speaker } else { Icon::Muted })
            .lit(*muted, ALERT);
        let (rect, key) = (self.row.right(ICON_BUTTON_WIDTH), (Modifiers::NONE, Key::M));
        self.offer(button, rect, key, Some(Request::Mute(!muted)));
    }

    fn task_or_save(&mut self) {
        let (verb, done) = match self.playback.task {
            Some(Task::Opening(done)) => ("opening", done),
            Some(Task::Saving(done)) => ("saving", done),
            Some(Task::Asking) | None => return self.save(),
        };
        let label = format!("Stop {verb}  {:.0} %", 100.0 * done);
        let button = Button::new("Stop the task", "").label(&label);
        if (button
            .lit(true, MEASURED)
            .show(self.ui, self.row.right(140.0)))
        .clicked()
        {
            self.controls.request(Request::Cancel);
        }
    }

    fn save(&mut self) {
        if self.playback.source == Source::File && self.playback.take.is_some() {
            let help = "Writes the whole recording, as it sounds now, to a new WAV file.";
            let button = Button::new("Save the recording", help).label("Save");
            let (rect, key) = (self.row.right(48.0), (Modifiers::COMMAND, Key::S));
            self.offer(button, rect, key, self.is_free().then_some(Request::Save));
        }
    }

    /// The drone's row may be out of view, so it can be stopped here too.
    fn drone(&mut self) {
        if let Some(Tone { key, is_held: true }) = self.playback.tone {
            let name = self.naming.name(NoteNumber(key.into()));
            let button = Button::new("Stop the drone", "A note is held. Click to stop it.");
            let button = button.icon(Icon::Cross).label(&name).lit(true, TARGET);
            if (button.show(self.ui, self.row.right(button.width(self.ui)))).clicked() {
                self.controls.request(Request::Sound(None));
            }
        }
    }

    fn transport(&mut self, length_s: f64) {
        self.pause();
        self.looping();
        let position_s = self.playback.position_s;
        if self.row.0.width() > MIN_TIMELINE_WIDTH + CLOCK_WIDTH {
            clock(self.ui, self.row.right(CLOCK_WIDTH), position_s, length_s);
        }
        let request = timeline(self.ui, self.row.0, length_s, self.playback);
        let request = request.or_else(|| {
            let to_s = self.sought_s()?;
            Some(Request::Seek { to_s })
        });
        if let Some(request) = request.filter(|_| !self.is_recording()) {
            self.controls.request(request);
        }
    }

    /// Where a key sends the playhead. With a selection, the arrows move that.
    fn sought_s(&self) -> Option<f64> {
        if take_press(self.ui, Modifiers::NONE, Key::Home) {
            return Some(self.playback.passage_s.map_or(0.0, |[from_s, _]| from_s));
        }
        if self.selected_s.is_some() {
            return None;
        }
        let sign = take_left_or_right(self.ui)?;
        Some(self.playback.position_s + f64::from(sign) * SEEK_STEP_S)
    }

    fn pause(&mut self) {
        let is_playing = self.playback.is_playing();
        let (name, icon) = if is_playing {
            ("Pause", Icon::Pause)
        } else {
            ("Play", Icon::Play)
        };
        let button = Button::new(name, "The space bar does the same.").only_icon(icon);
        let request = if self.is_recording() {
            Request::Record(false)
        } else {
            Request::Pause(is_playing)
        };
        let (rect, key) = (
            self.row.left(ICON_BUTTON_WIDTH),
            (Modifiers::NONE, Key::Space),
        );
        self.offer(button, rect, key, Some(request));
    }

    fn looping(&mut self) {
        let Playback {
            looping, passage_s, ..
        } = *self.playback;
        let is_looped = |[start_s, end_s]: &[f64; 2]| {
            passage_s.is_some_and(|[from_s, to_s]| {
                (from_s - start_s).abs().max((to_s - end_s).abs()) < 1.5 * PHRASE_MARGIN_S
            })
        };
        let request = match self.selected_s.filter(|span_s| !is_looped(span_s)) {
            Some([start_s, end_s]) => Request::LoopPassage {
                from_s: start_s - PHRASE_MARGIN_S,
                to_s: end_s + PHRASE_MARGIN_S,
            },
            None => Request::Loop(!looping),
        };
        let help = "Repeats the selected notes, or else the whole. Key: L.";
        let button = Button::new("Loop", help).lit(looping, MEASURED);
        let (rect, key) = (
            self.row.left(button.width(self.ui)),
            (Modifiers::NONE, Key::L),
        );
        self.offer(button, rect, key, (!self.is_recording()).then_some(request));
    }

    /// Shows the longest of the `forms` that fits.
    fn hint(&self, forms: [&str; 2]) {
        let fits = |hint: &&str| text_width(self.ui, hint, BODY) <= self.row.0.width();
        if let Some(hint) = forms.into_iter().find(fits) {
            text(
                self.ui.painter(),
                self.row.0,
                Align2::LEFT_CENTER,
                hint,
                BODY,
                FAINT,
            );
        }
    }

    /// Without a request, the button is disabled and its key does nothing.
    fn offer(
        &self,
        button: Button,
        rect: Rect,
        (modifiers, key): Shortcut,
        request: Option<Request>,
    ) {
        let is_clicked = button
            .enabled(request.is_some())
            .show(self.ui, rect)
            .clicked();
        let is_pressed = take_press(self.ui, modifiers, key);
        if let Some(request) = request.filter(|_| is_clicked || is_pressed) {
            self.controls.request(request);
        }
    }
}
