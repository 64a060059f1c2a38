//! Handles the window's requests, and publishes the state of the transport, devices and files.

mod file;
mod record;
mod target;

use std::any::Any;
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use fanwarp_dsp::{Note, Setting};
use fanwarp_editor::controls::{
    Controls, Direction, Message, Playback, Request, Source, Task, Tone,
};
use file::OpenFile;
use record::RecordState;
use target::OpenTarget;

use super::audio::{Chain, Cue};
use super::files::{Event, Files, Reason};
use super::kept_edits::KeptEdits;
use super::lesson::Lesson;
use super::remembered::Choices;
use super::sound::Devices;

/// How long a starting note sounds.
const TONE_LENGTH: Duration = Duration::from_millis(2500);
/// An engine that fails again at once is left alone for this long.
const REVIVAL_INTERVAL: Duration = Duration::from_secs(3);

pub(super) struct Backend {
    controls: Arc<Controls>,
    chain: Chain,
    devices: Devices,
    files: Files,
    edits: KeptEdits,
    cue: Cue,
    file: Option<OpenFile>,
    target: Option<OpenTarget>,
    record: RecordState,
    /// Whether the user has unmuted the microphone on this output, so that Record need not mute it.
    hears_self: bool,
    lesson: Lesson,
    /// The note whose name was clicked, and when it ends unless it is held.
    tone: Option<(Tone, Instant)>,
    /// The time of the last tick.
    now: Instant,
    revivable_at: Instant,
    /// Kept until the audio thread has dropped its references, so that it never frees a sound.
    cued: Vec<Arc<dyn Any>>,
    messages: Vec<Message>,
}

impl Backend {
    pub(super) fn new(
        controls: Arc<Controls>,
        chain: Chain,
        mut devices: Devices,
        mut files: Files,
        edits: KeptEdits,
        choices: Choices,
    ) -> Self {
        devices.choose(Direction::Input, choices.input);
        devices.choose(Direction::Output, choices.output);
        devices.choose_channel(choices.input_channel);
        files.folder = choices.folder.map(PathBuf::from);
        let now = Instant::now();
        Self {
            controls,
            chain,
            devices,
            files,
            edits,
            cue: Cue::new(choices.looping),
            file: None,
            target: None,
            record: RecordState::Off,
            hears_self: false,
            lesson: choices.lesson,
            tone: None,
            now,
            revivable_at: now,
            cued: Vec::new(),
            messages: Vec::new(),
        }
    }

    /// Starts on the first that is available of `source`, `file`, the last lesson's recording, a
    /// microphone and the singer.
    pub(super) fn begin(&mut self, now: Instant, file: Option<PathBuf>, source: Option<Source>) {
        // Files are read at the output's rate.
        self.update_devices(now);
        let rate_hz = self.devices.rate_hz();
        self.cue.select(source.unwrap_or(Source::File));
        if let Some(path) = file {
            self.files.load(path, None, rate_hz, Reason::Named);
        } else if let Some(path) = &self.lesson.recording {
            (self.files).load(
                path.into(),
                self.lesson.channel,
                rate_hz,
                Reason::Remembered,
            );
            if source.is_none() && !self.lesson.shows_recording {
                self.fall_back();
            }
        }
        if let Some(path) = &self.lesson.target {
            (self.files).load_target(path.into(), rate_hz, Reason::Remembered);
        }
    }

    /// Stops the sound, waits for the files that are being written, and returns what went wrong.
    pub(super) fn end(mut self) -> Vec<String> {
        self.files.recorder.stop();
        drop((self.devices, self.file, self.target));
        Vec::from_iter(
            self.edits
                .save()
                .err()
                .into_iter()
                .chain(self.files.finish()),
        )
    }

    pub(super) fn handle(&mut self, request: Request) {
        match request {
            Request::Mute(muted) => self.mute(muted),
            Request::Record(true) => self.ask_to_record(),
            Request::Record(false) => self.stop_recording(),
            Request::Sound(tone) => self.tone = tone.map(|tone| (tone, self.now + TONE_LENGTH)),
            Request::MuteTarget(muted) => self.lesson.is_target_muted = muted,
            Request::TransposeTarget { octaves } => self.lesson.target_octaves = octaves,
            Request::ListDevices(direction) => self.devices.list(direction),
            Request::UseDevice(Direction::Output, device) => {
                self.devices.choose(Direction::Output, device);
            }
            Request::Cancel => self.files.cancel(),
            // Any of the rest would end a take, or put it out of time.
            _ if self.record != RecordState::Off => {}
            // A dialog's answer is for the recording and the edits that it was opened with.
            Request::Select(_) | Request::UseChannel(_) | Request::UseDevice(..)
                if self.files.task() == Some(Task::Asking) => {}
            Request::Select(source) => self.select(source),
            Request::Pause(paused) => self.cue.pause(paused),
            Request::Loop(looping) => self.cue.set_looping(looping),
            Request::Seek { to_s } => self.cue.seek(to_s),
            Request::LoopPassage { from_s, to_s } => self.cue.loop_passage(from_s, to_s),
            Request::Open => self.files.ask_to_open(),
            Request::Save => {
                if let Some(file) = &self.file {
                    self.files.ask_to_save(&file.path, file.take.channel);
                }
            }
            Request::ImportEdits { folder } => self.files.ask_for_edits(folder),
            Request::UseChannel(channel) => self.reload(channel, Reason::NewChannel),
            Request::OpenTarget => self.files.ask_for_target(),
            Request::CloseTarget => self.set_target(None),
            Request::MoveTarget { start_s } => self.lesson.set_target_start_s(start_s),
            Request::UseDevice(Direction::Input, device) => {
                self.devices.choose(Direction::Input, device);
                self.select(Source::Microphone);
            }
            Request::UseInputChannel(channel) => self.devices.choose_channel(channel),
        }
    }

