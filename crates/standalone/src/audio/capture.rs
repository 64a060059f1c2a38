//! The input's callback. It feeds the engine's jitter buffer, and the take that is being recorded.

use std::mem;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use fanwarp_editor::feed::Handover;

use super::microphone::{self, Microphone, Sender, Timestamps};
use super::silence::{SilenceAlarm, SilenceDetector};
use super::take_queue::{self, TakeReceiver, TakeSender};

const SCRATCH_SAMPLES: usize = 256;

pub(crate) struct Capture {
    /// The two channels that are mixed, which may be the same.
    channels: [usize; 2],
    silence: SilenceDetector,
    to_engine: Option<Sender>,
    to_take: Option<TakeSender>,
    shared: Arc<Shared>,
}

/// Controls a running [`Capture`], so that neither a new output nor a take reopens the input.
pub(crate) struct Input {
    silence: SilenceAlarm,
    shared: Arc<Shared>,
}

struct Shared {
    rate_hz: u32,
    next_to_engine: Handover<Option<Sender>>,
    next_to_take: Handover<Option<TakeSender>>,
    timestamps: Arc<Timestamps>,
}

impl Capture {
    pub(crate) fn new(channels: [usize; 2], rate_hz: u32) -> (Self, Input) {
        let silence = SilenceDetector::new(rate_hz);
        let shared = Arc::new(Shared {
            rate_hz,
            next_to_engine: Handover::default(),
            next_to_take: Handover::default(),
            timestamps: Arc::default(),
        });
        let input = Input {
            silence: silence.alarm(),
            shared: shared.clone(),
        };
        let capture = Self {
            channels,
            silence,
            to_engine: None,
            to_take: None,
            shared,
        };
        (capture, input)
    }

    pub(crate) fn channels(&self) -> [usize; 2] {
        self.channels
    }

    /// Queues `frames` frames, reading each with `sample(frame, channel)`. The first one reached
    /// the device at `captured_s` on [the clock](super::clock_s).
    pub(crate) fn push(
        &mut self,
        frames: usize,
        captured_s: f64,
        sample: impl Fn(usize, usize) -> f32,
    ) {
        let shared = &*self.shared;
        (shared.next_to_engine).receive(|new| mem::swap(new, &mut self.to_engine));
        (shared.next_to_take).receive(|new| mem::swap(new, &mut self.to_take));
        let mut to_take = self.to_take.as_mut().filter(|sender| sender.is_open());
        if let Some(sender) = &to_take {
            let start_s = captured_s - sender.sent_s();
            shared.timestamps.take_start_s.store(start_s, Relaxed);
        }

        let [first, second] = self.channels;
        let mut scratch = [0.0; SCRATCH_SAMPLES];
        for start in (0..frames).step_by(SCRATCH_SAMPLES) {
            let mono = &mut scratch[..SCRATCH_SAMPLES.min(frames - start)];
            for (frame, mono) in (start..).zip(mono.iter_mut()) {
                *mono = sample(frame, first).midpoint(sample(frame, second));
            }
            self.silence.push(mono);
            self.to_engine.iter_mut().for_each(|it| it.send(mono));
            to_take.iter_mut().for_each(|it| it.send(mono));
        }
        let end_s = captured_s + frames as f64 / f64::from(shared.rate_hz);
        shared.timestamps.newest_s.store(end_s, Relaxed);
    }
}

impl Input {
    /// Starts a new jitter buffer, for an output at this rate.
    pub(crate) fn connect(&self, to_hz: u32) -> Microphone {
        let timestamps = self.shared.timestamps.clone();
        let (sender, microphone) = microphone::connect(self.shared.rate_hz, to_hz, timestamps);
        self.shared.next_to_engine.give(Some(sender));
        microphone
    }

    /// Starts a take, which goes on until the receiver is dropped or the input closes.
    pub(crate) fn record(&self) -> TakeReceiver {
        let (sender, receiver) = take_queue::connect(self.shared.rate_hz);
        (self.shared.timestamps.take_start_s).store(f64::NAN, Relaxed);
        self.shared.next_to_take.give(Some(sender));
        receiver
    }

    /// True at most once, if the input has given only zeros.
    pub(crate) fn take_silence_alarm(&self) -> bool {
        self.silence.take()
    }
}
