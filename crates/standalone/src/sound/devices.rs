//! Keeps the chain running, on the output's callback or, without an output, on the system clock.

use std::time::Instant;

use fanwarp_editor::controls::{Device, DeviceMenu, Direction, Message};

use super::SoundSystem;
use super::connection::Connection;
use super::pacer::Pacer;
use crate::audio::{self, Chain, Microphone, SilenceAlarm};

const SILENT_BLOCK_SAMPLES: usize = 256;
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
    input_silence: SilenceAlarm,
    /// Clocks the chain while there is no output.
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
            input_silence: SilenceAlarm::default(),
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

    /// Opens or reopens the devices, and returns whether a new output was opened. The input is open
    /// only while `is_live`: an open input lights the system's microphone indicator, and halves a
    /// Bluetooth headset's rate.
    pub(crate) fn maintain(
        &mut self,
        now: Instant,
        is_live: bool,
        messages: &mut Vec<Message>,
    ) -> bool {
        let (rate_before_hz, mut is_new) = (self.rate_hz, false);
        messages.extend(
            self.output
                .maintain(&*self.system, now, &mut |endpoint, status| {
                    self.rate_hz = endpoint.rate_hz();
                    self.chain.activate(self.rate_hz);
                    is_new = true;
                    endpoint.play(self.chain.clone(), status)
                }),
        );
        if !is_live || self.rate_hz != rate_before_hz {
            if self.input.is_open() {
                self.chain.listen_to(Microphone::default());
            }
            self.input.close();
        }
        if is_live {
            messages.extend(
                self.input
                    .maintain(&*self.system, now, &mut |endpoint, status| {
                        let channels = match self.input_channel.filter(|&n| n < endpoint.channels())
                        {
                            Some(channel) => [channel; 2],
                            None => [0, usize::from(endpoint.channels() > 1)],
                        };
                        let (capture, microphone) =
                            audio::connect(channels, endpoint.rate_hz(), self.rate_hz);
                        self.chain.listen_to(microphone);
                        self.input_silence = capture.silence_alarm();
                        endpoint.record(capture, status)
                    }),
            );
        }
        if self.input_silence.take() {
            messages.push(Err(SILENT_INPUT_HINT.into()));
        }
        self.pace(now);
        is_new
    }

    fn pace(&mut self, now: Instant) {
        if self.output.is_open() {
            self.pacer = None;
            return;
        }
        let pacer = self.pacer.get_or_insert_default();
        let (mut left, mut right) = ([0.0; SILENT_BLOCK_SAMPLES], [0.0; SILENT_BLOCK_SAMPLES]);
        for _ in 0..pacer.blocks_due(now, self.rate_hz, SILENT_BLOCK_SAMPLES) {
            self.chain.render(&mut left, &mut right);
        }
    }
}
