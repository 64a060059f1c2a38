//! The audio thread's end of the feed.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use fanwarp_dsp::{Engine, Frame, Midi};

use super::chunker::Chunker;
use super::{Feed, Signal, Transport, delayed, offer};

/// The load is averaged over this much audio, which makes it steady enough to read.
const LOAD_WINDOW_S: f64 = 0.5;
/// The flow stops after this much silence: longer than a breath, and than the engine's tail.
const REST_AFTER_S: f64 = 2.0;

/// Runs the engine and, while an editor is open, writes what goes in and comes out to the feed.
pub struct Tap {
    feed: Arc<Feed>,
    /// The time of the next input sample, in samples at the engine's last rate.
    position: u64,
    /// When the engine's own clock was last zero.
    engine_start_s: f64,
    sample_rate_hz: u32,
    input: Chunker,
    output: Chunker,
    silent_s: f64,
    /// What the editor was last told.
    transport: Option<Transport>,
    busy: Duration,
    timed_samples: usize,
}

impl Tap {
    /// A tap that writes to `feed`.
    pub fn new(feed: Arc<Feed>) -> Self {
        Self {
            feed,
            position: 0,
            engine_start_s: 0.0,
            sample_rate_hz: 1,
            input: Chunker::new(Signal::Input),
            output: Chunker::new(Signal::Output),
            silent_s: 0.0,
            transport: None,
            busy: Duration::ZERO,
            timed_samples: 0,
        }
    }

    /// Notes that the engine's clock is back at zero, and its rate: 0 if there is no engine.
    pub fn restart(&mut self, sample_rate_hz: u32) {
        self.feed.sample_rate_hz.store(sample_rate_hz, Relaxed);
        if sample_rate_hz != 0 && sample_rate_hz != self.sample_rate_hz {
            self.position = (self.seconds(self.position) * f64::from(sample_rate_hz)).ceil() as u64;
            self.sample_rate_hz = sample_rate_hz;
            self.restart_chunks();
        }
        self.engine_start_s = self.seconds(self.position);
    }

    /// Tells an open editor where the song is, if that has changed.
    pub fn send_transport(&mut self, transport: Transport) {
        if !self.feed.is_flowing() {
            self.transport = None;
        } else if self.transport != Some(transport) && offer(&self.feed.transports, transport) {
            self.transport = Some(transport);
            self.feed.wake_editor();
        }
    }

    /// Whether an editor is following a song that plays, and so needs its silences too.
    pub fn is_following_song(&self) -> bool {
        self.transport.is_some_and(|transport| transport.is_playing)
    }

    /// Plays `audio` in place. `send` gets the engine's MIDI.
    pub fn process(
        &mut self,
        engine: &mut Engine,
        audio: &mut [&mut [f32]],
        send: impl FnMut(usize, Midi),
    ) {
        let length = audio.first().map_or(0, |channel| channel.len());
        self.feed.is_mono.store(audio.len() == 1, Relaxed);
        if self.feed.is_flowing() {
            self.send_input(audio);
            let started = Instant::now();
            engine.process_midi(audio, Some(&mut |frame| self.send_frame(frame)), send);
            self.report_load(started.elapsed(), length);
            self.report_peak(audio);
            self.send_output(audio, engine.latency_samples());
        } else {
            self.restart_chunks();
            engine.process_midi(audio, None, send);
        }
        self.position += length as u64;
    }

    fn seconds(&self, samples: u64) -> f64 {
        samples as f64 / f64::from(self.sample_rate_hz)
    }

    fn restart_chunks(&mut self) {
        self.input.restart(self.sample_rate_hz);
        self.output.restart(self.sample_rate_hz);
    }

    fn send_input(&mut self, audio: &[&mut [f32]]) {
        self.input.cut(self.position as i64, audio, |chunk| {
            self.silent_s += chunk.end_s() - chunk.start_s();
            if !chunk.is_silent() {
                self.silent_s = 0.0;
            }
            if self.silent_s <= REST_AFTER_S {
                offer(&self.feed.chunks, chunk.clone());
                self.feed.wake_editor();
            }
        });
    }

