//! Handles the window's requests, and publishes the state of the transport, devices and files.

use std::mem;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use fanwarp_editor::controls::{Controls, Direction, Message, Playback, Request, Source, Take};

use super::audio::{Chain, Cue, Recording};
use super::files::{Analysis, Event, Files, Opened, Reason};
use super::kept_edits::KeptEdits;
use super::remembered::Choices;
use super::sound::Devices;

pub(super) struct Backend {
    controls: Arc<Controls>,
    chain: Chain,
    devices: Devices,
    files: Files,
    analysis: Analysis,
    edits: KeptEdits,
    cue: Cue,
    file: Option<(PathBuf, Take)>,
    /// Kept until the audio thread has dropped its references, so that it never frees a recording.
    recordings: Vec<Arc<Recording>>,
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
        Self {
            controls,
            chain,
            devices,
            files,
            analysis: Analysis::default(),
            edits,
            cue: Cue::new(choices.looping),
            file: None,
            recordings: Vec::new(),
            messages: Vec::new(),
        }
    }

    /// Starts on the first that is available of `source`, `file`, a microphone and the singer.
    pub(super) fn begin(&mut self, now: Instant, file: Option<PathBuf>, source: Option<Source>) {
        // The file is read at the output's rate.
        self.update_devices(now);
        self.cue.select(source.unwrap_or(Source::File));
        if let Some(path) = file {
            self.files.load(path, self.devices.rate_hz(), Reason::Named);
        }
    }

    /// Stops the sound, waits for a save in progress, and returns what went wrong.
    pub(super) fn end(mut self) -> Vec<String> {
        drop((self.devices, self.analysis));
        let not_saved = self.files.finish_saving().and_then(Result::err);
        Vec::from_iter(self.edits.save().err().into_iter().chain(not_saved))
    }

    pub(super) fn handle(&mut self, request: Request) {
        match request {
            Request::Select(source) => self.cue.select(source),
            Request::Mute(muted) => self.cue.muted = muted,
            Request::Pause(paused) => self.cue.paused = paused,
            Request::Loop(looping) => self.cue.set_looping(looping),
            Request::Seek { to_s } => self.cue.seek(to_s),
            Request::LoopPassage { from_s, to_s } => self.cue.loop_passage(from_s, to_s),
            Request::Open => self.files.ask_to_open(),
            Request::Save => {
                if let Some((path, _)) = &self.file {
                    self.files.ask_to_save(path);
                }
            }
            Request::Cancel => self.files.cancel(),
            Request::ListDevices(direction) => self.devices.list(direction),
            Request::UseDevice(direction, device) => {
                self.devices.choose(direction, device);
                if direction == Direction::Input {
                    self.cue.select(Source::Microphone);
                }
            }
            Request::UseInputChannel(channel) => self.devices.choose_channel(channel),
        }
    }

    pub(super) fn tick(&mut self, now: Instant) {
        self.update_devices(now);
        self.update_files();
        self.update_song(now);
        let position_s = self.cue.position_s(self.chain.playhead());
        self.cue.stop_at_end(position_s);
        self.chain.cue(self.cue.clone());
        self.recordings
            .retain(|recording| Arc::strong_count(recording) > 1);
        self.controls
            .publish(self.playback(), mem::take(&mut self.messages));
    }

    pub(super) fn tell(&mut self, message: Message) {
        self.messages.push(message);
    }

    pub(super) fn choices(&self) -> Choices {
        let folder = self.files.folder.as_ref();
        Choices {
            input: self.devices.menu(Direction::Input).chosen,
            output: self.devices.menu(Direction::Output).chosen,
            input_channel: self.devices.channel(),
            looping: self.cue.looping,
            folder: folder.and_then(|folder| Some(folder.to_str()?.to_owned())),
        }
    }

    fn playback(&self) -> Playback {
        Playback {
            source: self.cue.source,
            muted: self.cue.muted,
            paused: self.cue.paused,
            looping: self.cue.looping,
            take: self.file.as_ref().map(|(_, take)| take.clone()),
            position_s: self.cue.position_s(self.chain.playhead()),
            passage_s: self.cue.passage_s,
            task: self.files.task(),
            analysed: self.analysis.done(),
            input: self.devices.menu(Direction::Input),
            output: self.devices.menu(Direction::Output),
            input_channel: self.devices.channel(),
        }
    }

    fn update_devices(&mut self, now: Instant) {
        let is_live = self.cue.source == Source::Microphone;
        let output_changed = self.devices.maintain(now, is_live, &mut self.messages);
        // The new output may be loudspeakers, which would feed back.
        self.cue.muted |= is_live && output_changed;
    }

    fn update_files(&mut self) {
        let rate_hz = self.devices.rate_hz();
        match self.files.poll(rate_hz) {
            Some(Event::Opened(opened)) => self.set_recording(opened),
            Some(Event::Message(message)) => self.tell(message),
            Some(Event::Lost(text)) => {
                (self.file, self.cue.recording) = (None, None);
                self.analysis.restart();
                self.tell(Err(text));
            }
            None => {}
        }
        if self.files.is_loading() {
            return;
        }
        match (&self.file, &self.cue.recording) {
            (Some((path, _)), Some(recording)) if recording.rate_hz() != rate_hz => {
                self.files.load(path.clone(), rate_hz, Reason::NewRate);
            }
            (None, _) if self.cue.source == Source::File => self.fall_back(),
            _ => {}
        }
    }

    fn update_song(&mut self, now: Instant) {
        let plugin = &self.files.plugin;
        let recording = self.cue.recording.as_ref();
        match recording.and_then(|recording| self.analysis.poll(recording, &plugin.settings())) {
            Some(Ok(sung)) => plugin.song().set_analysis(sung),
            Some(Err(text)) => self.tell(Err(format!("The notes were not found. {text}"))),
            None => {}
        }
        self.messages
            .extend(self.edits.autosave(now).err().map(Err));
    }

    fn set_recording(&mut self, opened: Opened) {
        let (take, recording) = (opened.take, Arc::new(opened.recording));
        self.recordings.push(recording.clone());
        if opened.reason == Reason::NewRate {
            let position_s = self.cue.position_s(self.chain.playhead());
            self.cue.recording = Some(recording);
            self.cue.seek(position_s);
        } else {
            self.cue.load(recording);
            self.analysis.restart();
            let outcomes = [self.edits.save(), self.edits.open(opened.fingerprint)];
            (self.messages).extend(outcomes.into_iter().filter_map(Result::err).map(Err));
            if opened.reason == Reason::Picked {
                self.cue.select(Source::File);
            }
            self.messages.extend(opened.warnings.into_iter().map(Err));
        }
        self.file = Some((opened.path, take));
    }

    /// With no file to play, selects the microphone, or failing that the singer.
    fn fall_back(&mut self) {
        if self.devices.has_input() {
            self.cue.select(Source::Microphone);
        } else {
            self.cue.select(Source::Singer);
            self.tell(Ok(
                "There is no microphone, so the built-in singer plays.".into()
            ));
        }
    }
}
