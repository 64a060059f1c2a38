//! From each frame's evidence to one pitch, or none.
//!
//! A network judges each candidate by its own frame. A hidden Markov model then says how well it
//! continues the past and leads into the few frames of future that the mode allows, and a second
//! network weighs all that into a probability.

mod context;
mod course;
mod hmm;
mod hold;
mod memory;
pub(crate) mod model;
pub(crate) mod network;
pub(crate) mod range;

#[cfg(feature = "training")]
pub(crate) use context::CONTEXT_FEATURES;

use self::context::Context;
use self::hmm::{Column, from_log_odds};
use self::hold::Hold;
use self::memory::Memory;
use self::model::Model;
use self::range::Range;
use super::evidence::Evidence;
use super::refine::Refined;
use crate::timing::{Timing, seconds};
use crate::transform::fit::Pitch;

/// The frame that is decided, and two to either side.
const FRAMES: usize = 5;
const NOW: usize = 2;

/// The likeliest candidate of a frame.
#[derive(Clone, Copy, Default)]
pub(crate) struct Choice {
    pub(crate) f0_hz: f32,
    pub(crate) rate_per_s: f32,
    pub(crate) confidence: f32,
    pub(crate) level_db: f32,
    pub(crate) in_range: bool,
}

pub(crate) struct Tracker {
    timing: Timing,
    frames: [Column; FRAMES],
    memory: Memory,
    hold: Hold,
}

impl Tracker {
    pub(crate) fn new(timing: Timing) -> Self {
        Self {
            timing,
            frames: [Column::SILENCE; FRAMES],
            memory: Memory::new(),
            hold: Hold::default(),
        }
    }

    /// Takes the newest frame's evidence.
    pub(crate) fn push(&mut self, evidence: &Evidence, model: &Model, range: Range) {
        let (newest, hop_s) = (NOW + self.timing.lag_frames, seconds(self.timing.hop));
        self.frames.copy_within(1..=newest, 0);
        self.frames[newest] = Column::after(
            &self.frames[newest - 1],
            evidence,
            hop_s,
            &model.frame,
            range,
        );
        self.memory
            .advance(&self.frames[NOW - 1], &self.frames[NOW], hop_s);
    }

    fn context(&self) -> Context<'_> {
        Context::new(&self.frames, self.timing.lag_frames, &self.memory)
    }

    /// The pitch and the context of each plausible candidate of the frame that is due.
    #[cfg(feature = "training")]
    pub(crate) fn contexts(&self) -> impl Iterator<Item = (f32, [f32; CONTEXT_FEATURES])> {
        let context = self.context();
        let candidates = self.frames[NOW].evidence.candidates().iter().enumerate();
        candidates
            .filter_map(move |(index, candidate)| Some((candidate.f0_hz, context.features(index)?)))
    }

    /// The refined pitch of the frame that is due, weighed against the frames around it.
    pub(super) fn steadied(&self, refined: Refined) -> Pitch {
        course::steadied(&self.frames, refined, seconds(self.timing.hop))
    }

    /// Decides the frame that is due.
    pub(crate) fn choose(&mut self, model: &Model, range: Range) -> Choice {
        let choice = self.likeliest(model, range);
        self.hold = self.hold.after(choice, seconds(self.timing.hop));
        choice
    }

    fn likeliest(&self, model: &Model, range: Range) -> Choice {
        let evidence = &self.frames[NOW].evidence;
        let candidates = evidence.candidates();
        if candidates.is_empty() {
            return Choice::default();
        }
        let context = self.context();
        let log_odds = (0..candidates.len())
            .map(|index| Some(model.context.log_odds(&context.features(index)?)));
        let probabilities = range.favour(from_log_odds(log_odds), candidates);
        let probabilities = self.hold.favour(probabilities, candidates);
        let plausible = (candidates.iter().zip(probabilities)).filter(|choice| choice.1 > 0.0);
        let best = plausible.max_by(|a, b| a.1.total_cmp(&b.1));
        best.map_or_else(Choice::default, |(candidate, confidence)| Choice {
            f0_hz: candidate.f0_hz,
            rate_per_s: candidate.rate_per_s,
            confidence,
            level_db: evidence.level_db,
            in_range: range.contains(candidate.f0_hz),
        })
    }
}
