//! What the standalone program adds to the editor. The window draws a [`Playback`] and sends
//! [`Request`]s, so it never waits for a device, a file or a dialog.
#![expect(missing_docs, reason = "the names of most fields say it all")]

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};

use egui::mutex::Mutex;
use serde::{Deserialize, Serialize};

use crate::song::Target;

/// Where the standalone program's input comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Source {
    Microphone,
    #[default]
    File,
    /// The built-in synthetic singer.
    Singer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Device {
    /// Stays the same from run to run.
    pub id: String,
    pub name: String,
}

/// The devices of one direction.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DeviceMenu {
    pub offered: Vec<Device>,
    /// `None` is the system's default.
    pub chosen: Option<Device>,
    /// The chosen device is needed, and does not work.
    pub is_missing: bool,
    /// The channel count of the open device, or 0.
    pub channels: usize,
}

/// The file that is open.
#[derive(Clone, Debug, PartialEq)]
pub struct Take {
    pub name: String,
    pub length_s: f64,
    /// The waveform overview: the peak of each equal slice, relative to the highest.
    pub outline: Arc<[f32]>,
    /// The file's channel count.
    pub channels: usize,
    /// The one channel that is used, counted from 0. `None` is the first two.
    pub channel: Option<usize>,
}

/// A starting note, or if it is held, a drone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tone {
    /// Its MIDI number.
    pub key: u8,
    pub is_held: bool,
}

/// A background job, with its progress from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Task {
    /// A file dialog is open.
    Asking,
    Opening(f32),
    Saving(f32),
}

/// All that the window shows of the standalone program.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Playback {
    pub source: Source,
    pub muted: bool,
    /// Never true of the microphone.
    pub paused: bool,
    /// Whether the target runs while the microphone is the source.
    pub sings_along: bool,
    pub looping: bool,
    pub take: Option<Take>,
    pub target: Option<Target>,
    /// How many seconds have been recorded, while a take runs.
    pub recorded_s: Option<u64>,
    pub tone: Option<Tone>,
    /// On the timeline, which is the take's, or with the microphone the target's.
    pub position_s: f64,
    /// The start and end of the loop, unless it is the whole timeline.
    pub passage_s: Option<[f64; 2]>,
    pub task: Option<Task>,
    /// How far the search for the take's notes has come, from 0 to 1, while it runs.
    pub analysed: Option<f32>,
    pub input: DeviceMenu,
    pub output: DeviceMenu,
    /// The input channel, counted from 0. `None` mixes the first two, so that a microphone on
    /// either one is heard.
    pub input_channel: Option<usize>,
}

impl Playback {
    /// The length of the timeline, if the source has one.
    pub(crate) fn length_s(&self) -> Option<f64> {
        match self.source {
            Source::File => self.take.as_ref().map(|take| take.length_s),
            // A take may go on past the target's end.
            Source::Microphone => (self.target.as_ref())
                .map(|target| (target.start_s + target.length_s).max(self.position_s)),
            Source::Singer => None,
        }
    }

    /// Where the target or its looped phrase ends, while someone sings along.
    pub(crate) fn sung_until_s(&self) -> Option<f64> {
        let passage_s = self.passage_s.filter(|_| self.recorded_s.is_none());
        let end_s = passage_s.map(|[_, end_s]| end_s).or(self.length_s());
        end_s.filter(|_| self.sings_along)
    }

    /// Whether the playhead moves, or the singer sings.
    pub(crate) fn is_playing(&self) -> bool {
        match self.source {
            Source::Microphone => self.sings_along,
            Source::File | Source::Singer => !self.paused,
        }
    }
}

/// What the user did.
#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    Select(Source),
    Mute(bool),
    Pause(bool),
    Loop(bool),
    Seek {
        to_s: f64,
    },
    LoopPassage {
        from_s: f64,
        to_s: f64,
    },
    /// Starts or stops a take.
    Record(bool),
    Sound(Option<Tone>),
    Open,
    Save,
    /// Asks the user for a file of note edits, starting in `folder`.
    ImportEdits {
        folder: Option<PathBuf>,
    },
    /// Reads one channel of the open file, or its first two.
    UseChannel(Option<usize>),
    OpenTarget,
    CloseTarget,
    MuteTarget(bool),
    TransposeTarget {
        octaves: i32,
    },
    /// Lines the target up with the open file.
    MoveTarget {
        start_s: f64,
    },
    /// Cancels opening or saving.
    Cancel,
    ListDevices(Direction),
    UseDevice(Direction, Option<Device>),
    UseInputChannel(Option<usize>),
}

/// Something to tell the user. An error is shown as a warning.
pub type Message = Result<String, String>;

/// Shared by the window and the thread that answers it. The audio thread never sees it.
pub struct Controls {
    requests: Sender<Request>,
    shown: Mutex<Shown>,
}

#[derive(Default)]
struct Shown {
    playback: Playback,
    messages: Vec<Message>,
    picked_edits: Option<PathBuf>,
    /// To wake the window, once there is one.
    window: Option<egui::Context>,
}

impl Controls {
    pub fn new() -> (Arc<Self>, Receiver<Request>) {
        let (requests, receiver) = mpsc::channel();
        let shown = Mutex::default();
        (Arc::new(Self { requests, shown }), receiver)
    }

    pub fn request(&self, request: Request) {
        // Sending fails only while the program is shutting down.
        let _ = self.requests.send(request);
    }

    /// The present state and the new messages. `window` is repainted when there is more.
    pub fn read(&self, window: &egui::Context) -> (Playback, Vec<Message>) {
        let mut shown = self.shown.lock();
        shown.window.get_or_insert_with(|| window.clone());
        (shown.playback.clone(), std::mem::take(&mut shown.messages))
    }

    /// The answer to [`Request::ImportEdits`]. The editor reads the file, so that it can be undone.
    pub fn offer_edits(&self, path: PathBuf) {
        self.shown.lock().picked_edits = Some(path);
    }

    pub fn take_edits(&self) -> Option<PathBuf> {
        self.shown.lock().picked_edits.take()
    }

    pub fn publish(&self, playback: Playback, messages: Vec<Message>) {
        let mut shown = self.shown.lock();
        let has_news =
            playback != shown.playback || !messages.is_empty() || shown.picked_edits.is_some();
        shown.playback = playback;
        shown.messages.extend(messages);
        let window = shown.window.clone().filter(|_| has_news);
        drop(shown);
        window.iter().for_each(egui::Context::request_repaint);
    }
}
