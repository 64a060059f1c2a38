//! When each step of a frame runs.
//!
//! The slowest callback decides how small a host's buffer can be, so a frame's steps are spread over
//! [`Timing::stagger`]. They fall on fixed samples, and the block size never shows in the output.

use crate::timing::{DECIMATOR_TICKS, Timing};

/// In the order that they run.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    Search,
    Track,
    Retune,
    Analyse,
    Render,
}

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// The end of the current frame's input, on the analysis clock.
    tick: i64,
    next: Step,
}

impl Schedule {
    pub(super) const START: Self = Self {
        tick: 0,
        next: Step::Search,
    };

    /// The tick that the current frame describes.
    pub(super) fn instant(self, timing: Timing) -> i64 {
        self.tick - timing.lookahead as i64
    }

    /// The tick up to which the input must have come for the next step.
    pub(super) fn due(self, timing: Timing) -> i64 {
        let wait = match self.next {
            Step::Search => timing.hop,
            later => timing.stagger * later as usize / Step::Render as usize,
        };
        self.tick + (DECIMATOR_TICKS + wait) as i64
    }

    pub(super) fn is_between_frames(self) -> bool {
        self.next == Step::Search
    }

    /// Returns the step that is due, and moves on.
    pub(super) fn advance(&mut self, timing: Timing) -> Step {
        let step = self.next;
        self.next = match step {
            Step::Search => {
                self.tick += timing.hop as i64;
                Step::Track
            }
            Step::Track => Step::Retune,
            Step::Retune => Step::Analyse,
            Step::Analyse => Step::Render,
            Step::Render => Step::Search,
        };
        step
    }
}
