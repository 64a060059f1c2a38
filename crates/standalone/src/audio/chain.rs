//! The whole signal path, which outlives each device that plays it.

use std::mem;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF64;
use fanwarp_editor::feed::Handover;

use super::Microphone;
use super::cue::{Cue, Playhead};
use super::lock;
use super::player::Player;
use crate::plugin::Processor;

/// Source, engine and mute. The output's callback holds a clone.
#[derive(Clone)]
pub(crate) struct Chain(Arc<Shared>);

struct Shared {
    /// Only one device plays at a time, so this is never contended, and nothing waits for it.
    stages: Mutex<Stages>,
    next_cue: Handover<Cue>,
    next_microphone: Handover<Microphone>,
    seek: AtomicU32,
    position_s: AtomicF64,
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
        Self(Arc::new(Shared {
            stages: Mutex::new(Stages {
                cue: Cue::default(),
                microphone: Microphone::default(),
                player: Player::new(Self::FIRST_RATE_HZ),
                processor,
            }),
            next_cue: Handover::default(),
            next_microphone: Handover::default(),
            seek: AtomicU32::new(0),
            position_s: AtomicF64::new(0.0),
        }))
    }

    /// Prepares for a new output. The one before must have stopped.
    pub(crate) fn activate(&self, rate_hz: u32) {
        let mut stages = lock(&self.0.stages);
        // A device that will not start is tried again and again, which must not break the picture.
        if rate_hz != stages.player.rate_hz() || stages.processor.has_failed() {
            stages.processor.activate(rate_hz);
        }
        stages.player.activate(rate_hz);
    }

    /// The caller must hold on to each recording that it has cued, until nothing else does.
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

    /// Fills both channels with the next block.
    pub(crate) fn render(&self, left: &mut [f32], right: &mut [f32]) {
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

        microphone.read(left);
        let mut start = 0;
        while start < left.len() {
            let end = left
                .len()
                .min(start.saturating_add(player.samples_to_loop_end()));
            let (left, right) = (&mut left[start..end], &mut right[start..end]);
            let transport = player.read(cue, left, right);
            if !player.is_resting() {
                processor.process(left, right, transport);
            }
            start = end;
        }
        player.finish(cue, left, right);

        let playhead = player.playhead();
        shared.position_s.store(playhead.position_s, Relaxed);
        shared.seek.store(playhead.seek, Release);
    }
}
