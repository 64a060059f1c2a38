//! The second network's inputs: how a candidate relates to the frames around it.

use super::belief::{Belief, UNVOICED, belief, normalised};
use super::hmm::{Column, FRAMES, NOW};
use super::voice_stats::VoiceStats;
use crate::pitch::evidence::{FEATURES, joined};
use crate::pitch::mains::mains_nearness;

pub(crate) const CONTEXT_FEATURES: usize = FEATURES + 37;
/// A candidate whose emission and posterior are both under this skips the second network, which
/// would hardly ever choose it.
const PLAUSIBLE: f32 = 2e-3;

pub(super) struct Context<'a> {
    frames: &'a [Column; FRAMES],
    stats: &'a VoiceStats,
    sees_ahead: bool,
    future: Belief,
    /// The forward-backward posterior.
    smoothed: Belief,
    /// The emissions of each of the other four frames, carried to this frame's candidates.
    support: [Belief; FRAMES - 1],
}

impl<'a> Context<'a> {
    /// Only `lag_frames` frames after `NOW` are valid.
    pub(super) fn new(
        frames: &'a [Column; FRAMES],
        lag_frames: usize,
        stats: &'a VoiceStats,
    ) -> Self {
        let [earlier, last, now, next, later] = frames;
        let future = Column::future(&frames[NOW + 1..][..lag_frames]);
        Self {
            frames,
            stats,
            sees_ahead: lag_frames > 0,
            future,
            smoothed: normalised(belief(|state| now.filtered[state] * future[state])),
            support: [
                now.carry_forward(&last.carry_forward(&earlier.emission)),
                now.carry_forward(&last.emission),
                next.carry_back(&next.emission),
                next.carry_back(&later.carry_back(&later.emission)),
            ],
        }
    }

    /// A candidate's own features, then its context scaled to about 1. `None` if it is implausible.
    /// Any change here needs a retrained model.
    pub(super) fn features(&self, index: usize) -> Option<[f32; CONTEXT_FEATURES]> {
        if self.frames[NOW].emission[index].max(self.smoothed[index]) <= PLAUSIBLE {
            return None;
        }
        let ([earlier, last, now, next, later], stats) = (self.frames, self.stats);
        let (candidate, level_db) = (&now.evidence.candidates()[index], now.evidence.level_db);
        let unusual_octaves = stats.octave.distance(now.octaves[index]).clamp(-2.0, 2.0);
        let log = |probability: f32| (probability + 1e-4).ln() / 4.0 + 1.0;
        let bels_over = |db: f32| (db / 10.0).clamp(-3.0, 3.0);
        let ahead = |value: f32| if self.sees_ahead { value } else { 0.0 };
        let around = [
            f32::from(self.sees_ahead),
            now.emission[index],
            log(now.emission[index]),
            log(now.emission[UNVOICED]),
            log(now.predicted[index]),
            now.predicted[UNVOICED],
            now.persistence[index],
            ahead(log(self.future[index])),
            self.smoothed[index],
            log(self.smoothed[index]),
            self.support[0][index],
            self.support[1][index],
            self.support[2][index],
            self.support[3][index],
            earlier.emission[UNVOICED],
            last.emission[UNVOICED],
            ahead(next.emission[UNVOICED]),
            ahead(later.emission[UNVOICED]),
            bels_over(earlier.evidence.level_db - level_db),
            bels_over(last.evidence.level_db - level_db),
            ahead(bels_over(next.evidence.level_db - level_db)),
            ahead(bels_over(later.evidence.level_db - level_db)),
            last.evidence.centre_level,
            next.evidence.centre_level,
            bels_over(stats.level_db.distance(level_db)),
            (level_db - stats.floor_db) / 25.0,
            bels_over(2.0 * (level_db - stats.recent_db)),
            mains_nearness(candidate.f0_hz),
            unusual_octaves,
            unusual_octaves.abs(),
            stats.maturity(),
            stats.last_note.nearness(now.octaves[index]),
            stats.last_note.nearness(now.octaves[index] - 1.0),
            stats.last_note.nearness(now.octaves[index] + 1.0),
            stats.last_note.freshness(),
            stats.last_note.held(),
            self.off_line_semitones(index),
        ];
        Some(joined(&candidate.features, &around))
    }

    /// How far a candidate lies off the line through its likely neighbours, in semitones.
    fn off_line_semitones(&self, index: usize) -> f32 {
        let [_, last, now, next, _] = self.frames;
        let pull = |frame: &Column, other: usize| {
            frame.emission[other] * (now.octaves[index] - frame.octaves[other])
        };
        let pulls = (0..UNVOICED).map(|other| {
            pull(last, other) * now.nearness[index][other]
                + pull(next, other) * next.nearness[other][index]
        });
        12.0 * pulls.sum::<f32>().abs()
    }
}
