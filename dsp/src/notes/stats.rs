//! A note's running statistics, and the cost of adding an observation to it.

use super::note::{Note, hz_of};
use super::observation::Observation;
use crate::curves::{power_db, ramp};

/// The scale of the pitch cost. Less finds small steps sooner, and splits an unsteady note more
/// often.
const TOLERANCE_CENTS: f32 = 70.0;
/// The tolerance widens by this share of a vibrato's extent.
const TOLERANCE_PER_EXTENT: f32 = 0.5;
/// The meter detects a vibrato about this late, so the pitch cost of this span is refunded when it
/// does.
const REFUND_S: f32 = 0.5;
/// The length of a scoop. The pitch's weight and cost fade in over it.
const SCOOP_S: f32 = 0.08;
/// The share of the pitch cost that applies from the onset, so that a run is not taken for one long
/// scoop.
const MISFIT_AT_START: f32 = 0.3;
/// The cost per second of a flat pitch a step away from where the note was flat. Scoops and vibratos
/// are never flat for long, so this can be high enough to find the semitones of a fast run.
const STEP_COST: f32 = 8.0;
/// An interval becomes such a step between these sizes.
const STEP_CENTS: (f32, f32) = (55.0, 90.0);
/// A note has been flat once its flatness adds up to this.
const PLATEAU_S: f32 = 0.018;
/// The extra cost of a slur out of a short note that was never flat, which is more likely a scoop or
/// a vibrato's first swing. It fades out between these lengths.
const SWING_COST: f32 = 0.03;
const SWING_S: (f32, f32) = (0.1, 0.16);
/// The cost of a second of silence in a note.
const GAP_COST: f32 = 1.5;
/// A dip in brightness up to this deep is tremolo, or a harmonic that crosses a formant.
const TREMOLO_DB: f32 = 3.0;
/// The cost per decibel of a deeper dip, which marks a consonant, tonguing or a change of bow.
const DIP_COST_PER_DB: f32 = 0.015;
/// The release of the peak that a dip is measured from, so that a slow swell is not taken for a
/// dip.
const DIP_PEAK_FALL_DB_S: f32 = 20.0;
/// A pitch this far from the centre has half weight in it, which keeps out a fall at the note's
/// end.
const OUTLIER_CENTS: f32 = 150.0;
/// Like `OUTLIER_CENTS`, below a note without vibrato. Voices scoop from below and sag at
/// consonants.
const SAG_CENTS: f32 = 35.0;
/// A singer goes on adjusting a straight note after the scoop, and is heard where it settles. So the
/// pitch's weight grows over this time too.
const SETTLING_S: f32 = 0.25;
/// A note has vibrato if the meter reports it for this share of its length. The meter needs two
/// cycles.
const MIN_VIBRATO_SHARE: f32 = 0.25;
/// This much is enough on a note of any length.
const SURE_VIBRATO_S: f32 = 0.3;

#[derive(Clone, Copy, Default)]
pub(super) struct NoteStats {
    pub(super) start_s: f64,
    /// From the onset to the end of the last pitched observation.
    pub(super) length_s: f32,
    centre_cents: Mean,
    /// The centre for a note without vibrato. It discounts sags, and so would discount a vibrato's
    /// troughs.
    straight_cents: Mean,
    /// Where the pitch has been flat.
    plateau_cents: Mean,
    power: Mean,
    vibrato_hz: Mean,
    vibrato_cents: Mean,
    vibrato_s: f32,
    dip: Dip,
    /// A leaky sum of the pitch cost since the meter last reported a vibrato.
    refundable_cost: f32,
}

impl NoteStats {
    pub(super) fn starting(observation: &Observation) -> Self {
        Self {
            start_s: observation.start_s,
            ..Self::default()
        }
    }

