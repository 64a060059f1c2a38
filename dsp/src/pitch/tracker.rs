//! From each frame's evidence to one pitch, or none.
//!
//! A network judges each candidate by its own frame. A hidden Markov model then says how well it
//! continues the past and leads into the few frames of future that the mode allows, and a second
//! network weighs all that into a probability.

use super::evidence::{CANDIDATES, Evidence};
use super::memory::{Note, Usual};
use super::model::Model;
use crate::timing::{Timing, seconds};

pub(crate) const CONTEXT_FEATURES: usize = 40;
/// The frame that is decided, and two to either side.
const FRAMES: usize = 5;
const NOW: usize = 2;

/// How far a pitch strays from where its rate leads, per frame: half a semitone.
const STRAY_OCTAVES: f32 = 0.04;
/// The chance per frame of a leap to any one other candidate, and of a note's start or end.
const LEAP: f32 = 0.003;
const VOICING_CHANGE: f32 = 0.05;
/// How long the voice's usual level and pitch are remembered, in seconds of voice.
const LEVEL_MEMORY_S: f32 = 0.7;
const PITCH_MEMORY_S: f32 = 1.5;
const FLOOR_RISE_DB_PER_S: f32 = 6.0;
/// The floor is never taken to be further under the sound, so digital silence is soon forgotten.
const FLOOR_DEPTH_DB: f32 = 50.0;

/// A number for each candidate, then one for no pitch.
type Belief = [f32; CANDIDATES + 1];
const NONE: usize = CANDIDATES;
const UNVOICED: Belief = {
    let mut belief = [0.0; CANDIDATES + 1];
    belief[NONE] = 1.0;
    belief
};

#[derive(Clone, Copy)]
struct Judged {
    evidence: Evidence,
    octaves: [f32; CANDIDATES],
    /// By this frame alone.
    own: Belief,
    /// By the frames before it alone, and by both.
    expected: Belief,
    filtered: Belief,
    /// How near each candidate lies to each of the frame before, from 0 to 1.
    nearness: [[f32; CANDIDATES]; CANDIDATES],
}

impl Judged {
    const SILENCE: Self = Self {
        evidence: Evidence::SILENCE,
        octaves: [0.0; CANDIDATES],
        own: UNVOICED,
        expected: UNVOICED,
        filtered: UNVOICED,
        nearness: [[0.0; CANDIDATES]; CANDIDATES],
    };

    fn transition(&self, from: usize, to: usize) -> f32 {
        match (from, to) {
            (NONE, NONE) => 1.0,
            (NONE, _) | (_, NONE) => VOICING_CHANGE,
            _ => self.nearness[to][from] + LEAP,
        }
    }

    /// Carries a value of each candidate of the frame before to the near ones of this frame.
    fn carry_forward(&self, values: &Belief) -> Belief {
        belief(|to| {
            self.nearness.get(to).map_or(0.0, |near| {
                (0..NONE).map(|from| near[from] * values[from]).sum()
            })
        })
    }

    /// And the other way.
    fn carry_back(&self, values: &Belief) -> Belief {
        belief(|from| {
            (0..NONE)
                .map(|to| self.nearness[to].get(from).unwrap_or(&0.0) * values[to])
                .sum()
        })
    }
}

fn belief(value_of: impl FnMut(usize) -> f32) -> Belief {
    std::array::from_fn(value_of)
}

fn normalised(weights: Belief) -> Belief {
    let scale = weights.iter().sum::<f32>().recip();
    weights.map(|weight| weight * scale)
}

fn from_log_odds(log_odds: impl Iterator<Item = f32>) -> Belief {
    let mut odds = UNVOICED;
    for (odds, log) in odds.iter_mut().zip(log_odds) {
        *odds = log.clamp(-12.0, 12.0).exp();
    }
    normalised(odds)
}

/// The likeliest candidate of a frame.
#[derive(Clone, Copy, Default)]
pub(crate) struct Choice {
    pub(crate) f0_hz: f32,
    pub(crate) rate_per_s: f32,
    pub(crate) confidence: f32,
}

pub(crate) struct Tracker {
    timing: Timing,
    frames: [Judged; FRAMES],
    level_db: Usual,
    octave: Usual,
    floor_db: f32,
    note: Note,
}

impl Tracker {
    pub(crate) fn new(timing: Timing) -> Self {
        Self {
            timing,
            frames: [Judged::SILENCE; FRAMES],
            level_db: Usual::default(),
            octave: Usual::default(),
            floor_db: f32::MIN,
            note: Note::default(),
        }
    }

    /// Takes the newest frame's evidence.
    pub(crate) fn push(&mut self, evidence: &Evidence, model: &Model) {
        let newest = NOW + self.timing.lag_frames;
        self.frames.copy_within(1..=newest, 0);
        self.frames[newest] = self.judge(evidence, &self.frames[newest - 1], model);

        let (now, hop_s) = (&self.frames[NOW], seconds(self.timing.hop));
        let level_db = now.evidence.level_db;
        self.floor_db = (self.floor_db + FLOOR_RISE_DB_PER_S * hop_s)
            .clamp(level_db - FLOOR_DEPTH_DB, level_db);
        // The frame before, so that what is remembered says nothing of the one that is judged.
        let last = &self.frames[NOW - 1];
        self.note.wait(hop_s);
        if let Some(sure) = last.filtered[..NONE]
            .iter()
            .position(|&probability| probability > 0.9)
        {
            self.note.learn(last.octaves[sure], hop_s);
            self.level_db
                .learn(last.evidence.level_db, hop_s, LEVEL_MEMORY_S);
            self.octave.learn(last.octaves[sure], hop_s, PITCH_MEMORY_S);
        }
    }

