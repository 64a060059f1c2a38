//! The audio thread's work, shared by the plugin and the standalone program.

use std::sync::Arc;

use fanwarp_dsp::{Engine, Mode, Settings};

use crate::feed::{Feed, Tap};

/// The engine, tapped for the editor. At a rate that the engine refuses, audio passes untouched.
pub(crate) struct Processor {
    engine: Option<Engine>,
    sample_rate_hz: u32,
    channels: usize,
    tap: Tap,
}

impl Processor {
    pub(crate) fn new(feed: Arc<Feed>) -> Self {
        Self {
            engine: None,
            sample_rate_hz: 0,
            channels: 0,
            tap: Tap::new(feed),
        }
    }

    /// Prepares to play. The only method that allocates, and only for a new rate or layout: hosts
    /// reactivate at every change of latency.
    pub(crate) fn activate(&mut self, sample_rate_hz: u32, channels: usize) {
        if (sample_rate_hz, channels) != (self.sample_rate_hz, self.channels) {
            (self.sample_rate_hz, self.channels) = (sample_rate_hz, channels);
            self.engine = Engine::new(sample_rate_hz, channels).ok();
        }
        self.reset();
    }

    pub(crate) fn reset(&mut self) {
        match &mut self.engine {
            Some(engine) => {
                engine.reset();
                self.tap.restart(self.sample_rate_hz);
            }
            None => self.tap.restart(0),
        }
    }

    pub(crate) fn latency_samples(&self, mode: Mode) -> u32 {
        match self.engine {
            Some(_) => mode.latency_samples(self.sample_rate_hz) as u32,
            None => 0,
        }
    }

    pub(crate) fn tail_samples(&self) -> u32 {
        self.engine
            .as_ref()
            .map_or(0, |engine| engine.tail_samples() as u32)
    }

    pub(crate) fn process(&mut self, audio: &mut [&mut [f32]], settings: &Settings) {
        if let Some(engine) = &mut self.engine {
            engine.set_settings(settings);
            self.tap.process(engine, audio);
        }
    }
}
