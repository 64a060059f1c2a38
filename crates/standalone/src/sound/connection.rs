//! Keeps the input or the output open: on the chosen device, or on the default while that is
//! missing.

use std::mem;
use std::time::{Duration, Instant};

use fanwarp_editor::controls::{Device, DeviceMenu, Direction, Message};

use super::{Endpoint, SoundSystem, Stream, StreamStatus};

/// How often a device is looked for, and so how often a faulty one can interrupt the sound.
const RETRY: Duration = Duration::from_secs(2);
/// Some drivers stop calling back without an error. A wireless device can take seconds to start.
const CALLBACK_TIMEOUT: Duration = Duration::from_secs(5);

/// Starts a stream on an endpoint.
pub(super) type Start<'a> =
    &'a mut dyn FnMut(Box<dyn Endpoint>, StreamStatus) -> Result<Stream, String>;

pub(super) struct Connection {
    direction: Direction,
    offered: Vec<Device>,
    chosen: Option<Device>,
    open: Option<Open>,
    condition: Condition,
    /// Whether the chosen device was found at the last attempt, even if it would not start.
    was_found: bool,
    retry_at: Option<Instant>,
}

struct Open {
    _stream: Stream,
    status: StreamStatus,
    channels: usize,
    called_at: Instant,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Condition {
    /// Working, or not needed.
    Good,
    /// The stream has just stopped, and has not been reopened yet.
    Interrupted,
    /// The default device is used in place of the chosen one.
    Replaced,
    Silent,
}

impl Connection {
    pub(super) fn new(direction: Direction) -> Self {
        Self {
            direction,
            offered: Vec::new(),
            chosen: None,
            open: None,
            condition: Condition::Good,
            was_found: false,
            retry_at: None,
        }
    }

    pub(super) fn menu(&self) -> DeviceMenu {
        DeviceMenu {
            offered: self.offered.clone(),
            chosen: self.chosen.clone(),
            is_missing: self.condition != Condition::Good,
            channels: self.open.as_ref().map_or(0, |open| open.channels),
        }
    }

    pub(super) fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub(super) fn has_device(&self, system: &dyn SoundSystem) -> bool {
        let devices = [self.chosen.as_ref(), None];
        devices
            .into_iter()
            .any(|device| system.find(self.direction, device).is_ok())
    }

    pub(super) fn list(&mut self, system: &dyn SoundSystem) {
        self.offered = system.list(self.direction);
    }

    pub(super) fn choose(&mut self, device: Option<Device>) {
        self.chosen = device;
        self.close();
    }

    /// Closes the stream. The next [`maintain`](Self::maintain) opens one without delay.
    pub(super) fn close(&mut self) {
        (self.open, self.retry_at, self.condition) = (None, None, Condition::Good);
    }

    /// Opens or reopens the stream if that is due. Returns a message if the condition changed.
    pub(super) fn maintain(
        &mut self,
        system: &dyn SoundSystem,
        now: Instant,
        start: Start,
    ) -> Option<Message> {
        if self.open.take_if(|open| open.has_stopped(now)).is_some() {
            self.condition = Condition::Interrupted;
        }
        let is_settled = self.is_open() && self.condition == Condition::Good;
        if is_settled || self.retry_at.is_some_and(|retry_at| now < retry_at) {
            return None;
        }
        self.retry_at = Some(now + RETRY);

        let endpoint = system.find(self.direction, self.chosen.as_ref());
        let is_back = !mem::replace(&mut self.was_found, endpoint.is_ok()) && endpoint.is_ok();
        if self.is_open() && !is_back {
            return None;
        }
        self.open = None;
        let mut open = |endpoint: Box<dyn Endpoint>| Open::new(endpoint, now, start);
        let (condition, reason) = match endpoint.and_then(&mut open) {
            Ok(opened) => {
                self.open = Some(opened);
                (Condition::Good, String::new())
            }
            Err(reason) => {
                if self.chosen.is_some() {
                    self.open = system.find(self.direction, None).and_then(open).ok();
                }
                let is_replaced = self.is_open();
                (
                    if is_replaced {
                        Condition::Replaced
                    } else {
                        Condition::Silent
                    },
                    reason,
                )
            }
        };
        let before = mem::replace(&mut self.condition, condition);
        (before != condition).then(|| self.message(before, &reason))
    }

    fn message(&self, before: Condition, reason: &str) -> Message {
        let (kind, silence) = match self.direction {
            Direction::Input => ("microphone", "Fanwarp hears nothing"),
            Direction::Output => ("sound output", "Fanwarp runs silently"),
        };
        let device = match &self.chosen {
            Some(device) => format!("The {kind} “{}”", device.name),
            None => format!("The {kind}"),
        };
        match (before, self.condition) {
            (_, Condition::Replaced) => Err(format!(
                "{device} cannot be used, so the system's default stands in. {reason}"
            )),
            (_, Condition::Silent) => {
                Err(format!("{device} cannot be used, so {silence}. {reason}"))
            }
            (Condition::Interrupted, _) => Ok(format!(
                "{device} stopped or changed, and has been opened again."
            )),
            _ => Ok(format!("{device} is in use again.")),
        }
    }
}

impl Open {
    fn new(endpoint: Box<dyn Endpoint>, now: Instant, start: Start) -> Result<Self, String> {
        let (status, channels) = (StreamStatus::default(), endpoint.channels());
        Ok(Self {
            _stream: start(endpoint, status.clone())?,
            status,
            channels,
            called_at: now,
        })
    }

    fn has_stopped(&mut self, now: Instant) -> bool {
        if self.status.take_block() {
            self.called_at = now;
        }
        self.status.has_failed() || now > self.called_at + CALLBACK_TIMEOUT
    }
}
