//! Chooses one pitch, or none, from each frame's candidates.
//!
//! A first network scores each candidate from its own frame. A hidden Markov model links the
//! candidates to past frames and to the mode's lookahead. A second network combines both into a
//! probability.

mod belief;
mod choice;
mod context;
mod fundamental;
mod hmm;
mod hold;
pub(crate) mod model;
pub(crate) mod network;
pub(crate) mod range;
mod smoothing;
mod voice_stats;

pub(crate) use choice::Choice;
#[cfg(feature = "training")]
pub(crate) use context::CONTEXT_FEATURES;

use self::belief::from_log_odds;
use self::context::Context;
use self::hmm::{Column, FRAMES, NOW};
use self::hold::OctaveHold;
use self::model::Model;
use self::range::Range;
use self::voice_stats::VoiceStats;
use super::evidence::Evidence;
use super::refine::Refined;
use crate::timing::{Timing, seconds};
use crate::transform::fit::Pitch;

pub(crate) struct Tracker {
    timing: Timing,
    frames: [Column; FRAMES],
    voice_stats: VoiceStats,
    hold: OctaveHold,
}

impl Tracker {
    pub(crate) fn new(timing: Timing) -> Self {
        Self {
            timing,
            frames: [Column::SILENCE; FRAMES],
            voice_stats: VoiceStats::new(),
            hold: OctaveHold::default(),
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
        self.voice_stats
            .advance(&self.frames[NOW - 1], &self.frames[NOW], hop_s);
    }

    /// Whether the newest frame's pitch is sure, and has been for a while.
    pub(super) fn is_settled(&self) -> bool {
        self.frames[NOW + self.timing.lag_frames].is_settled()
    }

    pub(super) fn forget_the_past(&mut self) {
        self.voice_stats = VoiceStats::new();
    }

    fn context(&self) -> Context<'_> {
        Context::new(&self.frames, self.timing.lag_frames, &self.voice_stats)
    }

    /// The pitch and context features of each plausible candidate of the frame being decided.
    #[cfg(feature = "training")]
    pub(crate) fn contexts(&self) -> impl Iterator<Item = (f32, [f32; CONTEXT_FEATURES])> {
        let context = self.context();
        let candidates = self.frames[NOW].evidence.candidates().iter().enumerate();
        candidates
            .filter_map(move |(index, candidate)| Some((candidate.f0_hz, context.features(index)?)))
    }

    /// Smooths the decided frame's refined pitch with its neighbours.
    pub(super) fn smoothed(&self, refined: Refined) -> Pitch {
        smoothing::smoothed(&self.frames, refined, seconds(self.timing.hop))
    }

    /// Decides the frame `lag_frames` before the newest.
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
