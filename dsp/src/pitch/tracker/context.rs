//! What the second network knows of a candidate: its place among the frames around it.

use super::hmm::{Belief, Column, NONE, belief, normalised};
use super::memory::Memory;
use super::{FRAMES, NOW};
use crate::pitch::evidence::{FEATURES, joined};
use crate::pitch::hum::mains_nearness;

pub(crate) const CONTEXT_FEATURES: usize = FEATURES + 37;
/// A candidate that is less likely than this, both alone and in its sequence, is not judged again.
/// That spares most passes of the second network, which would hardly ever raise one to a pitch.
const PLAUSIBLE: f32 = 2e-3;

pub(super) struct Context<'a> {
    frames: &'a [Column; FRAMES],
    memory: &'a Memory,
    sees_ahead: bool,
    future: Belief,
    /// By the past and the future together.
    smoothed: Belief,
    /// What each of the other four frames says for the candidates by itself.
    support: [Belief; FRAMES - 1],
}

impl<'a> Context<'a> {
    /// Of the frames after the one that is decided, the first `lag_frames` are known.
    pub(super) fn new(frames: &'a [Column; FRAMES], lag_frames: usize, memory: &'a Memory) -> Self {
        let [earlier, last, now, next, later] = frames;
        let future = Column::future(&frames[NOW + 1..][..lag_frames]);
        Self {
            frames,
            memory,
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

    /// Those of a plausible candidate: its own, then more of the order of 1. A change to them needs
    /// a newly trained model.
    pub(super) fn features(&self, index: usize) -> Option<[f32; CONTEXT_FEATURES]> {
        if self.frames[NOW].emission[index].max(self.smoothed[index]) <= PLAUSIBLE {
            return None;
        }
        let ([earlier, last, now, next, later], memory) = (self.frames, self.memory);
        let (candidate, level_db) = (&now.evidence.candidates()[index], now.evidence.level_db);
        let unusual_octaves = memory.octave.distance(now.octaves[index]).clamp(-2.0, 2.0);
        let log = |probability: f32| (probability + 1e-4).ln() / 4.0 + 1.0;
        let bels_over = |db: f32| (db / 10.0).clamp(-3.0, 3.0);
        let ahead = |value: f32| if self.sees_ahead { value } else { 0.0 };
        let around = [
            f32::from(self.sees_ahead),
            now.emission[index],
            log(now.emission[index]),
            log(now.emission[NONE]),
            log(now.predicted[index]),
            now.predicted[NONE],
            now.persistence[index],
            ahead(log(self.future[index])),
            self.smoothed[index],
            log(self.smoothed[index]),
            self.support[0][index],
            self.support[1][index],
            self.support[2][index],
            self.support[3][index],
            earlier.emission[NONE],
            last.emission[NONE],
            ahead(next.emission[NONE]),
            ahead(later.emission[NONE]),
            bels_over(earlier.evidence.level_db - level_db),
            bels_over(last.evidence.level_db - level_db),
            ahead(bels_over(next.evidence.level_db - level_db)),
            ahead(bels_over(later.evidence.level_db - level_db)),
            last.evidence.centre_level,
            next.evidence.centre_level,
            bels_over(memory.level_db.distance(level_db)),
            (level_db - memory.floor_db) / 25.0,
            bels_over(2.0 * (level_db - memory.recent_db)),
            mains_nearness(candidate.f0_hz),
            unusual_octaves,
            unusual_octaves.abs(),
            memory.maturity(),
            memory.note.nearness(now.octaves[index]),
            memory.note.nearness(now.octaves[index] - 1.0),
            memory.note.nearness(now.octaves[index] + 1.0),
            memory.note.freshness(),
            memory.note.held(),
            self.off_course(index),
        ];
        Some(joined(&candidate.features, &around))
    }

    /// How far a candidate lies off the line through its likely neighbours, in semitones.
    fn off_course(&self, index: usize) -> f32 {
        let [_, last, now, next, _] = self.frames;
        let pull = |frame: &Column, other: usize| {
            frame.emission[other] * (now.octaves[index] - frame.octaves[other])
        };
        let pulls = (0..NONE).map(|other| {
            pull(last, other) * now.nearness[index][other]
                + pull(next, other) * next.nearness[other][index]
        });
        12.0 * pulls.sum::<f32>().abs()
    }
}
