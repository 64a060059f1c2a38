//! The audio thread's work, shared by both formats and the standalone program.

use std::sync::Arc;

use fanwarp_dsp::{Engine, Midi, Settings};
use fanwarp_editor::feed::{Feed, Tap, Transport};
use fanwarp_editor::song::SharedSong;

use super::layout::{Layout, MAX_CHANNELS};
use super::midi::{KeyEvent, Outbox};
use crate::fault::catch_panic;

/// Longer than the engine's tail with any settings, so that a host never has to be told of a new
/// one. A longer tail would only lengthen bounces, and keep the plugin awake.
const TAIL_S: f64 = 0.4;

/// What comes with a block of audio, in either format. Samples count from the block's start, and are
/// asked for in order.
pub(crate) trait BlockEvents {
    /// The settings at `sample`, and the sample up to which they hold.
    fn settings_at(&mut self, sample: usize) -> (Settings, usize);

    /// The next key event, if it is at `sample` or before.
    fn take_key(&mut self, sample: usize) -> Option<KeyEvent>;

    fn next_key_sample(&self) -> Option<usize>;

    /// Passes a message to the host, and tells whether the host took it.
    fn offer(&mut self, sample: usize, midi: Midi) -> bool;
}

/// Steady settings, and no MIDI either way.
#[cfg(any(test, feature = "standalone"))]
impl BlockEvents for Settings {
    fn settings_at(&mut self, _: usize) -> (Settings, usize) {
        (*self, usize::MAX)
    }

    fn take_key(&mut self, _: usize) -> Option<KeyEvent> {
        None
    }

    fn next_key_sample(&self) -> Option<usize> {
        None
    }

    fn offer(&mut self, _: usize, _: Midi) -> bool {
        true
    }
}

/// The engine, tapped for the editor. Audio passes untouched at a rate that the engine refuses, and
/// from a fault in the engine until the next activation.
pub(crate) struct Processor {
    engine: Option<Engine>,
    has_failed: bool,
    sample_rate_hz: u32,
    layout: Layout,
    /// Whether the host gives the automation and the position of the output, not of the input.
    pub(crate) is_on_output_time: bool,
    /// What the host last said of the song, until the block's first settings are known.
    transport: Option<Transport>,
    /// How long the input has been digital silence.
    silent_samples: usize,
    follows_keys: bool,
    song: Arc<SharedSong>,
    tap: Tap,
    outbox: Outbox,
}

impl Processor {
    pub(crate) fn new(feed: Arc<Feed>, song: Arc<SharedSong>) -> Self {
        Self {
            engine: None,
            has_failed: false,
            sample_rate_hz: 0,
            layout: Layout::default(),
            is_on_output_time: false,
            transport: None,
            silent_samples: 0,
            follows_keys: false,
            song,
            tap: Tap::new(feed),
            outbox: Outbox::default(),
        }
    }

    /// Prepares to play. The only method that allocates, and only for a new rate or layout: hosts
    /// reactivate at every change of latency.
    pub(crate) fn activate(&mut self, sample_rate_hz: u32, layout: Layout) {
        if (sample_rate_hz, layout) != (self.sample_rate_hz, self.layout) || self.has_failed {
            (self.sample_rate_hz, self.layout) = (sample_rate_hz, layout);
            self.owe_release();
            self.engine = catch_panic(|| layout.engine(sample_rate_hz).ok()).flatten();
            if let Some(engine) = &mut self.engine {
                engine.set_edits(self.song.edits());
            }
            self.has_failed = false;
        }
        self.reset();
    }

    pub(crate) fn layout(&self) -> Layout {
        self.layout
    }

    pub(crate) fn sample_rate_hz(&self) -> u32 {
        self.sample_rate_hz
    }

    #[cfg(feature = "standalone")]
    pub(crate) fn has_failed(&self) -> bool {
        self.has_failed
    }

    pub(crate) fn reset(&mut self) {
        self.silent_samples = 0;
        let runs = self.with_engine(|engine, _| engine.reset()).is_some();
        self.tap.restart(if runs { self.sample_rate_hz } else { 0 });
    }

    /// Says where the song is at the start of the next block.
    pub(crate) fn locate(&mut self, transport: Transport) {
        self.transport = Some(transport);
    }

    /// Plays the part of a block from the sample `start`, in place. `audio` has the layout's
    /// outputs, and holds its inputs in the first channels.
    pub(crate) fn play(
        &mut self,
        audio: &mut [&mut [f32]],
        start: usize,
        events: &mut impl BlockEvents,
    ) {
        let channels = audio.len().min(self.layout.outputs());
        let end = start + audio.iter().map(|channel| channel.len()).min().unwrap_or(0);
        let mut first = start;
        while first < end {
            let (settings, steady_until) = events.settings_at(first);
            self.prepare_run(&settings);
            self.take_keys(first, events);
            let last = end
                .min(steady_until)
                .min(events.next_key_sample().unwrap_or(end));
            let mut parts = audio
                .iter_mut()
                .map(|channel| &mut channel[first - start..last - start]);
            let mut run = [(); MAX_CHANNELS].map(|()| parts.next().unwrap_or_default());
            self.play_run(&mut run[..channels], |sample, midi| {
                events.offer(first + sample, midi)
            });
            first = last;
        }
    }

