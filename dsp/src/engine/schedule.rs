//! When each step of a frame runs.
//!
//! The slowest callback decides how small a host's buffer can be, so a frame's steps are spread out by
//! [`Timing::steps`]. They fall on fixed samples, and the block size never shows in the output.
//!
//! Frames lie on a grid of the song's position, so that every pass cuts a take at the same instants.
//! When the position jumps, a few hops are shortened until the frames are on the new grid.

use crate::clock::{Clock, FrameTime, Subsamples, subsamples};
use crate::timing::{DECIMATOR_TICKS, Hop, Timing};

/// A hop is shortened by at most one part in this many, which the tracker takes in its stride.
const SLIP_DIVISOR: i64 = 4;

/// In the order that they run.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    Search,
    Track,
    Retune,
    Analyse,
    RenderLead,
    /// The first half of the added voices, and the second half with the mix.
    RenderVoices,
    Mix,
}

impl Step {
    /// Whether it follows the frame's plan, which the settings must then still agree with.
    pub(super) fn renders(self) -> bool {
        self as usize > Self::Analyse as usize
    }
}

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    timing: Timing,
    /// The sample of the stream at which the song starts.
    origin: i64,
    /// The end of the current frame's input.
    tick: i64,
    next: Step,
    /// The clocks of the last frame, the current one and the next. The next is fixed a frame ahead,
    /// since a frame's window must end at the next one's centre.
    clocks: [Clock; 3],
}

impl Schedule {
    /// The schedule at the sample `position`, as if it had always run on the grid of `origin`.
    pub(super) fn at(position: i64, origin: i64, timing: Timing, sample_rate_hz: u32) -> Self {
        let (clock, hop) = (Clock::new(sample_rate_hz, origin), timing.hop as i64);
        let frames = subsamples(position - origin).div_euclid(clock.length_of(hop));
        let mut schedule = Self {
            timing,
            origin,
            tick: (frames - 2) * hop,
            next: Step::Search,
            clocks: [clock; 3],
        };
        while schedule.due() <= position {
            schedule.advance();
        }
        schedule
    }

    pub(super) fn origin(&self) -> i64 {
        self.origin
    }

    pub(super) fn set_origin(&mut self, origin: i64) {
        self.origin = origin;
    }

    /// Allowed between frames.
    pub(super) fn set_timing(&mut self, timing: Timing) {
        (self.timing, self.clocks) = (timing, [self.clocks[1]; 3]);
    }

    /// The end of the current frame's input.
    pub(super) fn tick(&self) -> i64 {
        self.tick
    }

    pub(super) fn frame(&self) -> FrameTime {
        FrameTime {
            clock: self.clocks[1],
            instant: self.tick - self.timing.lookahead as i64,
            number: self
                .song_time(self.clocks[1], self.tick)
                .div_euclid(self.hop_length()),
        }
    }

    pub(super) fn hop(&self) -> Hop {
        let (instant, hop) = (self.frame().instant, self.timing.hop as i64);
        let [last, centre, next] =
            [0, 1, 2].map(|index| self.clocks[index].sample_at(instant + (index as i64 - 1) * hop));
        Hop {
            centre,
            before: (centre - last) as usize,
            after: (next - centre) as usize,
        }
    }

    /// The first sample of the next hop to be rendered.
    pub(super) fn next_hop_start(&self) -> i64 {
        let hop = self.hop();
        match self.next {
            Step::Search | Step::RenderVoices | Step::Mix => hop.centre,
            _ => hop.centre - hop.before as i64,
        }
    }

    /// The sample up to which the input must have come for the next step.
    pub(super) fn due(&self) -> i64 {
        let (clock, wait) = match self.next {
            Step::Search => (self.clocks[2], self.timing.hop),
            later => (self.clocks[1], self.timing.steps[later as usize]),
        };
        clock.sample_at(self.tick + (DECIMATOR_TICKS + wait) as i64)
    }

    pub(super) fn is_between_frames(&self) -> bool {
        self.next == Step::Search
    }

    /// Returns the step that is due, and moves on.
    pub(super) fn advance(&mut self) -> Step {
        let step = self.next;
        self.next = match step {
            Step::Search => {
                self.start_frame();
                Step::Track
            }
            Step::Track => Step::Retune,
            Step::Retune => Step::Analyse,
            Step::Analyse => Step::RenderLead,
            Step::RenderLead => Step::RenderVoices,
            Step::RenderVoices => Step::Mix,
            Step::Mix => Step::Search,
        };
        step
    }

    fn start_frame(&mut self) {
        let ([_, last, clock], hop) = (self.clocks, self.hop_length());
        self.tick += self.timing.hop as i64;
        let past_grid = self.song_time(clock, self.tick).rem_euclid(hop);
        self.clocks = [
            last,
            clock,
            clock.advanced_by(past_grid.min(hop / SLIP_DIVISOR)),
        ];
    }

    fn song_time(&self, clock: Clock, tick: i64) -> Subsamples {
        clock.time_of(tick) - subsamples(self.origin)
    }

    fn hop_length(&self) -> Subsamples {
        self.clocks[1].length_of(self.timing.hop as i64)
    }
}
