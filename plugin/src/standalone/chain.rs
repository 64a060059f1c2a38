//! The whole signal path, and its handing from one device to the next.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::player::Player;
use crate::feed::Feed;
use crate::params::Parameters;
use crate::processor::Processor;

/// Source, engine and mute. A device's callbacks hold a clone, so it outlives a failed device.
#[derive(Clone)]
pub(super) struct Chain(Arc<Shared>);

struct Shared {
    params: Arc<Parameters>,
    /// Only one device plays at a time, so this is never contended, and nothing waits for it.
    stages: Mutex<(Player, Processor)>,
    failed: AtomicBool,
}

impl Chain {
    pub(super) fn new(
        player: Player,
        params: Arc<Parameters>,
        feed: Arc<Feed>,
        sample_rate_hz: u32,
    ) -> Self {
        let mut processor = Processor::new(feed);
        processor.activate(sample_rate_hz, 2);
        Self(Arc::new(Shared {
            params,
            stages: Mutex::new((player, processor)),
            failed: AtomicBool::new(false),
        }))
    }

    /// Takes the microphone's signal in `left`, and leaves the output in both channels.
    pub(super) fn render(&self, left: &mut [f32], right: &mut [f32]) {
        let Ok(mut stages) = self.0.stages.try_lock() else {
            left.fill(0.0);
            right.fill(0.0);
            return;
        };
        let (player, processor) = &mut *stages;
        player.read(left, right);
        // The program has no MIDI port.
        processor.process(&mut [left, right], &self.0.params.settings(), |_, _| false);
        player.finish(left, right);
    }

    /// Notes that a device has stopped. Only sets a flag, so it is safe on any thread.
    pub(super) fn report_failure(&self) {
        self.0.failed.store(true, Relaxed);
    }

    /// Whether a device has stopped since the last call.
    pub(super) fn take_failure(&self) -> bool {
        self.0.failed.swap(false, Relaxed)
    }
}
