//! What is known of a note so far, and how well each new instant fits it.

use super::listener::{Instant, decibels};
use super::note::{Note, hz_of};

/// A pitch this far from the centre begins to look like another note. Less finds small steps
/// sooner, and splits an unsteady note more often.
const TOLERANCE_CENTS: f32 = 70.0;
/// The tolerance widens by this share of a vibrato's extent.
const TOLERANCE_PER_EXTENT: f32 = 0.5;
/// The meter sees a vibrato this long after its start, and the swings until then are excused.
const HINDSIGHT_S: f32 = 0.5;
/// How long a singer takes to arrive. Until then the pitch says little about the note.
const SCOOP_S: f32 = 0.08;
/// The share of the misfit that counts even at the very start, so that a run is not one long scoop.
const MISFIT_AT_START: f32 = 0.3;
/// The cost of a second of silence in a note.
const GAP_COST: f32 = 1.5;
/// A dip of the brightness up to this deep is tremolo, or a harmonic that crosses a formant.
const TREMOLO_DB: f32 = 3.0;
/// The cost of each further decibel by which it falls and rises again: the mark of a consonant, a
/// tongue or a change of bow.
const DIP_COST_PER_DB: f32 = 0.015;
/// The rim of a dip sinks this fast, so that a slow swell is not taken for one.
const RIM_FALL_DB_S: f32 = 20.0;
/// A pitch this far from the centre counts half towards it, which keeps a fall at the end out.
const OUTLIER_CENTS: f32 = 150.0;
/// The same under a note without vibrato. A voice comes from below, and sags at a consonant.
const SAG_CENTS: f32 = 50.0;
/// A note has a vibrato if this share of it has one. The meter needs two cycles to see it.
const MIN_VIBRATO_SHARE: f32 = 0.25;

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) start_s: f64,
    /// From the start to the last instant with a pitch.
    pub(super) length_s: f32,
    centre_cents: Mean,
    /// The centre if the note has no vibrato, whose troughs would be taken for sags.
    straight_cents: Mean,
    power: Mean,
    vibrato_hz: Mean,
    vibrato_cents: Mean,
    dip: Dip,
    /// The misfit of late, since a vibrato was last known.
    doubtful_cost: f32,
}

impl Tally {
    pub(super) fn starting(instant: &Instant) -> Self {
        Self {
            start_s: instant.start_s,
            ..Self::default()
        }
    }

    /// Takes in an instant, and returns the cost of its belonging to this note.
    pub(super) fn add(&mut self, instant: &Instant) -> f32 {
        let step_s = instant.length_s;
        let absence = GAP_COST * (1.0 - instant.presence) * step_s;
        let Some(cents) = instant.cents else {
            return absence;
        };
        let is_first = self.length_s == 0.0;
        self.length_s = (instant.start_s - self.start_s) as f32 + step_s;
        if is_first {
            (self.centre_cents.value, self.straight_cents.value) = (cents, cents);
            self.dip = Dip::at(instant.brightness_db);
        }
        let arrived = (self.length_s / SCOOP_S).min(1.0);
        let off_cents = cents - self.centre_cents.value;
        let tolerance = TOLERANCE_CENTS + TOLERANCE_PER_EXTENT * instant.swing_cents;
        let misfit = (off_cents / tolerance).powi(2).ln_1p()
            * (MISFIT_AT_START + (1.0 - MISFIT_AT_START) * arrived);

        let weight = |off_cents: f32, reach_cents: f32| {
            let outlier = arrived * off_cents / reach_cents;
            instant.weight * arrived * arrived * step_s / (1.0 + outlier * outlier)
        };
        (self.centre_cents).add(
            cents,
            weight(off_cents, OUTLIER_CENTS + instant.swing_cents),
        );
        let over_cents = cents - self.straight_cents.value;
        let reach_cents = if over_cents < 0.0 {
            SAG_CENTS
        } else {
            OUTLIER_CENTS
        };
        self.straight_cents
            .add(cents, weight(over_cents, reach_cents));
        self.power.add(instant.power, step_s);
        if let Some((speed_hz, extent_cents)) = instant.vibrato {
            self.vibrato_hz.add(speed_hz, arrived * step_s);
            self.vibrato_cents.add(extent_cents, arrived * step_s);
        }
        absence
            + self.in_hindsight(misfit * instant.presence * step_s, tolerance, instant)
            + DIP_COST_PER_DB * self.dip.deepening_db(instant.brightness_db, step_s)
    }

    /// The cost of a misfit, less what a vibrato that has just been found explains of earlier ones.
    fn in_hindsight(&mut self, cost: f32, tolerance_cents: f32, instant: &Instant) -> f32 {
        if instant.vibrato.is_some() {
            let explained = 1.0 - (TOLERANCE_CENTS / tolerance_cents).powi(2);
            return cost - explained * std::mem::take(&mut self.doubtful_cost);
        }
        let kept = self.doubtful_cost * (1.0 - instant.length_s / HINDSIGHT_S);
        // The floor keeps a perfectly level note from making it denormal.
        self.doubtful_cost = (kept + cost).max(f32::EPSILON);
        cost
    }

    pub(super) fn end_s(&self) -> f64 {
        self.start_s + f64::from(self.length_s)
    }

    pub(super) fn note(&self) -> Note {
        let has_vibrato = self.vibrato_hz.weight >= MIN_VIBRATO_SHARE * self.length_s;
        let shown = |mean: Mean| if has_vibrato { mean.value } else { 0.0 };
        let centre = if has_vibrato {
            self.centre_cents
        } else {
            self.straight_cents
        };
        Note {
            start_s: self.start_s,
            end_s: self.end_s(),
            centre_hz: hz_of(centre.value),
            level_db: decibels(self.power.value),
            vibrato_hz: shown(self.vibrato_hz),
            vibrato_cents: shown(self.vibrato_cents),
        }
    }
}

/// A weighted mean.
#[derive(Clone, Copy, Default)]
struct Mean {
    value: f32,
    weight: f32,
}

impl Mean {
    fn add(&mut self, value: f32, weight: f32) {
        self.weight += weight;
        self.value += (value - self.value) * (weight / self.weight.max(f32::MIN_POSITIVE));
    }
}

/// The newest fall of a level, and its rise since.
#[derive(Clone, Copy, Default)]
struct Dip {
    rim_db: f32,
    floor_db: f32,
    depth_db: f32,
}

impl Dip {
    fn at(level_db: f32) -> Self {
        Self {
            rim_db: level_db,
            floor_db: level_db,
            depth_db: 0.0,
        }
    }

    /// By how much this level makes the dip deeper. Its depth is the lesser of its fall and its
    /// rise, beyond a tremolo's.
    fn deepening_db(&mut self, level_db: f32, step_s: f32) -> f32 {
        self.rim_db -= RIM_FALL_DB_S * step_s;
        if level_db < self.floor_db {
            (self.floor_db, self.depth_db) = (level_db, 0.0);
        }
        let depth_db = level_db.min(self.rim_db) - self.floor_db - TREMOLO_DB;
        let deepening_db = (depth_db - self.depth_db).max(0.0);
        self.depth_db += deepening_db;
        if level_db >= self.rim_db {
            *self = Self::at(level_db);
        }
        deepening_db
    }
}
