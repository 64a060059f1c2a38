//! What the standalone program adds to the editor. The window draws a [`Playback`] and sends
//! [`Request`]s, so it never waits for a device, a file or a dialog.
#![cfg_attr(
    not(feature = "standalone"),
    allow(dead_code, reason = "only the standalone program answers the window")
)]

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use crate::fault::lock;

/// Where the standalone program's input comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Source {
    Microphone,
    #[default]
    File,
    /// The built-in synthetic singer.
    Singer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Input,
    Output,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Device {
    /// Stays the same from run to run.
    pub(crate) id: String,
    pub(crate) name: String,
}

/// The devices of one direction.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct DeviceMenu {
    pub(crate) offered: Vec<Device>,
    /// `None` is the system's default.
    pub(crate) chosen: Option<Device>,
    /// The chosen device is needed, and does not work.
    pub(crate) is_missing: bool,
    /// Those of the device that is open, or 0.
    pub(crate) channels: usize,
}

/// The file that is open.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Take {
    pub(crate) name: String,
    pub(crate) length_s: f64,
    /// The peak of each of its equal parts, as a share of the highest.
    pub(crate) outline: Arc<[f32]>,
}

/// Work in the background, with the share of it that is done.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Task {
    /// A file dialog is open.
    Asking,
    Opening(f32),
    Saving(f32),
}

/// All that the window shows of the standalone program.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Playback {
    pub(crate) source: Source,
    pub(crate) muted: bool,
    pub(crate) paused: bool,
    pub(crate) looping: bool,
    pub(crate) take: Option<Take>,
    pub(crate) position_s: f64,
    /// The start and end of the loop, unless it is the whole take.
    pub(crate) passage_s: Option<[f64; 2]>,
    pub(crate) task: Option<Task>,
    pub(crate) input: DeviceMenu,
    pub(crate) output: DeviceMenu,
    /// Counted from 0. `None` mixes the first two, so that a voice on either socket arrives.
    pub(crate) input_channel: Option<usize>,
}

/// What the user did.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Request {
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
    Open,
    Save,
    /// Gives up opening or saving.
    Cancel,
    ListDevices(Direction),
    UseDevice(Direction, Option<Device>),
    UseInputChannel(Option<usize>),
}

/// Something to tell the user. An error is shown as a warning.
pub(crate) type Message = Result<String, String>;

/// Shared by the window and the thread that answers it. The audio thread never sees it.
pub(crate) struct Controls {
    requests: Sender<Request>,
    shown: Mutex<Shown>,
}

#[derive(Default)]
struct Shown {
    playback: Playback,
    messages: Vec<Message>,
    /// To wake the window, once there is one.
    window: Option<egui::Context>,
}

impl Controls {
    pub(crate) fn new() -> (Arc<Self>, Receiver<Request>) {
        let (requests, receiver) = mpsc::channel();
        let shown = Mutex::default();
        (Arc::new(Self { requests, shown }), receiver)
    }

    pub(crate) fn request(&self, request: Request) {
        // Nobody listens only while the program ends.
        let _ = self.requests.send(request);
    }

    /// The present state and the new messages. `window` is repainted when there is more.
    pub(crate) fn read(&self, window: &egui::Context) -> (Playback, Vec<Message>) {
        let mut shown = lock(&self.shown);
        shown.window.get_or_insert_with(|| window.clone());
        (shown.playback.clone(), std::mem::take(&mut shown.messages))
    }

    pub(crate) fn publish(&self, playback: Playback, messages: Vec<Message>) {
        let mut shown = lock(&self.shown);
        let has_news = playback != shown.playback || !messages.is_empty();
        shown.playback = playback;
        shown.messages.extend(messages);
        let window = shown.window.clone().filter(|_| has_news);
        drop(shown);
        window.iter().for_each(egui::Context::request_repaint);
    }
}
