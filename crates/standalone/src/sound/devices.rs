//! Keeps the chain running, on the output's callback or, while there is none, on the system clock.

use std::time::Instant;

use fanwarp_editor::controls::{Device, DeviceMenu, Direction, Message};

use super::SoundSystem;
use super::connection::Connection;
use super::pacer::{self, Pacer};
use crate::audio::{Capture, Chain, Input, Microphone, TakeReceiver};

const SILENT_INPUT_HINT: &str = if cfg!(target_os = "macos") {
    "The microphone gives only silence. Allow Fanwarp to use it in System Settings > Privacy & \
     Security > Microphone, or choose another input."
} else {
    "The microphone gives only silence. Check that it is not muted, or choose another input."
};

pub(crate) struct Devices {
    input: Connection,
    output: Connection,
    system: Box<dyn SoundSystem>,
    chain: Chain,
    /// The sample rate of the current or the last output.
    rate_hz: u32,
    input_channel: Option<usize>,
    /// While the input is open.
    capture: Option<Input>,
    /// Clocks the chain while no output does.
    pacer: Option<Pacer>,
}

impl Devices {
    pub(crate) fn new(system: Box<dyn SoundSystem>, chain: Chain) -> Self {
        Self {
            input: Connection::new(Direction::Input),
            output: Connection::new(Direction::Output),
            system,
            chain,
            rate_hz: Chain::FIRST_RATE_HZ,
            input_channel: None,
            capture: None,
            pacer: None,
        }
    }

    pub(crate) fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    pub(crate) fn channel(&self) -> Option<usize> {
        self.input_channel
    }

    pub(crate) fn has_input(&self) -> bool {
        self.input.has_device(&*self.system)
    }

    pub(crate) fn menu(&self, direction: Direction) -> DeviceMenu {
        match direction {
            Direction::Input => self.input.menu(),
            Direction::Output => self.output.menu(),
        }
    }

    pub(crate) fn list(&mut self, direction: Direction) {
        match direction {
            Direction::Input => self.input.list(&*self.system),
            Direction::Output => self.output.list(&*self.system),
        }
    }

    pub(crate) fn choose(&mut self, direction: Direction, device: Option<Device>) {
        match direction {
            Direction::Input => self.input.choose(device),
            Direction::Output => self.output.choose(device),
        }
    }

    pub(crate) fn choose_channel(&mut self, channel: Option<usize>) {
        self.input_channel = channel;
        self.input.close();
    }

    /// Starts a take, if the input is open.
    pub(crate) fn record(&self) -> Option<TakeReceiver> {
        self.capture.as_ref().map(Input::record)
    }

    /// Keeps the input that is open for as long as it works.
    pub(crate) fn pin_input(&mut self, is_pinned: bool) {
        self.input.is_pinned = is_pinned;
    }

    /// Opens or reopens the devices, and returns whether a new output was opened. The input is open
    /// only while `is_live`: an open input lights the system's microphone indicator, and halves a
    /// Bluetooth headset's rate.
    pub(crate) fn maintain(
        &mut self,
        now: Instant,
        is_live: bool,
        messages: &mut Vec<Message>,
    ) -> bool {
        let rate_before_hz = self.rate_hz;
        messages.extend(self.output.watch(now));
        let is_new = self.output.is_due(now) && self.reopen_output(now, messages);
        if let Some(capture) = (self.capture.as_ref()).filter(|_| self.rate_hz != rate_before_hz) {
            self.chain.listen_to(capture.connect(self.rate_hz));
        }

        if !is_live {
            self.input.close();
        }
        messages.extend(self.input.watch(now));
        if is_live && self.input.is_due(now) {
            self.reopen_input(now, messages);
        }
        if self.capture.take_if(|_| !self.input.is_open()).is_some() {
            self.chain.listen_to(Microphone::default());
        }
        if self.capture.as_ref().is_some_and(Input::take_silence_alarm) {
            messages.push(Err(SILENT_INPUT_HINT.into()));
        }

        if self.output.is_running(now) {
            self.pacer = None;
        } else {
            let since = self.output.called_at().unwrap_or(now);
            let pacer = self.pacer.get_or_insert_with(|| Pacer::since(since));
            pacer.run(now, &self.chain);
        }
        is_new
    }

    /// Returns whether a stream was started.
    fn reopen_output(&mut self, now: Instant, messages: &mut Vec<Message>) -> bool {
        let (chain, mut is_new) = (&self.chain, false);
        let needs_clock = !self.output.is_running(now);
        let mut reopen = || {
            messages.extend(
                self.output
                    .reopen(&*self.system, now, &mut |endpoint, status| {
                        self.rate_hz = endpoint.rate_hz();
                        chain.activate(self.rate_hz);
                        is_new = true;
                        endpoint.play(chain.clone(), status)
                    }),
            );
        };
        if !needs_clock {
            reopen();
        } else if pacer::run_during(chain, reopen) {
            self.pacer = None;
        }
        is_new
    }

    fn reopen_input(&mut self, now: Instant, messages: &mut Vec<Message>) {
        messages.extend(
            self.input
                .reopen(&*self.system, now, &mut |endpoint, status| {
                    let channels = match self.input_channel.filter(|&n| n < endpoint.channels()) {
                        Some(channel) => [channel; 2],
                        None => [0, usize::from(endpoint.channels() > 1)],
                    };
                    let (capture, input) = Capture::new(channels, endpoint.rate_hz());
                    self.chain.listen_to(input.connect(self.rate_hz));
                    self.capture = Some(input);
                    endpoint.record(capture, status)
                }),
        );
    }
}
