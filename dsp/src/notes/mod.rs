//! Segments the pitch track into notes, and sends them as MIDI.

mod beam;
mod echo;
mod level;
mod midi;
mod note;
mod observation;
mod stats;

pub use midi::Midi;
pub(crate) use midi::{MidiSender, Sung};
pub use note::Note;
pub(crate) use note::{standard_cents_of, zero_cents};

use self::beam::Beam;
use self::level::Level;
use self::observation::Observer;
use self::stats::NoteStats;
use crate::clock::FrameTime;
use crate::history::History;
use crate::pitch::Reading;
use crate::timing::{TICKS_PER_S, Timing, seconds};

/// Notes need no finer step than this, so `live` mode skips every other frame.
const MIN_STEP_TICKS: usize = 96;
/// Without a pitch, the level is measured over a period of this one.
const UNPITCHED_HZ: f32 = 62.5;
/// After this much silence every note is final.
pub(crate) const NOTE_DELAY_TICKS: usize = TICKS_PER_S as usize / 2;

/// The note finder's output for one frame.
#[derive(Clone, Copy, Default)]
pub(crate) struct Notes {
    /// The current note, as measured so far.
    pub(crate) open: Option<Note>,
    /// An earlier note that has just become final.
    pub(crate) ended: Option<Note>,
}

pub(crate) struct NoteFinder {
    sample_rate_hz: u32,
    /// The tick at which the last observation ended.
    observed_to: i64,
    observer: Observer,
    beam: Beam,
    open: Option<Note>,
}

impl NoteFinder {
    pub(crate) fn new(sample_rate_hz: u32) -> Self {
        Self {
            sample_rate_hz,
            observed_to: i64::MIN,
            observer: Observer::NEW,
            beam: Beam::new(),
            open: None,
        }
    }

    pub(crate) fn reset(&mut self) {
        *self = Self::new(self.sample_rate_hz);
    }

    /// Processes a frame, whose instant may jump either way when the mode changes.
    pub(crate) fn advance(
        &mut self,
        inputs: &[History],
        time: FrameTime,
        timing: Timing,
        reading: &Reading,
    ) -> Notes {
        let step = MIN_STEP_TICKS.next_multiple_of(timing.hop);
        let start = time.instant - step as i64 / 2;
        let mut ended = None;
        let is_due = (time.number + 1) % (step / timing.hop) as i64 == 0;
        if is_due && start >= self.observed_to {
            self.observed_to = start + step as i64;
            let level = self.level(&inputs[reading.channel], time, reading);
            let start_s = time.clock.seconds(time.clock.time_of(start));
            let observation = (self.observer).observe(reading, level, start_s, seconds(step));
            ended = self
                .beam
                .advance(&observation)
                .as_ref()
                .map(NoteStats::note);
            self.open = self.beam.open_note().map(NoteStats::note);
        }
        Notes {
            open: self.open,
            ended,
        }
    }

    fn level(&self, input: &History, time: FrameTime, reading: &Reading) -> Level {
        let f0_hz = reading.pitch.map_or(UNPITCHED_HZ, |pitch| pitch.f0_hz);
        let centre = time.clock.sample_at(time.instant);
        Level::of(input, centre, f0_hz, self.sample_rate_hz as f32)
    }
}
