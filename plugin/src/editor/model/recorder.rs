//! Turns the audio and the pitch track, as they arrive, into history.

use fanwarp_dsp::transform::Warp;
use fanwarp_dsp::{Frame, Settings};
use fanwarp_pictures::spectrogram::{Analyzer, RoundTrip};

use super::history::{COLUMN_S, Column, History};
use crate::feed::{Chunk, SILENCE};

/// A column waits this long for its frame of the track, which may have been dropped.
const TRACK_PATIENCE_S: f64 = 0.5;
/// The round trip costs three transforms, so only one column in so many measures it.
const ROUND_TRIP_EVERY: i64 = 37;
/// What is left of the earlier round trips after each new one: a memory of about a second.
const ROUND_TRIP_DECAY: f32 = 0.75;
/// Below this, 32-bit rounding is all that would be measured.
const LEAST_ERROR_DB: f32 = -140.0;

#[derive(Default)]
pub(crate) struct Recorder {
    history: History,
    tape: Option<Tape>,
    settings: Settings,
    round_trip: RoundTrip,
    last_sound_s: Option<f64>,
}

/// An unbroken run of input that has not all become columns yet.
struct Tape {
    analyzer: Analyzer,
    sample_rate_hz: u32,
    /// The position of the first sample, on the feed's clock.
    start: i64,
    samples: Vec<f32>,
    next_column: i64,
}

impl Tape {
    /// Starts with silence, so that the first column falls on the chunk's first sample.
    fn new(chunk: &Chunk, settings: &Settings, first_column: i64) -> Self {
        let rate_hz = chunk.sample_rate_hz;
        let analyzer = Analyzer::new(rate_hz, settings.interpolator(), settings.oversampling());
        let lead = analyzer.frame_len() / 2;
        Self {
            analyzer,
            sample_rate_hz: rate_hz,
            start: chunk.position as i64 - lead as i64,
            samples: vec![0.0; lead],
            next_column: first_column.max((chunk.start_s() / COLUMN_S).ceil() as i64),
        }
    }

    fn end(&self) -> i64 {
        self.start + self.samples.len() as i64
    }

    /// Where in `samples` the next column's frame starts.
    fn offset(&self) -> usize {
        let centre = self.next_column as f64 * COLUMN_S * f64::from(self.sample_rate_hz);
        let first = centre.round() as i64 - self.analyzer.frame_len() as i64 / 2;
        (first - self.start).max(0) as usize
    }
}

impl Recorder {
    pub(crate) fn history(&self) -> &History {
        &self.history
    }

    /// When the input was last above silence.
    pub(crate) fn last_sound_s(&self) -> Option<f64> {
        self.last_sound_s
    }

    /// What the forward and inverse transform have lately lost, against the signal.
    pub(crate) fn round_trip_db(&self) -> Option<f32> {
        let RoundTrip { signal, error } = self.round_trip;
        (signal > 0.0).then(|| (10.0 * (error / signal).log10()).max(LEAST_ERROR_DB))
    }

    pub(crate) fn follow_settings(&mut self, settings: &Settings) {
        let quality = |of: &Settings| (of.warp(), of.interpolator(), of.oversampling());
        if quality(settings) != quality(&self.settings) {
            self.round_trip = RoundTrip::default();
        }
        self.settings = *settings;
    }

    pub(crate) fn push_frame(&mut self, frame: Frame) {
        self.history.push_frame(frame);
    }

    pub(crate) fn push_chunk(&mut self, chunk: &Chunk) {
        let place = (chunk.sample_rate_hz, chunk.position as i64);
        if self
            .tape
            .as_ref()
            .is_some_and(|tape| (tape.sample_rate_hz, tape.end()) != place)
        {
            self.make_columns();
            self.tape = None;
        }
        let new_tape = || Tape::new(chunk, &self.settings, self.history.end_index());
        self.tape
            .get_or_insert_with(new_tape)
            .samples
            .extend(chunk.samples);
        if chunk.samples.iter().any(|sample| sample.abs() > SILENCE) {
            self.last_sound_s = Some(chunk.start_s());
        }
    }

    /// Computes every column whose audio and pitch have arrived.
    pub(crate) fn make_columns(&mut self) {
        let Some(tape) = &mut self.tape else { return };
        tape.analyzer
            .set_quality(self.settings.interpolator(), self.settings.oversampling());
        let overdue_s = tape.end() as f64 / f64::from(tape.sample_rate_hz) - TRACK_PATIENCE_S;
        let tracked_s = self
            .history
            .newest_frame()
            .map_or(0.0, |frame| frame.time_s);
        loop {
            let (index, offset) = (tape.next_column, tape.offset());
            let time_s = index as f64 * COLUMN_S;
            let audio = tape.samples.get(offset..offset + tape.analyzer.frame_len());
            let Some(audio) = audio.filter(|_| time_s <= tracked_s.max(overdue_s)) else {
                break;
            };
            let frame = self.history.frame_at(time_s).unwrap_or_default();
            let fourier = tape.analyzer.spectrum(audio, Warp::NONE);
            let harmonic = match frame.warp {
                Warp::NONE => fourier.clone(),
                warp => tape.analyzer.spectrum(audio, warp),
            };
            if index % ROUND_TRIP_EVERY == 0 && frame.f0_hz > 0.0 {
                let (new, sum) = (
                    tape.analyzer.round_trip(audio, frame.warp),
                    &mut self.round_trip,
                );
                sum.signal = ROUND_TRIP_DECAY * sum.signal + new.signal;
                sum.error = ROUND_TRIP_DECAY * sum.error + new.error;
            }
            let f0_hz = frame.f0_hz;
            self.history.push_column(Column {
                index,
                f0_hz,
                harmonic,
                fourier,
            });
            tape.next_column += 1;
        }
        let used = tape.offset().min(tape.samples.len());
        tape.samples.drain(..used);
        tape.start += used as i64;
    }
}