    pub(super) fn tick(&mut self, now: Instant) {
        self.now = now;
        self.update_devices(now);
        self.update_record();
        self.update_files();
        self.update_song();
        self.update_target();
        self.update_cue();
        self.revive_engine();
        self.controls
            .publish(self.playback(), mem::take(&mut self.messages));
    }

    pub(super) fn tell(&mut self, message: Message) {
        self.messages.push(message);
    }

    pub(super) fn choices(&self) -> Choices {
        let folder = self.files.folder.as_ref();
        // A file that did not open is tried again at the next start, unless it is gone.
        let kept = |path: &Option<String>, is_open: bool| {
            path.clone()
                .filter(|path| is_open || Path::new(path).exists())
        };
        Choices {
            input: self.devices.menu(Direction::Input).chosen,
            output: self.devices.menu(Direction::Output).chosen,
            input_channel: self.devices.channel(),
            looping: self.cue.looping,
            folder: folder.and_then(|folder| Some(folder.to_str()?.to_owned())),
            lesson: Lesson {
                shows_recording: self.cue.source == Source::File || self.record != RecordState::Off,
                recording: kept(&self.lesson.recording, self.file.is_some()),
                target: kept(&self.lesson.target, self.target.is_some()),
                ..self.lesson.clone()
            },
        }
    }

    fn playback(&self) -> Playback {
        Playback {
            source: self.cue.source,
            muted: self.cue.muted,
            paused: self.cue.paused,
            sings_along: self.cue.sings_along,
            looping: self.cue.looping,
            take: self.file.as_ref().map(|file| file.take.clone()),
            target: self.shown_target(),
            recorded_s: self.recorded_s(),
            tone: self.tone.map(|(tone, _)| tone),
            position_s: self.position_s(),
            passage_s: self.cue.passage_s,
            task: self.files.task().or(self.record.task()),
            analysed: self.file.as_ref().and_then(|file| file.analysis.done()),
            input: self.devices.menu(Direction::Input),
            output: self.devices.menu(Direction::Output),
            input_channel: self.devices.channel(),
        }
    }

    fn position_s(&self) -> f64 {
        self.cue.position_s(self.chain.playhead())
    }

    fn mute(&mut self, muted: bool) {
        self.cue.muted = muted;
        if self.cue.source == Source::Microphone {
            self.hears_self = !muted;
        }
    }

    /// A looped phrase stays on the same notes of the target if the timeline changes.
    fn select(&mut self, source: Source) {
        let (was_targets, start_s) = (self.cue.is_on_targets_timeline(), self.target_start_s());
        self.cue.select(source);
        if was_targets != self.cue.is_on_targets_timeline() {
            self.cue_target();
            self.cue.change_timeline(self.target_start_s() - start_s);
            self.open_song();
        }
    }

    /// With no file to play, selects the microphone, or failing that the singer.
    fn fall_back(&mut self) {
        if self.devices.has_input() {
            self.select(Source::Microphone);
        } else {
            self.select(Source::Singer);
            self.tell(Ok(
                "There is no microphone, so the built-in singer plays.".into()
            ));
        }
    }

    fn update_devices(&mut self, now: Instant) {
        let is_live = self.cue.source == Source::Microphone;
        self.devices.pin_input(self.files.recorder.is_running());
        let output_changed = self.devices.maintain(now, is_live, &mut self.messages);
        // The new output may be loudspeakers, which would feed back.
        self.cue.muted |= is_live && output_changed;
        self.hears_self &= !output_changed;
    }

    fn update_files(&mut self) {
        match self.files.poll(self.devices.rate_hz()) {
            Some(Event::Opened(opened)) => self.set_file(opened),
            Some(Event::OpenedTarget(opened, reason)) => self.open_target(opened, reason),
            Some(Event::PickedEdits(path)) => self.controls.offer_edits(path),
            Some(Event::Message(message)) => self.tell(message),
            Some(Event::Lost(text)) => {
                self.close_file();
                self.tell(Err(text));
            }
            Some(Event::LostTarget(text)) => {
                let path = self.lesson.target.take();
                self.set_target(None);
                self.lesson.target = path;
                self.tell(Err(text));
            }
            None => {}
        }
        if self.files.is_loading() || self.record != RecordState::Off {
            return;
        }
        match &self.file {
            Some(file) if file.recording.rate_hz() != self.devices.rate_hz() => {
                self.reload(file.take.channel, Reason::NewRate);
            }
            None if self.cue.source == Source::File => self.fall_back(),
            _ => {}
        }
    }

    fn update_cue(&mut self) {
        let settings = self.files.plugin.settings();
        (self.tone).take_if(|(tone, ends_at)| !tone.is_held && self.now >= *ends_at);
        let note = |key| Note::of_key(key, 100, settings.get(Setting::Tuning));
        self.cue.drone_hz = self.tone.map(|(tone, _)| note(tone.key).centre_hz);
        self.cue.latency_samples = settings.latency_samples(self.devices.rate_hz());
        self.cue_target();
        self.cue.stop_at_end(self.position_s());
        self.chain.cue(self.cue.clone());
        self.cued.retain(|sound| Arc::strong_count(sound) > 1);
    }

    fn revive_engine(&mut self) {
        if self.now >= self.revivable_at && self.chain.revive() {
            self.revivable_at = self.now + REVIVAL_INTERVAL;
            self.tell(Err(
                "Fanwarp met a fault of its own, and has started its engine again.".into(),
            ));
        }
    }
}
