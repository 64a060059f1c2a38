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
/// Longer than any device's period. An output that has not called for this long is not waited for.
const STALL: Duration = Duration::from_millis(250);
/// The user is told of a stall that lasts this long.
const LONG_STALL: Duration = Duration::from_secs(2);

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
    /// Keeps the default device even when the chosen one is back, so as not to end a take.
    pub(super) is_pinned: bool,
}

struct Open {
    _stream: Stream,
    status: StreamStatus,
    channels: usize,
    /// The last callback, or else the opening.
    called_at: Instant,
    has_called: bool,
    has_told_of_stall: bool,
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
            is_pinned: false,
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

    /// When the stream last called back, if it is open and ever has.
    pub(super) fn called_at(&self) -> Option<Instant> {
        let open = self.open.as_ref()?;
        open.has_called.then_some(open.called_at)
    }

    pub(super) fn is_running(&self, now: Instant) -> bool {
        self.called_at().is_some_and(|then| now < then + STALL)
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

    /// Closes the stream. The next one is due without delay.
    pub(super) fn close(&mut self) {
        (self.open, self.retry_at, self.condition) = (None, None, Condition::Good);
    }

    /// Closes a stream that has stopped, and tells of one that has stalled.
    pub(super) fn watch(&mut self, now: Instant) -> Option<Message> {
        if self.open.take_if(|open| open.has_stopped(now)).is_some() {
            self.condition = Condition::Interrupted;
        }
        let open = (self.open.as_mut()).filter(|open| now > open.called_at + LONG_STALL)?;
        let is_news = !mem::replace(&mut open.has_told_of_stall, true);
        is_news.then(|| {
            Err(format!(
                "{} does not answer. Fanwarp keeps trying.",
                self.name()
            ))
        })
    }

    /// Whether it is time to [`reopen`](Self::reopen).
    pub(super) fn is_due(&self, now: Instant) -> bool {
        let is_settled = self.is_open() && (self.condition == Condition::Good || self.is_pinned);
        !is_settled && self.retry_at.is_none_or(|retry_at| now >= retry_at)
    }

    /// Looks for the device and opens it, which may take seconds. Returns a message if the
    /// condition changed.
    pub(super) fn reopen(
        &mut self,
        system: &dyn SoundSystem,
        now: Instant,
        start: Start,
    ) -> Option<Message> {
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

    fn name(&self) -> String {
        let kind = match self.direction {
            Direction::Input => "microphone",
            Direction::Output => "sound output",
        };
        match &self.chosen {
            Some(device) => format!("The {kind} “{}”", device.name),
            None => format!("The {kind}"),
        }
    }

    fn message(&self, before: Condition, reason: &str) -> Message {
        let device = self.name();
        let silence = match self.direction {
            Direction::Input => "Fanwarp hears nothing",
            Direction::Output => "Fanwarp runs silently",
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
            has_called: false,
            has_told_of_stall: false,
        })
    }

    fn has_stopped(&mut self, now: Instant) -> bool {
        if self.status.take_block() {
            (self.called_at, self.has_called, self.has_told_of_stall) = (now, true, false);
        }
        self.status.has_failed() || now > self.called_at + CALLBACK_TIMEOUT
    }
}
