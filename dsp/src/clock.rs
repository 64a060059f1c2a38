//! Where the ticks of the analysis clock, and so the frames, fall among the input's samples.

use crate::timing::TICKS_PER_S;

/// A time in the stream, in units that divide both a sample and a tick. A sample is
/// [`TICKS_PER_S`] of them, and a tick as many as the sample rate.
pub(crate) type Subsamples = i64;

pub(crate) fn subsamples(samples: i64) -> Subsamples {
    samples * i64::from(TICKS_PER_S)
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Clock {
    sample_rate_hz: u32,
    /// The time of tick 0.
    zero: Subsamples,
}

impl Clock {
    /// A clock whose tick 0 is at the sample `origin`.
    pub(crate) fn new(sample_rate_hz: u32, origin: i64) -> Self {
        Self {
            sample_rate_hz,
            zero: subsamples(origin),
        }
    }

    pub(crate) fn time_of(self, tick: i64) -> Subsamples {
        self.zero + self.length_of(tick)
    }

    pub(crate) fn length_of(self, ticks: i64) -> Subsamples {
        ticks * i64::from(self.sample_rate_hz)
    }

    /// The last sample at or before a tick.
    pub(crate) fn sample_at(self, tick: i64) -> i64 {
        self.time_of(tick).div_euclid(subsamples(1))
    }

    pub(crate) fn seconds(self, time: Subsamples) -> f64 {
        time as f64 / subsamples(self.sample_rate_hz.into()) as f64
    }

    /// This clock with every tick earlier.
    pub(crate) fn advanced_by(self, lead: Subsamples) -> Self {
        Self {
            zero: self.zero - lead,
            ..self
        }
    }
}

/// A frame's place on the analysis clock.
#[derive(Clone, Copy)]
pub(crate) struct FrameTime {
    pub(crate) clock: Clock,
    /// The tick that it describes.
    pub(crate) instant: i64,
    /// Counted from the song's start. Work that is done only every few frames goes by this, so
    /// that it falls on the same frames in every pass.
    pub(crate) number: i64,
}
