//! Running statistics of the voice and the noise floor, as inputs to the second network.

use super::belief::UNVOICED;
use super::hmm::Column;
use crate::pitch::interval::SAME_NOTE_OCTAVES;

/// Time constants of the voice's mean level and pitch, in voiced seconds. Longer is steadier, but
/// slower to accept a soft phrase or another register.
const LEVEL_MEAN_S: f32 = 0.7;
const PITCH_MEAN_S: f32 = 1.5;
/// The rise of the noise floor under a note. Faster follows growing noise, but absorbs a long note
/// sooner.
const FLOOR_RISE_DB_PER_S: f32 = 6.0;
/// The noise floor's time constant while unvoiced. Shorter takes a consonant for the floor.
const FLOOR_SETTLING_S: f32 = 0.15;
/// The floor stays within this of the level, so that it recovers quickly from digital silence.
const FLOOR_DEPTH_DB: f32 = 50.0;
/// The time scale of a note and of a gap in one. Longer bridges more noise, and more true rests.
const NOTE_S: f32 = 0.15;
/// The time constant of `recent_db`: long enough to show a swell or a decay, not single periods.
const RECENT_S: f32 = 0.06;
/// A voice that enters after a gap, this far under its mean level and this far over the noise floor,
/// starts a soft phrase. The mean then restarts, or the second network would reject its first note.
const SOFTER_DB: f32 = 12.0;
const CLEAR_OF_FLOOR_DB: f32 = 25.0;
/// The last note's freshness after such a gap, of 75 ms.
const GAP_FRESHNESS: f32 = 0.75;
/// A mean over less than this may be of a false start, and is scaled down.
const MIN_MEAN_S: f32 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct VoiceStats {
    pub(super) level_db: RunningMean,
    pub(super) octave: RunningMean,
    /// The noise floor.
    pub(super) floor_db: f32,
    pub(super) recent_db: f32,
    pub(super) last_note: LastNote,
}

impl VoiceStats {
    pub(super) fn new() -> Self {
        Self {
            level_db: RunningMean::default(),
            octave: RunningMean::default(),
            floor_db: f32::MIN,
            recent_db: f32::MIN,
            last_note: LastNote::default(),
        }
    }

    /// The voice's statistics come from `last`, so that they are independent of the frame being
    /// scored.
    pub(super) fn advance(&mut self, last: &Column, now: &Column, hop_s: f32) {
        let level_db = now.evidence.level_db;
        let depth_db = (level_db - self.floor_db).min(FLOOR_DEPTH_DB);
        let rise_db_per_s =
            FLOOR_RISE_DB_PER_S + now.emission[UNVOICED] * depth_db / FLOOR_SETTLING_S;
        self.floor_db = level_db - (depth_db - rise_db_per_s * hop_s).max(0.0);
        self.recent_db = self.recent_db.max(level_db - FLOOR_DEPTH_DB);
        self.recent_db += (level_db - self.recent_db) * hop_s / RECENT_S;
        self.last_note.wait(hop_s);
        if let Some(octave) = last.sure_octave() {
            if self.starts_soft_phrase(last.evidence.level_db.max(level_db)) {
                self.level_db = RunningMean::default();
            }
            self.last_note.learn(octave, hop_s);
            self.level_db
                .learn(last.evidence.level_db, hop_s, LEVEL_MEAN_S);
            self.octave.learn(octave, hop_s, PITCH_MEAN_S);
        }
    }

    fn starts_soft_phrase(&self, level_db: f32) -> bool {
        self.last_note.freshness() < GAP_FRESHNESS
            && self.level_db.distance(level_db) < -SOFTER_DB
            && level_db - self.floor_db > CLEAR_OF_FLOOR_DB
    }

    /// How much of its time constant the mean pitch has seen, from 0 to 1.
    pub(super) fn maturity(&self) -> f32 {
        self.octave.seconds / PITCH_MEAN_S
    }
}

/// A mean over the recent voiced frames.
#[derive(Clone, Copy, Default)]
pub(super) struct RunningMean {
    value: f32,
    seconds: f32,
}

impl RunningMean {
    fn learn(&mut self, value: f32, seconds: f32, time_constant_s: f32) {
        self.seconds = (self.seconds + seconds).min(time_constant_s);
        self.value += (value - self.value) * seconds / self.seconds;
    }

    /// `value` less the mean, scaled towards 0 while the mean is young.
    pub(super) fn distance(self, value: f32) -> f32 {
        (value - self.value) * (self.seconds / MIN_MEAN_S).min(1.0)
    }
}

/// The most recent note, which may continue under noise.
#[derive(Clone, Copy, Default)]
pub(super) struct LastNote {
    octave: RunningMean,
    freshness: f32,
}

impl LastNote {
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

    /// 1 on the note's pitch, and towards 0 away from it.
    pub(super) fn nearness(self, octave: f32) -> f32 {
        (1.0 + ((octave - self.octave.value) / SAME_NOTE_OCTAVES).powi(2)).recip()
    }

    /// 1 while the note is heard, then falling to 0.
    pub(super) fn freshness(self) -> f32 {
        self.freshness
    }

    /// The note's length, from 0 to 1 at `NOTE_S`.
    pub(super) fn held(self) -> f32 {
        self.octave.seconds / NOTE_S
    }
}
