//! Turns each frame into an observation for the beam search, weighted by confidence and level.

use super::level::Level;
use super::note::standard_cents_of;

/// The presence of a pitched frame at the lowest confidence.
const MIN_PRESENCE: f32 = 0.4;
/// Presence starts to fall this far under the recent peak level, and is zero this much further
/// down. That rejects echoes and spill.
const FAINT_DB: f32 = 15.0;
const FAINT_RANGE_DB: f32 = 15.0;
/// The release of the peak level, which sets how soon a soft phrase counts after a loud one.
const PEAK_FALL_DB_S: f32 = 8.0;
/// At this pitch rate, 1500 cents a second, a frame has half weight in a note's centre.
const GLIDE_PER_S: f32 = 0.87;
/// The release of the vibrato's extent after the meter has lost it, as it may in a slur.
const EXTENT_RELEASE_S: f32 = 0.3;
/// A frame's weight in a note's centre falls by this share per decibel under the peak.
const LOUD_WEIGHT: f32 = 0.05;
/// This share of the total power is added to the brightness, so that noise does not dominate that
/// of a dark tone.
const BRIGHT_FLOOR: f32 = 0.01;

#[derive(Clone, Copy)]
pub(super) struct PitchedFrame {
    pub(super) f0_hz: f32,
    pub(super) rate_per_s: f32,
    pub(super) confidence: f32,
    pub(super) level: Level,
    /// The speed in hertz and the extent in cents.
    pub(super) vibrato: Option<(f32, f32)>,
}

/// One step of the pitch track.
#[derive(Clone, Copy, Default)]
pub(super) struct Observation {
    pub(super) start_s: f64,
    pub(super) length_s: f32,
    /// The pitch, in cents above MIDI note 0.
    pub(super) cents: Option<f32>,
    /// From 0 for a rest to 1 for a clear pitch.
    pub(super) presence: f32,
    /// Its weight in the mean that gives a note's centre.
    pub(super) weight: f32,
    pub(super) power: f32,
    pub(super) brightness_db: f32,
    /// The speed in hertz and the extent in cents.
    pub(super) vibrato: Option<(f32, f32)>,
    /// The vibrato's extent, held with a release.
    pub(super) held_extent_cents: f32,
}

pub(super) struct Observer {
    peak_db: f32,
    held_extent_cents: f32,
}

impl Observer {
    pub(super) const NEW: Self = Self {
        peak_db: f32::MIN,
        held_extent_cents: 0.0,
    };

    pub(super) fn observe(
        &mut self,
        frame: Option<PitchedFrame>,
        start_s: f64,
        length_s: f32,
    ) -> Observation {
        self.peak_db -= PEAK_FALL_DB_S * length_s;
        self.held_extent_cents = match frame.and_then(|frame| frame.vibrato) {
            Some((_, extent_cents)) => extent_cents,
            None => (self.held_extent_cents * (1.0 - length_s / EXTENT_RELEASE_S) - 0.01).max(0.0),
        };
        let rest = Observation {
            start_s,
            length_s,
            ..Observation::default()
        };
        let Some(frame) = frame else {
            return rest;
        };
        let level_db = decibels(frame.level.power);
        self.peak_db = self.peak_db.max(level_db);
        let under_peak_db = self.peak_db - level_db;
        let faintness = ((under_peak_db - FAINT_DB) / FAINT_RANGE_DB).clamp(0.0, 1.0);
        let certainty = (2.0 * frame.confidence - 1.0).max(0.0);
        let presence = (MIN_PRESENCE + (1.0 - MIN_PRESENCE) * certainty) * (1.0 - faintness);
        let steadiness = 1.0 / (1.0 + (frame.rate_per_s / GLIDE_PER_S).powi(2));
        Observation {
            cents: Some(standard_cents_of(frame.f0_hz)),
            presence,
            weight: (presence + 0.01) * steadiness * (-LOUD_WEIGHT * under_peak_db).exp(),
            power: frame.level.power,
            brightness_db: decibels(frame.level.slope_power + BRIGHT_FLOOR * frame.level.power),
            vibrato: frame.vibrato,
            held_extent_cents: self.held_extent_cents,
            ..rest
        }
    }
}

pub(super) fn decibels(power: f32) -> f32 {
    10.0 * power.max(f32::MIN_POSITIVE).log10()
}
