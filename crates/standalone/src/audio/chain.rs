//! The whole signal path, which outlives each device that plays it.

use std::mem;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF64;
use fanwarp_editor::feed::Handover;

use super::Microphone;
use super::clock::clock_s;
use super::cue::{Cue, Playhead};
use super::lock;
use super::player::Player;
use crate::plugin::Processor;

/// Source, engine and mute. The output's callback holds a clone.
#[derive(Clone)]
pub(crate) struct Chain(Arc<Shared>);

struct Shared {
    /// A callback never waits for it. It is contended only while a device or the engine is replaced.
    stages: Mutex<Stages>,
    next_cue: Handover<Cue>,
    next_microphone: Handover<Microphone>,
    rate_hz: AtomicU32,
    seek: AtomicU32,
    position_s: AtomicF64,
    has_failed: AtomicBool,
}

struct Stages {
    cue: Cue,
    microphone: Microphone,
    player: Player,
    processor: Box<dyn Processor>,
}

impl Chain {
    /// The rate until a device gives one.
    pub(crate) const FIRST_RATE_HZ: u32 = 48_000;

    pub(crate) fn new(mut processor: Box<dyn Processor>) -> Self {
        processor.activate(Self::FIRST_RATE_HZ);
        // The clock starts here, and not in a callback.
        clock_s();
        Self(Arc::new(Shared {
            stages: Mutex::new(Stages {
                cue: Cue::default(),
                microphone: Microphone::default(),
                player: Player::new(Self::FIRST_RATE_HZ),
                processor,
            }),
            next_cue: Handover::default(),
            next_microphone: Handover::default(),
            rate_hz: AtomicU32::new(Self::FIRST_RATE_HZ),
            seek: AtomicU32::new(0),
            position_s: AtomicF64::new(0.0),
            has_failed: AtomicBool::new(false),
        }))
    }

    /// Prepares for a new output. The one before must have stopped.
    pub(crate) fn activate(&self, rate_hz: u32) {
        let mut stages = lock(&self.0.stages);
        // A device that will not start is tried again and again, which must not break the picture.
        if rate_hz != stages.player.rate_hz() {
            stages.processor.activate(rate_hz);
        }
        stages.player.activate(rate_hz);
        self.0.rate_hz.store(rate_hz, Relaxed);
    }

    pub(crate) fn rate_hz(&self) -> u32 {
        self.0.rate_hz.load(Relaxed)
    }

    /// Replaces the engine if it has failed, and returns whether it had.
    pub(crate) fn revive(&self) -> bool {
        if !self.0.has_failed.swap(false, Relaxed) {
            return false;
        }
        let mut stages = lock(&self.0.stages);
        let (rate_hz, has_failed) = (stages.player.rate_hz(), stages.processor.has_failed());
        if has_failed {
            stages.processor.activate(rate_hz);
        }
        has_failed
    }

    /// The caller must hold on to each recording and target that it has cued, until nothing else does.
    pub(crate) fn cue(&self, cue: Cue) {
        self.0.next_cue.give(cue);
    }

    pub(crate) fn listen_to(&self, microphone: Microphone) {
        self.0.next_microphone.give(microphone);
    }

    pub(crate) fn playhead(&self) -> Playhead {
        // In this order, the position is never one from before the seek.
        let seek = self.0.seek.load(Acquire);
        let position_s = self.0.position_s.load(Relaxed);
        Playhead { seek, position_s }
    }

    /// Fills both channels with the next block, which leaves the device at `heard_s` on
    /// [the clock](clock_s), if there is a device.
    pub(crate) fn render(&self, left: &mut [f32], right: &mut [f32], heard_s: Option<f64>) {
        let shared = &*self.0;
        let Ok(mut stages) = shared.stages.try_lock() else {
            left.fill(0.0);
            right.fill(0.0);
            return;
        };
        let Stages {
            cue,
            microphone,
            player,
            processor,
        } = &mut *stages;
        shared.next_cue.receive(|new| mem::swap(new, cue));
        shared
            .next_microphone
            .receive(|new| mem::swap(new, microphone));

        microphone.read(left, heard_s);
        if let (Some(heard_s), Some(start_s)) = (heard_s, microphone.take_start_s()) {
            player.follow_take(heard_s - start_s);
        }
        let mut start = 0;
        while start < left.len() {
            let end = left
                .len()
                .min(start.saturating_add(player.samples_to_loop_end()));
            let (left, right) = (&mut left[start..end], &mut right[start..end]);
            let transport = player.read(cue, microphone.round_trip_s(), left, right);
            if !player.is_resting() {
                processor.process(left, right, transport);
            }
            player.finish(cue, left, right);
            start = end;
        }
        shared.has_failed.store(processor.has_failed(), Relaxed);

        let playhead = player.playhead();
        shared.position_s.store(playhead.position_s, Relaxed);
        shared.seek.store(playhead.seek, Release);
    }
}