    /// Takes the keys that lie past the block's end, or in a block with no samples.
    pub(crate) fn finish_block(&mut self, events: &mut impl BlockEvents) {
        self.take_keys(usize::MAX, events);
    }

    /// Whether the host may stop calling until there is input again.
    pub(crate) fn may_sleep(&self) -> bool {
        !self.tap.is_following_song()
            && !self.follows_keys
            && self.silent_samples > tail_samples(self.sample_rate_hz) as usize
    }

    fn take_keys(&mut self, sample: usize, events: &mut impl BlockEvents) {
        while let Some(event) = events.take_key(sample) {
            self.with_engine(|engine, _| event.apply(engine));
        }
    }

    fn prepare_run(&mut self, settings: &Settings) {
        let (transport, is_on_output_time) = (self.transport.take(), self.is_on_output_time);
        let rate_hz = self.sample_rate_hz;
        let lead_samples = usize::from(is_on_output_time) * settings.latency_samples(rate_hz);
        self.follows_keys = settings.follows_keys();
        if let Some(engine) = &mut self.engine {
            self.song.hand_over(engine);
        }
        self.with_engine(|engine, tap| {
            if let Some(transport) = transport {
                tap.send_transport(transport);
                let position = (transport.position_s * f64::from(rate_hz)).round() as i64;
                let position = position.saturating_add(lead_samples as i64);
                engine.set_song_position(transport.is_playing.then_some(position));
            }
            engine.set_automation_delayed(is_on_output_time);
            engine.set_settings(settings);
        });
    }

    /// `offer` gets each MIDI message with its sample, in order, and tells whether the host took it.
    fn play_run(&mut self, audio: &mut [&mut [f32]], mut offer: impl FnMut(usize, Midi) -> bool) {
        self.listen(audio);
        let had_failed = self.has_failed;
        if had_failed {
            self.owe_release();
        }
        let mut outbox = std::mem::take(&mut self.outbox);
        outbox.flush(|midi| offer(0, midi));
        self.with_engine(|engine, tap| {
            tap.process(engine, audio, |sample, midi| {
                outbox.send(midi, |midi| offer(sample, midi));
            });
        });
        self.outbox = outbox;
        if self.has_failed && !had_failed {
            audio.iter_mut().for_each(|channel| channel.fill(0.0));
        }
    }

    /// Copies a mono input to both sides, as the editor and a missing engine need, and counts silence.
    fn listen(&mut self, audio: &mut [&mut [f32]]) {
        if let (Layout::MonoToStereo, [left, right]) = (self.layout, &mut *audio) {
            right.copy_from_slice(left);
        }
        let is_silent = audio.iter().all(|side| side.iter().all(|&x| x == 0.0));
        self.silent_samples = match audio.first() {
            Some(side) if is_silent => self.silent_samples.saturating_add(side.len()),
            _ => 0,
        };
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
pub(crate) fn latency_samples(settings: &Settings, sample_rate_hz: u32) -> u32 {
    if Engine::SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
        settings.latency_samples(sample_rate_hz) as u32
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
    use fanwarp_dsp::Mode;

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
    fn it_stays_awake_in_a_songs_silence_only_while_an_editor_is_open() {
        let feed = Arc::<Feed>::default();
        let mut processor = Processor::new(feed.clone(), Arc::default());
        processor.activate(8000, Layout::Mono);
        for (second, is_open) in [(0.0, false), (1.0, true), (2.0, false)] {
            feed.set_flowing(is_open);
            processor.locate(Transport::new(true, Some(second), None, None, None));
            processor.play(&mut [&mut [0.0; 8000]], 0, &mut Settings::default());
            assert_eq!(processor.may_sleep(), !is_open);
        }
    }

    #[test]
    fn after_a_fault_in_the_engine_audio_passes_until_the_next_activation() {
        let mut processor = Processor::new(Arc::default(), Arc::default());
        let play = |processor: &mut Processor| {
            let mut audio = [0.5; 64];
            processor.play(&mut [&mut audio], 0, &mut Settings::default());
            audio
        };
        processor.activate(8000, Layout::Mono);
        processor.with_engine::<()>(|_, _| panic!("a fault"));
        assert_eq!(play(&mut processor), [0.5; 64]);
        processor.activate(8000, Layout::Mono);
        assert_eq!(play(&mut processor), [0.0; 64], "the latency is back");
    }
}
