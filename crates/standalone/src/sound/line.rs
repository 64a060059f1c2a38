//! Keeps one direction open: on the chosen device, or on the default one while that is away.

use std::mem;
use std::time::{Duration, Instant};

use fanwarp_editor::controls::{Device, DeviceMenu, Direction, Message};

use super::{Health, Port, SoundSystem, Stream};

/// How often a device is looked for, and so how often a faulty one can interrupt the sound.
const RETRY: Duration = Duration::from_secs(2);
/// Some drivers fall silent without a word. A wireless device can take seconds to start.
const LONGEST_SILENCE: Duration = Duration::from_secs(5);

/// Starts a stream on a port.
pub(super) type Start<'a> = &'a mut dyn FnMut(Box<dyn Port>, Health) -> Result<Stream, String>;

pub(super) struct Line {
    direction: Direction,
    offered: Vec<Device>,
    chosen: Option<Device>,
    open: Option<Open>,
    condition: Condition,
    /// Whether the chosen device was found at the last look, even if it would not start.
    was_found: bool,
    retry_at: Option<Instant>,
}

struct Open {
    _stream: Stream,
    health: Health,
    channels: usize,
    heard_at: Instant,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Condition {
    /// Working, or not needed.
    Good,
    /// It has just stopped, and has not been tried again.
    Interrupted,
    /// The default device stands in.
    Replaced,
    Silent,
}

impl Line {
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

    /// The next [`tend`](Self::tend) starts afresh.
    pub(super) fn close(&mut self) {
        (self.open, self.retry_at, self.condition) = (None, None, Condition::Good);
    }

    /// Opens whatever should be open by `now`, and says so if that is news.
    pub(super) fn tend(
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

        let port = system.find(self.direction, self.chosen.as_ref());
        let is_back = !mem::replace(&mut self.was_found, port.is_ok()) && port.is_ok();
        if self.is_open() && !is_back {
            return None;
        }
        self.open = None;
        let mut open = |port: Box<dyn Port>| Open::new(port, now, start);
        let (condition, reason) = match port.and_then(&mut open) {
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
        (before != condition).then(|| self.news(before, &reason))
    }

    fn news(&self, before: Condition, reason: &str) -> Message {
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
    fn new(port: Box<dyn Port>, now: Instant, start: Start) -> Result<Self, String> {
        let (health, channels) = (Health::default(), port.channels());
        Ok(Self {
            _stream: start(port, health.clone())?,
            health,
            channels,
            heard_at: now,
        })
    }

    fn has_stopped(&mut self, now: Instant) -> bool {
        if self.health.take_block() {
            self.heard_at = now;
        }
        self.health.has_failed() || now > self.heard_at + LONGEST_SILENCE
    }
}
