//! A backend on a simulated clock, and a mock user who answers its dialogs.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use fanwarp_audio_files::{Reader, SampleFormat, Spec, WavWriter};
use fanwarp_dsp::{Mode, Settings};
use fanwarp_editor::controls::{Controls, Direction, Message, Playback, Request};
use tempfile::TempDir;

use super::mock_devices::{MockDevices, PERIODS_PER_S};
use super::plugin::BarePlugin;
use crate::audio::Chain;
use crate::backend::Backend;
use crate::files::{Dialogs, Files, Recorder, Sink};
use crate::kept_edits::KeptEdits;
use crate::plugin::Plugin;
use crate::remembered::Choices;
use crate::sound::Devices;

pub(super) const RATE_HZ: u32 = 8_000;
/// The take is a ramp: each sample is its own time, divided by this length.
pub(super) const TAKE_S: f32 = 4.0;

pub(super) struct Rig {
    pub(super) devices: MockDevices,
    pub(super) plugin: BarePlugin,
    pub(super) backend: Backend,
    /// What the user picks in each dialog.
    pub(super) answers: Sender<Option<PathBuf>>,
    pub(super) controls: Arc<Controls>,
    messages: Vec<Message>,
    now: Instant,
    folder: TempDir,
}

struct User(Mutex<Receiver<Option<PathBuf>>>);

impl Dialogs for User {
    fn file_to_open(&self, _: Option<&Path>) -> Result<Option<PathBuf>, String> {
        Ok(self.0.lock().unwrap().recv().unwrap_or_default())
    }

    fn target_to_open(&self, _: Option<&Path>) -> Result<Option<PathBuf>, String> {
        self.file_to_open(None)
    }

    fn edits_to_import(&self, _: Option<&Path>) -> Result<Option<PathBuf>, String> {
        self.file_to_open(None)
    }

    fn file_to_save(&self, _: &Path) -> Result<Option<PathBuf>, String> {
        self.file_to_open(None)
    }
}

impl Rig {
    /// Not yet begun, with loudspeakers and no microphone.
    pub(super) fn new(choices: Choices) -> Self {
        Self::on_disk(choices, |file| Box::new(file))
    }

    /// The same, with takes written through `sink`.
    pub(super) fn on_disk(choices: Choices, sink: fn(File) -> Box<dyn Sink>) -> Self {
        Self::in_folder(tempfile::tempdir().unwrap(), choices, sink)
    }

    /// Ends this run, and makes the next one ready to begin.
    pub(super) fn restarted(self) -> Self {
        self.restarted_with(Choices::default())
    }

    /// The same, with these choices as they would be stored.
    pub(super) fn restarted_with(self, choices: Choices) -> Self {
        assert_eq!(self.backend.end(), [""; 0]);
        let choices = serde_json::from_str(&serde_json::to_string(&choices).unwrap()).unwrap();
        Self::in_folder(self.folder, choices, |file| Box::new(file))
    }

    fn in_folder(folder: TempDir, choices: Choices, sink: fn(File) -> Box<dyn Sink>) -> Self {
        let (devices, plugin) = (MockDevices::default(), BarePlugin::default());
        devices.plug("Speakers", Direction::Output, RATE_HZ);
        // It has no latency, so what is heard is what is being played.
        plugin.set_settings(&Settings::default().with_mode(Mode::Monitor));
        let (controls, _) = Controls::new();
        let (answers, dialogs) = mpsc::channel();
        let chain = Chain::new(plugin.processor());
        let sound = Devices::new(Box::new(devices.clone()), chain.clone());
        let recorder = Recorder::new(Some(folder.path().join("takes")), sink);
        let files = Files::new(
            Arc::new(User(dialogs.into())),
            recorder,
            Arc::new(plugin.clone()),
        );
        let edits = KeptEdits::new(plugin.song(), Some(folder.path().join("edits")));
        Self {
            backend: Backend::new(controls.clone(), chain, sound, files, edits, choices),
            devices,
            plugin,
            answers,
            controls,
            messages: Vec::new(),
            now: Instant::now(),
            folder,
        }
    }

