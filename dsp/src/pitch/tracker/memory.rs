//! What the tracker remembers of the voice and its surroundings.

use super::hmm::{Column, NONE};
use crate::pitch::interval::SAME_NOTE_OCTAVES;

/// How long the voice's usual level and pitch are remembered, in seconds of voice. Longer is
/// steadier, but slower to accept a soft phrase or another register.
const LEVEL_MEMORY_S: f32 = 0.7;
const PITCH_MEMORY_S: f32 = 1.5;
/// Faster follows a noise that grows, but takes a long note for the floor sooner.
const FLOOR_RISE_DB_PER_S: f32 = 6.0;
/// Without a pitch it comes up to the sound in this time. Shorter takes a consonant for the floor.
const FLOOR_SETTLING_S: f32 = 0.15;
/// The floor is never taken to be further under the sound, so digital silence is soon forgotten.
const FLOOR_DEPTH_DB: f32 = 50.0;
/// The time scale of a note and of a gap in one. Longer bridges more noise, and more true rests.
const NOTE_S: f32 = 0.15;
/// The recent level is a mean over this, which shows a swell or a decay and not a single period.
const RECENT_S: f32 = 0.06;
/// A mean of less than this may be of a false start, and counts for less.
const MIN_MEAN_S: f32 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Memory {
    pub(super) level_db: RunningMean,
    pub(super) octave: RunningMean,
    /// The level between the notes.
    pub(super) floor_db: f32,
    pub(super) recent_db: f32,
    pub(super) note: Note,
}

impl Memory {
    pub(super) fn new() -> Self {
        Self {
            level_db: RunningMean::default(),
            octave: RunningMean::default(),
            floor_db: f32::MIN,
            recent_db: f32::MIN,
            note: Note::default(),
        }
    }

    /// The voice is learned from the frame before, so that it says nothing of the one that is judged.
    pub(super) fn advance(&mut self, last: &Column, now: &Column, hop_s: f32) {
        let level_db = now.evidence.level_db;
        let depth_db = (level_db - self.floor_db).min(FLOOR_DEPTH_DB);
        let rise_db_per_s = FLOOR_RISE_DB_PER_S + now.emission[NONE] * depth_db / FLOOR_SETTLING_S;
        self.floor_db = level_db - (depth_db - rise_db_per_s * hop_s).max(0.0);
        self.recent_db = self.recent_db.max(level_db - FLOOR_DEPTH_DB);
        self.recent_db += (level_db - self.recent_db) * hop_s / RECENT_S;
        self.note.wait(hop_s);
        if let Some(octave) = last.sure_octave() {
            self.note.learn(octave, hop_s);
            self.level_db
                .learn(last.evidence.level_db, hop_s, LEVEL_MEMORY_S);
            self.octave.learn(octave, hop_s, PITCH_MEMORY_S);
        }
    }

    /// How full the memory of the voice's usual pitch is, from 0 to 1.
    pub(super) fn maturity(&self) -> f32 {
        self.octave.seconds / PITCH_MEMORY_S
    }
}

/// A mean over the recent voiced frames.
#[derive(Clone, Copy, Default)]
pub(super) struct RunningMean {
    value: f32,
    seconds: f32,
}

impl RunningMean {
    fn learn(&mut self, value: f32, seconds: f32, memory_s: f32) {
        self.seconds = (self.seconds + seconds).min(memory_s);
        self.value += (value - self.value) * seconds / self.seconds;
    }

    /// How far `value` lies from it, or 0 while little is known.
    pub(super) fn distance(self, value: f32) -> f32 {
        (value - self.value) * (self.seconds / MIN_MEAN_S).min(1.0)
    }
}

/// The last note, which may well go on under noise.
#[derive(Clone, Copy, Default)]
pub(super) struct Note {
    octave: RunningMean,
    freshness: f32,
}

impl Note {
    fn wait(&mut self, seconds: f32) {
        self.freshness = (self.freshness - seconds / (2.0 * NOTE_S)).max(0.0);
    }

    fn learn(&mut self, octave: f32, seconds: f32) {
        if self.nearness(octave) < 0.5 {
            self.octave = RunningMean::default();
        }
        self.octave.learn(octave, seconds, NOTE_S);
        self.freshness = 1.0;
    }

    /// From 0 to 1, like the next two.
    pub(super) fn nearness(self, octave: f32) -> f32 {
        (1.0 + ((octave - self.octave.value) / SAME_NOTE_OCTAVES).powi(2)).recip()
    }

    /// How lately it was heard.
    pub(super) fn freshness(self) -> f32 {
        self.freshness
    }

    /// How long it was held.
    pub(super) fn held(self) -> f32 {
        self.octave.seconds / NOTE_S
    }
}
