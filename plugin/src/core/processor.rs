//! The audio thread's work, shared by both formats and the standalone program.

use std::sync::Arc;

use fanwarp_dsp::{Engine, Midi, Mode, Settings};
use fanwarp_editor::feed::{Feed, Tap};

use crate::core::midi::{KeyEvent, Outbox};
use crate::fault::catch_panic;

/// Each format offers mono and stereo.
pub(crate) const MAX_CHANNELS: usize = 2;
/// Longer than the engine's tail with any settings, so that a host never has to be told of a new
/// one. A longer tail would only lengthen bounces, and keep the plugin awake.
const TAIL_S: f64 = 0.4;

/// The engine, tapped for the editor. Audio passes untouched at a rate that the engine refuses, and
/// from a fault in the engine until the next activation.
pub(crate) struct Processor {
    engine: Option<Engine>,
    has_failed: bool,
    sample_rate_hz: u32,
    channels: usize,
    tap: Tap,
    outbox: Outbox,
}

impl Processor {
    pub(crate) fn new(feed: Arc<Feed>) -> Self {
        Self {
            engine: None,
            has_failed: false,
            sample_rate_hz: 0,
            channels: 0,
            tap: Tap::new(feed),
            outbox: Outbox::default(),
        }
    }

    /// Prepares to play. The only method that allocates, and only for a new rate or layout: hosts
    /// reactivate at every change of latency.
    pub(crate) fn activate(&mut self, sample_rate_hz: u32, channels: usize) {
        if (sample_rate_hz, channels) != (self.sample_rate_hz, self.channels) || self.has_failed {
            (self.sample_rate_hz, self.channels) = (sample_rate_hz, channels);
            self.owe_release();
            self.engine = catch_panic(|| Engine::new(sample_rate_hz, channels).ok()).flatten();
            self.has_failed = false;
        }
        self.reset();
    }

    #[cfg(feature = "standalone")]
    pub(crate) fn has_failed(&self) -> bool {
        self.has_failed
    }

    pub(crate) fn reset(&mut self) {
        let runs = self.with_engine(|engine, _| engine.reset()).is_some();
        self.tap.restart(if runs { self.sample_rate_hz } else { 0 });
    }

    /// Takes effect from the next sample.
    pub(crate) fn take_key(&mut self, event: KeyEvent) {
        self.with_engine(|engine, _| event.apply(engine));
    }

    /// Plays `audio` in place. `offer` gets each MIDI message with its sample, in order, and tells
    /// whether the host took it.
    pub(crate) fn process(
        &mut self,
        audio: &mut [&mut [f32]],
        settings: &Settings,
        mut offer: impl FnMut(usize, Midi) -> bool,
    ) {
        let had_failed = self.has_failed;
        if had_failed {
            self.owe_release();
        }
        let mut outbox = std::mem::take(&mut self.outbox);
        outbox.flush(|midi| offer(0, midi));
        self.with_engine(|engine, tap| {
            engine.set_settings(settings);
            tap.process(engine, audio, |sample, midi| {
                outbox.send(midi, |midi| offer(sample, midi));
            });
        });
        self.outbox = outbox;
        if self.has_failed && !had_failed {
            audio.iter_mut().for_each(|channel| channel.fill(0.0));
        }
    }

    /// For an engine that will not play again: its note ends with the next block all the same.
    fn owe_release(&mut self) {
        if let Some(engine) = &mut self.engine {
            catch_panic(|| engine.release_midi(|midi| self.outbox.send(midi, |_| false)));
        }
    }

    fn with_engine<T>(&mut self, work: impl FnOnce(&mut Engine, &mut Tap) -> T) -> Option<T> {
        let engine = self.engine.as_mut().filter(|_| !self.has_failed)?;
        let result = catch_panic(|| work(engine, &mut self.tap));
        self.has_failed = result.is_none();
        result
    }
}

/// The delay of a [`Processor`] at this rate.
pub(crate) fn latency_samples(mode: Mode, sample_rate_hz: u32) -> u32 {
    if Engine::SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
        mode.latency_samples(sample_rate_hz) as u32
    } else {
        0
    }
}

/// How long a [`Processor`] may sound after its input ends.
pub(crate) fn tail_samples(sample_rate_hz: u32) -> u32 {
    (TAIL_S * f64::from(sample_rate_hz)) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tail_covers_that_of_every_mode() {
        let mut engine = Engine::new(8000, 1).unwrap();
        for &mode in Mode::ALL {
            engine.set_settings(&Settings::default().with_mode(mode));
            assert!(engine.tail_samples() <= tail_samples(8000) as usize);
        }
    }

    #[test]
    fn after_a_fault_in_the_engine_audio_passes_until_the_next_activation() {
        let mut processor = Processor::new(Arc::default());
        let play = |processor: &mut Processor| {
            let mut audio = [0.5; 64];
            processor.process(&mut [&mut audio], &Settings::default(), |_, _| true);
            audio
        };
        processor.activate(8000, 1);
        processor.with_engine::<()>(|_, _| panic!("a fault"));
        assert_eq!(play(&mut processor), [0.5; 64]);
        processor.activate(8000, 1);
        assert_eq!(play(&mut processor), [0.0; 64], "the latency is back");
    }
}