    /// Started on the take, which has another rate than the output.
    pub(super) fn playing() -> Self {
        let mut rig = Self::new(Choices::default());
        let take = rig.path("take.wav");
        write_wav(&take, 12_000, TAKE_S, |time_s| time_s / TAKE_S);
        rig.begin(Some(take));
        rig
    }

    /// Started on a microphone.
    pub(super) fn listening(mut self) -> Self {
        self.devices.plug("Laptop", Direction::Input, RATE_HZ);
        self.begin(None);
        self
    }

    /// Records for this long, and waits until the take is open.
    pub(super) fn record(&mut self, seconds: f32) {
        self.ask(Request::Record(true));
        self.play(seconds);
        self.ask(Request::Record(false));
        self.finish_tasks();
    }

    /// The samples of the open recording, which must be one of this rig's takes, and undamaged.
    pub(super) fn take(&mut self) -> Vec<f32> {
        let name = self.shown().take.unwrap().name;
        let mut reader = Reader::open(&self.path("takes").join(name)).unwrap();
        let samples = reader.read_up_to(usize::MAX).unwrap().remove(0);
        assert_eq!(reader.damage(), None);
        samples
    }

    pub(super) fn begin(&mut self, file: Option<PathBuf>) {
        self.backend.begin(self.now, file, None);
        self.finish_tasks();
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(super) fn ask(&mut self, request: Request) {
        self.backend.handle(request);
    }

    /// Asks for a dialog, picks the file `name` in it, and waits for what follows.
    pub(super) fn pick(&mut self, request: Request, name: &str) {
        self.ask(request);
        self.answers.send(Some(self.path(name))).unwrap();
        self.finish_tasks();
    }

    /// No sound is played meanwhile, so that what is heard next does not depend on the machine.
    pub(super) fn finish_tasks(&mut self) {
        while self.shown().task.is_some() {
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    pub(super) fn play(&mut self, seconds: f32) -> Vec<f32> {
        let periods = (seconds * PERIODS_PER_S as f32).round() as u32;
        let period = |_| {
            self.now += Duration::from_secs(1) / PERIODS_PER_S;
            self.backend.tick(self.now);
            self.devices.clock()
        };
        (0..periods).flat_map(period).collect()
    }

    /// Plays, and checks the time in the take that is heard at the end, and the one that is shown.
    #[track_caller]
    pub(super) fn assert_reaches(&mut self, after_s: f32, time_s: f32) {
        let heard_s = TAKE_S * self.play(after_s).last().unwrap();
        for found_s in [heard_s, self.shown().position_s as f32] {
            // A change waits for a fade, and that for the end of a period.
            assert!(
                (found_s - time_s).abs() < 0.035,
                "{found_s} s for {time_s} s"
            );
        }
    }

    pub(super) fn shown(&mut self) -> Playback {
        self.backend.tick(self.now);
        let (playback, messages) = self.controls.read(&egui::Context::default());
        self.messages.extend(messages);
        playback
    }

    /// The messages since the last call, with `!` before a warning.
    pub(super) fn told(&mut self) -> String {
        self.shown();
        let line = |message: Message| message.unwrap_or_else(|warning| format!("!{warning}"));
        Vec::from_iter(self.messages.drain(..).map(line)).join("\n")
    }

    #[track_caller]
    pub(super) fn assert_told(&mut self, start: &str, part: &str) {
        let told = self.told();
        assert!(
            told.starts_with(start) && told.contains(part) && !told.contains('\n'),
            "{told}"
        );
    }
}

pub(crate) fn write_wav(path: &Path, rate_hz: u32, length_s: f32, signal: impl Fn(f32) -> f32) {
    let frames = (length_s * rate_hz as f32) as u32;
    let samples = Vec::from_iter((0..frames).map(|n| signal(n as f32 / rate_hz as f32)));
    let spec = Spec::new(rate_hz, 1, SampleFormat::F32);
    let mut writer = WavWriter::new(File::create(path).unwrap(), spec).unwrap();
    writer.write(&[&samples]).unwrap();
    writer.finish().unwrap();
}
