//! Carries a take from the input's callback to the thread that writes it, at the input's own rate.
//! It bypasses the jitter buffer, whose gaps and cuts must not be recorded.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ringbuf::traits::{Consumer, Observer, Producer, Split};
use ringbuf::{HeapCons, HeapProd, HeapRb};

/// How long the disk may stall, as one that has to spin up does.
const CAPACITY_S: usize = 30;

pub(super) struct TakeSender {
    samples: HeapProd<f32>,
    rate_hz: u32,
    sent: u64,
    has_overrun: Arc<AtomicBool>,
}

pub(crate) struct TakeReceiver {
    samples: HeapCons<f32>,
    rate_hz: u32,
    has_overrun: Arc<AtomicBool>,
}

/// Why no more samples will come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interruption {
    InputClosed,
    /// The queue was full. The take ends there, since it would be out of time after a gap.
    Overrun,
}

pub(super) fn connect(rate_hz: u32) -> (TakeSender, TakeReceiver) {
    let (producer, consumer) = HeapRb::new(CAPACITY_S * rate_hz as usize).split();
    let has_overrun = Arc::<AtomicBool>::default();
    let sender = TakeSender {
        samples: producer,
        rate_hz,
        sent: 0,
        has_overrun: has_overrun.clone(),
    };
    let receiver = TakeReceiver {
        samples: consumer,
        rate_hz,
        has_overrun,
    };
    (sender, receiver)
}

impl TakeSender {
    pub(super) fn is_open(&self) -> bool {
        self.samples.read_is_held()
    }

    pub(super) fn sent_s(&self) -> f64 {
        self.sent as f64 / f64::from(self.rate_hz)
    }

    pub(super) fn send(&mut self, block: &[f32]) {
        self.sent += block.len() as u64;
        if !self.has_overrun.load(Relaxed) && self.samples.push_slice(block) < block.len() {
            self.has_overrun.store(true, Relaxed);
        }
    }
}

impl TakeReceiver {
    pub(crate) fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    /// Fills the start of `block`, and returns that part.
    pub(crate) fn receive<'a>(&mut self, block: &'a mut [f32]) -> &'a [f32] {
        let count = self.samples.pop_slice(block);
        &block[..count]
    }

    /// Samples from before it may still be queued.
    pub(crate) fn interruption(&self) -> Option<Interruption> {
        if self.has_overrun.load(Relaxed) {
            Some(Interruption::Overrun)
        } else {
            (!self.samples.write_is_held()).then_some(Interruption::InputClosed)
        }
    }
}
