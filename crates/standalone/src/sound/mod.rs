//! The sound devices, behind an interface that tests can mock.

mod card;
mod connection;
mod devices;
mod jack;
mod pacer;
mod system;

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub(super) use devices::Devices;
use fanwarp_editor::controls::{Device, Direction};
pub(super) use system::System;

use super::audio::{Capture, Chain};

/// Errors are sentences for the user.
pub(super) trait SoundSystem {
    fn list(&self, direction: Direction) -> Vec<Device>;
    /// Finds a device, or the default one, as it is now: a headset changes its rate in use.
    fn find(
        &self,
        direction: Direction,
        device: Option<&Device>,
    ) -> Result<Box<dyn Endpoint>, String>;
}

/// A device that has been found, and not yet started.
pub(super) trait Endpoint {
    fn rate_hz(&self) -> u32;
    fn channels(&self) -> usize;
    fn record(self: Box<Self>, capture: Capture, status: StreamStatus) -> Result<Stream, String>;
    fn play(self: Box<Self>, chain: Chain, status: StreamStatus) -> Result<Stream, String>;
}

/// Runs until it is dropped.
pub(super) type Stream = Box<dyn Any>;

/// A stream's state, as its callbacks report it. They only set flags, which is safe on any thread.
#[derive(Clone, Default)]
pub(super) struct StreamStatus(Arc<Flags>);

#[derive(Default)]
struct Flags {
    called: AtomicBool,
    failed: AtomicBool,
}

impl StreamStatus {
    pub(super) fn report_block(&self) {
        self.0.called.store(true, Relaxed);
    }

    pub(super) fn report_failure(&self) {
        self.0.failed.store(true, Relaxed);
    }

    fn take_block(&self) -> bool {
        self.0.called.swap(false, Relaxed)
    }

    fn has_failed(&self) -> bool {
        self.0.failed.load(Relaxed)
    }
}
