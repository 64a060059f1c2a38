//! Where notes start and end, and each one's centre; and those notes as MIDI.

mod beam;
mod level;
mod listener;
mod midi;
mod note;
mod tally;

pub use midi::Midi;
pub(crate) use midi::{MidiSender, Sung};
pub use note::Note;
pub(crate) use note::{cents_of, standard_cents_of};

use self::beam::Beam;
use self::level::Level;
use self::listener::{Heard, Listener};
use self::tally::Tally;
use crate::history::History;
use crate::pitch::Reading;
use crate::timing::{TICKS_PER_S, Timing, sample_at, seconds};

/// Notes need no finer step than this, so `live` mode weighs every other frame.
const SHORTEST_STEP_TICKS: usize = 96;
/// So much silence makes every note final.
pub(crate) const NOTE_DELAY_TICKS: usize = TICKS_PER_S as usize / 2;

/// What is known of the notes at one frame.
#[derive(Clone, Copy, Default)]
pub(crate) struct Notes {
    /// The one that sounds, so far.
    pub(crate) open: Option<Note>,
    /// An earlier one that has just become final.
    pub(crate) ended: Option<Note>,
}

pub(crate) struct NoteFinder {
    sample_rate_hz: u32,
    /// The tick up to which the track has been weighed.
    weighed_to: i64,
    listener: Listener,
    beam: Beam,
    open: Option<Note>,
}

impl NoteFinder {
    pub(crate) fn new(sample_rate_hz: u32) -> Self {
        Self {
            sample_rate_hz,
            weighed_to: 0,
            listener: Listener::NEW,
            beam: Beam::new(),
            open: None,
        }
    }

    pub(crate) fn reset(&mut self) {
        *self = Self::new(self.sample_rate_hz);
    }

    /// Takes in the frame at the tick `instant`. A change of mode may move that back or forward.
    pub(crate) fn advance(
        &mut self,
        inputs: &[History],
        instant: i64,
        timing: Timing,
        reading: &Reading,
    ) -> Notes {
        let step = SHORTEST_STEP_TICKS.next_multiple_of(timing.hop);
        let start = instant - step as i64 / 2;
        let mut ended = None;
        if start >= self.weighed_to {
            self.weighed_to = start + step as i64;
            let heard = self.hear(inputs, instant, reading);
            let start_s = start as f64 / f64::from(TICKS_PER_S);
            let instant = self.listener.weigh(heard, start_s, seconds(step));
            ended = self.beam.advance(&instant).as_ref().map(Tally::note);
            self.open = self.beam.open_note().map(Tally::note);
        }
        Notes {
            open: self.open,
            ended,
        }
    }

    fn hear(&self, inputs: &[History], instant: i64, reading: &Reading) -> Option<Heard> {
        let (pitch, centre) = (reading.pitch?, sample_at(instant, self.sample_rate_hz));
        Some(Heard {
            f0_hz: pitch.f0_hz,
            rate_per_s: pitch.warp.rate_per_s,
            confidence: reading.confidence,
            level: Level::of(inputs, centre, pitch.f0_hz, self.sample_rate_hz as f32),
            vibrato: (reading.vibrato).map(|vibrato| (vibrato.speed_hz, vibrato.extent_cents)),
        })
    }
}