    fn judge(&self, evidence: &Evidence, before: &Judged, model: &Model) -> Judged {
        let mut frame = Judged {
            evidence: *evidence,
            ..Judged::SILENCE
        };
        let mean_rate = (evidence.rate_per_s + before.evidence.rate_per_s) / 2.0;
        let glide = mean_rate * seconds(self.timing.hop) * std::f32::consts::LOG2_E;
        for (index, candidate) in evidence.candidates().iter().enumerate() {
            let octave = candidate.f0_hz.log2();
            frame.octaves[index] = octave;
            // The rate is itself uncertain, so half of its glide is expected and half allowed for.
            frame.nearness[index] = before.octaves.map(|earlier| {
                let stray = (octave - earlier - glide / 2.0) / (STRAY_OCTAVES + glide.abs() / 2.0);
                (1.0 + stray * stray / 4.0).powi(-2)
            });
        }
        frame.own = from_log_odds(
            evidence
                .candidates()
                .iter()
                .map(|candidate| model.frame.log_odds(&candidate.features)),
        );
        frame.expected = normalised(belief(|to| {
            (0..=NONE)
                .map(|from| before.filtered[from] * frame.transition(from, to))
                .sum()
        }));
        frame.filtered = normalised(belief(|state| frame.expected[state] * frame.own[state]));
        frame
    }

    /// The pitch and the context of each candidate of the frame that is due.
    pub(crate) fn contexts(&self) -> impl Iterator<Item = (f32, [f32; CONTEXT_FEATURES])> {
        let [earlier, last, now, next, later] = &self.frames;
        let sees_ahead = self.timing.lag_frames > 0;
        let mut future = [1.0; CANDIDATES + 1];
        for frame in self.frames[NOW + 1..=NOW + self.timing.lag_frames]
            .iter()
            .rev()
        {
            future = normalised(belief(|from| {
                (0..=NONE)
                    .map(|to| frame.transition(from, to) * frame.own[to] * future[to])
                    .sum()
            }));
        }
        let smoothed = normalised(belief(|state| now.filtered[state] * future[state]));
        let support = [
            now.carry_forward(&last.carry_forward(&earlier.own)),
            now.carry_forward(&last.own),
            next.carry_back(&next.own),
            next.carry_back(&later.carry_back(&later.own)),
        ];
        let log = |probability: f32| (probability + 1e-4).ln() / 4.0 + 1.0;
        let level_db = now.evidence.level_db;
        let bels_over = move |db: f32| (db / 10.0).clamp(-3.0, 3.0);
        // How far a candidate lies from the likely ones around it, in semitones.
        let off_course = move |octave: f32, index: usize| {
            let offset = |frame: &Judged, nearness: &dyn Fn(usize) -> f32| -> f32 {
                (0..NONE)
                    .map(|other| {
                        frame.own[other] * nearness(other) * (octave - frame.octaves[other])
                    })
                    .sum()
            };
            12.0 * (offset(last, &|from| now.nearness[index][from])
                + offset(next, &|to| next.nearness[to][index]))
            .abs()
        };
        let ahead = move |value: f32| if sees_ahead { value } else { 0.0 };

        now.evidence
            .candidates()
            .iter()
            .enumerate()
            .map(move |(index, candidate)| {
                let unusual_octaves = self.octave.distance(now.octaves[index]).clamp(-2.0, 2.0);
                let features = [
                    f32::from(sees_ahead),
                    candidate.features[0],
                    candidate.features[2],
                    candidate.features[3],
                    candidate.features[4],
                    candidate.features[32],
                    now.own[index],
                    log(now.own[index]),
                    log(now.own[NONE]),
                    log(now.expected[index]),
                    now.expected[NONE],
                    ahead(log(future[index])),
                    smoothed[index],
                    log(smoothed[index]),
                    support[0][index],
                    support[1][index],
                    support[2][index],
                    support[3][index],
                    earlier.own[NONE],
                    last.own[NONE],
                    ahead(next.own[NONE]),
                    ahead(later.own[NONE]),
                    bels_over(earlier.evidence.level_db - level_db),
                    bels_over(last.evidence.level_db - level_db),
                    ahead(bels_over(next.evidence.level_db - level_db)),
                    ahead(bels_over(later.evidence.level_db - level_db)),
                    last.evidence.centre_level,
                    now.evidence.centre_level * 2.0,
                    next.evidence.centre_level,
                    bels_over(self.level_db.distance(level_db)),
                    (level_db - self.floor_db) / 25.0,
                    unusual_octaves,
                    unusual_octaves.abs(),
                    self.octave.seconds / PITCH_MEMORY_S,
                    self.note.nearness(now.octaves[index]),
                    self.note.freshness(),
                    self.note.held(),
                    candidate.features[6],
                    candidate.features[24],
                    off_course(now.octaves[index], index),
                ];
                (candidate.f0_hz, features)
            })
    }

    /// Decides the frame that is due.
    pub(crate) fn choose(&self, model: &Model) -> Choice {
        let evidence = &self.frames[NOW].evidence;
        if evidence.candidates().is_empty() {
            return Choice::default();
        }
        let probabilities = from_log_odds(
            self.contexts()
                .map(|(_, features)| model.context.log_odds(&features)),
        );
        let choices =
            evidence
                .candidates()
                .iter()
                .zip(probabilities)
                .map(|(candidate, confidence)| Choice {
                    f0_hz: candidate.f0_hz,
                    rate_per_s: evidence.rate_per_s,
                    confidence,
                });
        choices
            .max_by(|a, b| a.confidence.total_cmp(&b.confidence))
            .unwrap_or_default()
    }
}