    /// Adds an observation to the note, and returns its cost.
    pub(super) fn add(&mut self, observation: &Observation) -> f32 {
        let step_s = observation.length_s;
        let absence = GAP_COST * (1.0 - observation.presence) * step_s;
        let Some(cents) = observation.cents else {
            return absence;
        };
        let is_first = self.length_s == 0.0;
        self.length_s = (observation.start_s - self.start_s) as f32 + step_s;
        if is_first {
            (self.centre_cents.value, self.straight_cents.value) = (cents, cents);
            self.dip = Dip::at(observation.brightness_db);
        }
        let arrived = (self.length_s / SCOOP_S).min(1.0);
        let off_cents = cents - self.centre_cents.value;
        let tolerance = TOLERANCE_CENTS + TOLERANCE_PER_EXTENT * observation.held_extent_cents;
        let misfit = (off_cents / tolerance).powi(2).ln_1p()
            * (MISFIT_AT_START + (1.0 - MISFIT_AT_START) * arrived);

        let weight = |off_cents: f32, reach_cents: f32| {
            let outlier = arrived * off_cents / reach_cents;
            observation.weight * arrived * arrived * step_s / (1.0 + outlier * outlier)
        };
        (self.centre_cents).add(
            cents,
            weight(off_cents, OUTLIER_CENTS + observation.held_extent_cents),
        );
        let over_cents = cents - self.straight_cents.value;
        let reach_cents = if over_cents < 0.0 {
            SAG_CENTS
        } else {
            OUTLIER_CENTS
        };
        let settled = (self.length_s / SETTLING_S).min(1.0);
        (self.straight_cents).add(cents, settled * weight(over_cents, reach_cents));
        self.power.add(observation.power, step_s);
        if let Some((speed_hz, extent_cents)) = observation.vibrato {
            // By energy, so that a faint waver before the vibrato does not dilute its figures.
            let weight = extent_cents * extent_cents * arrived * step_s;
            self.vibrato_hz.add(speed_hz, weight);
            self.vibrato_cents.add(extent_cents, weight);
            self.vibrato_s += arrived * step_s;
        }
        absence
            + self.step_cost(cents, observation)
            + self.less_refund(
                misfit * observation.presence * step_s,
                tolerance,
                observation,
            )
            + DIP_COST_PER_DB * self.dip.deepening_db(observation.brightness_db, step_s)
    }

    /// From 0 to 1: how surely the note has been flat.
    fn plateau(&self) -> f32 {
        (self.plateau_cents.weight / PLATEAU_S).min(1.0)
    }

    /// The extra cost of ending the note while the pitch goes on.
    pub(super) fn slur_cost(&self) -> f32 {
        SWING_COST * (1.0 - self.plateau()) * (1.0 - ramp(self.length_s, SWING_S))
    }

    fn step_cost(&mut self, cents: f32, observation: &Observation) -> f32 {
        let flat_s = observation.flatness * observation.presence * observation.length_s;
        let interval_cents =
            (cents - self.plateau_cents.value).abs() - observation.held_extent_cents;
        let step = ramp(interval_cents, STEP_CENTS) * self.plateau();
        self.plateau_cents.add(cents, (1.0 - step) * flat_s);
        STEP_COST * step * flat_s
    }

    /// `cost`, less the part of earlier pitch costs that a newly detected vibrato explains.
    fn less_refund(&mut self, cost: f32, tolerance_cents: f32, observation: &Observation) -> f32 {
        if observation.vibrato.is_some() {
            let explained = 1.0 - (TOLERANCE_CENTS / tolerance_cents).powi(2);
            return cost - explained * std::mem::take(&mut self.refundable_cost);
        }
        let kept = self.refundable_cost * (1.0 - observation.length_s / REFUND_S);
        // The floor avoids denormals on a perfectly steady note.
        self.refundable_cost = (kept + cost).max(f32::EPSILON);
        cost
    }

    pub(super) fn end_s(&self) -> f64 {
        self.start_s + f64::from(self.length_s)
    }

    pub(super) fn note(&self) -> Note {
        let has_vibrato = self.vibrato_s >= (MIN_VIBRATO_SHARE * self.length_s).min(SURE_VIBRATO_S);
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
            level_db: power_db(self.power.value),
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

/// Measures the latest dip in a level: a fall from a peak, then a rise.
#[derive(Clone, Copy, Default)]
struct Dip {
    peak_db: f32,
    floor_db: f32,
    depth_db: f32,
}

impl Dip {
    fn at(level_db: f32) -> Self {
        Self {
            peak_db: level_db,
            floor_db: level_db,
            depth_db: 0.0,
        }
    }

    /// How much this level adds to the dip's depth, which is the lesser of its fall and its rise,
    /// less `TREMOLO_DB`.
    fn deepening_db(&mut self, level_db: f32, step_s: f32) -> f32 {
        self.peak_db -= DIP_PEAK_FALL_DB_S * step_s;
        if level_db < self.floor_db {
            (self.floor_db, self.depth_db) = (level_db, 0.0);
        }
        let depth_db = level_db.min(self.peak_db) - self.floor_db - TREMOLO_DB;
        let deepening_db = (depth_db - self.depth_db).max(0.0);
        self.depth_db += deepening_db;
        if level_db >= self.peak_db {
            *self = Self::at(level_db);
        }
        deepening_db
    }
}