    fn send_output(&mut self, audio: &[&mut [f32]], latency_samples: usize) {
        let position = self.position as i64 - latency_samples as i64;
        let is_resting = self.is_resting();
        self.output.cut(position, audio, |chunk| {
            if !is_resting {
                offer(&self.feed.chunks, chunk.clone());
            }
        });
    }

    fn is_resting(&self) -> bool {
        self.silent_s > REST_AFTER_S
    }

    fn send_frame(&self, frame: &Frame) {
        // A frame from before the engine's zero would land on audio from before the reset.
        // A song's silence is sent too, since it replaces what an earlier pass heard there.
        if frame.time_s >= 0.0 && (!self.is_resting() || frame.song_s.is_some()) {
            offer(&self.feed.frames, delayed(frame, self.engine_start_s));
        }
    }

    fn report_load(&mut self, busy: Duration, samples: usize) {
        self.busy += busy;
        self.timed_samples += samples;
        let audio_s = self.seconds(self.timed_samples as u64);
        if audio_s >= LOAD_WINDOW_S {
            let load = self.busy.as_secs_f64() / audio_s;
            self.feed.load.store(load as f32, Relaxed);
            (self.busy, self.timed_samples) = (Duration::ZERO, 0);
        }
    }

    fn report_peak(&self, audio: &[&mut [f32]]) {
        let samples = audio.iter().flat_map(|channel| channel.iter());
        let peak = samples.fold(0.0, |peak, sample| sample.abs().max(peak));
        self.feed.output_peak.fetch_max(peak, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use std::iter;

    use super::*;
    use crate::feed::{CHUNK_CAPACITY, CHUNK_SAMPLES};

    const RATE_HZ: u32 = 8000;

    /// Plays a ramp, so that each sample tells its own position.
    struct Rig {
        feed: Arc<Feed>,
        tap: Tap,
        engine: Engine,
        played: usize,
    }

    impl Rig {
        fn open() -> Self {
            let feed = Arc::new(Feed::default());
            feed.open();
            let mut tap = Tap::new(feed.clone());
            tap.restart(RATE_HZ);
            let engine = Engine::new(RATE_HZ, 1).unwrap();
            Self {
                feed,
                tap,
                engine,
                played: 0,
            }
        }

        fn play(&mut self, samples: usize) {
            let mut ramp: Vec<f32> = (self.played..self.played + samples)
                .map(|n| n as f32)
                .collect();
            self.played += samples;
            for block in ramp.chunks_mut(173) {
                self.tap.process(&mut self.engine, &mut [block], |_, _| {});
            }
        }

        /// Empties the queue, and returns the positions of one signal's chunks, each checked
        /// against its samples.
        fn positions(&self, signal: Signal) -> Vec<u64> {
            iter::from_fn(|| self.feed.pop_chunk())
                .filter(|chunk| chunk.signal == signal)
                .inspect(|chunk| {
                    assert!(
                        (chunk.position..)
                            .zip(chunk.samples)
                            .all(|(n, x)| n as f32 == x)
                    )
                })
                .map(|chunk| chunk.position)
                .collect()
        }
    }

    #[test]
    fn a_closed_editor_gets_nothing_but_its_clock_runs() {
        let mut rig = Rig::open();
        rig.play(100);
        rig.feed.set_flowing(false);
        rig.play(4900);
        assert!(rig.positions(Signal::Input).is_empty());
        assert_eq!(rig.feed.take_output_peak(), 0.0);
        rig.feed.open();
        rig.play(1100);
        assert_eq!(rig.positions(Signal::Input), [5000, 5512]);
    }

    #[test]
    fn the_output_has_the_time_of_its_input() {
        let mut rig = Rig::open();
        rig.play(rig.engine.latency_samples() + 1100);
        assert_eq!(rig.positions(Signal::Output), [0, 512]);
    }

    #[test]
    fn notes_are_on_the_feeds_clock_after_a_reset() {
        let mut rig = Rig::open();
        rig.play(RATE_HZ as usize);
        rig.engine.reset();
        rig.tap.restart(RATE_HZ);
        let pitch_at = |time_s| if time_s < 0.5 { 220.0 } else { 0.0 };
        let mut voice = fanwarp_singer::Melody::at_rate(RATE_HZ, 1.2, pitch_at).voice();
        (rig.tap).process(&mut rig.engine, &mut [&mut voice], |_, _| {});
        let mut frames = iter::from_fn(|| rig.feed.pop_frame());
        let note = frames.find_map(|frame| frame.ended_note).unwrap();
        assert!((note.start_s - 1.0).abs() < 0.05, "{note:?}");
        assert!((note.end_s - 1.5).abs() < 0.05, "{note:?}");
    }

    #[test]
    fn chunks_keep_true_time_after_the_editor_froze() {
        let mut rig = Rig::open();
        let frozen_samples = (CHUNK_CAPACITY + 10) * CHUNK_SAMPLES;
        rig.play(frozen_samples);
        assert!(rig.positions(Signal::Input).len() < CHUNK_CAPACITY);
        rig.play(CHUNK_SAMPLES);
        assert_eq!(rig.positions(Signal::Input), [frozen_samples as u64]);
    }

    #[test]
    fn feeding_an_editor_allocates_nothing_even_once_the_queues_are_full() {
        let mut rig = Rig::open();
        let mut audio = vec![0.1; (CHUNK_CAPACITY + 1) * CHUNK_SAMPLES];
        let feed = || {
            rig.tap
                .process(&mut rig.engine, &mut [&mut audio], |_, _| {})
        };
        assert_eq!(allocation_counter::measure(feed).count_total, 0);
    }

    #[test]
    fn the_flow_rests_in_a_long_silence_and_resumes_in_true_time() {
        let mut rig = Rig::open();
        rig.played = 100 * CHUNK_SAMPLES;
        rig.tap.process(
            &mut rig.engine,
            &mut [&mut vec![0.0; rig.played]],
            |_, _| {},
        );
        let sent = iter::from_fn(|| rig.feed.pop_chunk()).count();
        assert_eq!(sent, 2 * RATE_HZ as usize / CHUNK_SAMPLES);
        rig.play(CHUNK_SAMPLES);
        assert_eq!(rig.positions(Signal::Input), [100 * CHUNK_SAMPLES as u64]);
    }

    #[test]
    fn the_clock_runs_on_through_a_reset_and_a_new_rate() {
        let mut rig = Rig::open();
        rig.play(RATE_HZ as usize);
        rig.feed.open();
        rig.engine = Engine::new(2 * RATE_HZ, 1).unwrap();
        rig.tap.restart(2 * RATE_HZ);
        rig.play(2 * RATE_HZ as usize);
        assert_eq!(rig.feed.pop_chunk().unwrap().start_s(), 1.0);
        let times_s: Vec<f64> = iter::from_fn(|| rig.feed.pop_frame())
            .map(|frame| frame.time_s)
            .collect();
        assert!(!times_s.is_empty());
        assert!(times_s.iter().all(|time_s| (1.0..2.0).contains(time_s)));
    }

    #[test]
    fn the_editor_gets_the_newest_transport_once() {
        let mut rig = Rig::open();
        let at = |position_s| Transport::new(true, Some(position_s), Some(90.0), None, None);
        [1.0, 2.0]
            .into_iter()
            .for_each(|position_s| rig.tap.send_transport(at(position_s)));
        assert_eq!(
            [(); 2].map(|()| rig.feed.take_transport()),
            [Some(at(2.0)), None]
        );
    }

    #[test]
    fn a_stopped_transport_wakes_the_editor_once_and_is_never_lost() {
        let mut rig = Rig::open();
        let at = |position_s| Transport::new(false, Some(position_s), Some(90.0), None, None);
        (0..100).for_each(|second| rig.tap.send_transport(at(second.into())));
        rig.feed.take_transport();
        rig.tap.send_transport(at(99.0));
        rig.feed.open();
        assert!(rig.feed.take_wake() && rig.feed.take_transport() == Some(at(99.0)));
        rig.tap.send_transport(at(99.0));
        assert!(!rig.feed.take_wake());
    }

    #[test]
    fn the_peak_is_the_largest_output_since_it_was_last_taken() {
        let mut rig = Rig::open();
        rig.play(2000);
        let last_output = 1999 - rig.engine.latency_samples();
        assert_eq!(rig.feed.take_output_peak(), last_output as f32);
        assert_eq!(rig.feed.take_output_peak(), 0.0);
    }
}
