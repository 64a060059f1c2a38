//! Weighs each reading against the recent past: how far it is part of a note at all.

use super::level::Level;
use super::note::standard_cents_of;

/// A reading with a pitch is at least this present, however unsure the tracker is of it.
const MIN_PRESENCE: f32 = 0.4;
/// A pitch this far under the recent peak starts to count as an echo or a neighbour, and this much
/// further down it is one.
const FAINT_DB: f32 = 15.0;
const FAINT_RANGE_DB: f32 = 15.0;
/// How soon a soft phrase counts again after a loud one.
const PEAK_FALL_DB_S: f32 = 8.0;
/// A pitch that moves at this rate, 1500 cents a second, counts half towards a note's centre.
const GLIDE_PER_S: f32 = 0.87;
/// How long a vibrato is still allowed for once the meter has lost it, as it may in a slur.
const SWING_MEMORY_S: f32 = 0.3;
/// The loud part of a note says most about its centre: the weight falls by this for each decibel.
const LOUD_WEIGHT: f32 = 0.05;
/// The share of the plain power in the brightness, without which a dark tone's would be its noise.
const BRIGHT_FLOOR: f32 = 0.01;

/// A frame that has a pitch.
#[derive(Clone, Copy)]
pub(super) struct Heard {
    pub(super) f0_hz: f32,
    pub(super) rate_per_s: f32,
    pub(super) confidence: f32,
    pub(super) level: Level,
    /// The speed in hertz and the extent in cents.
    pub(super) vibrato: Option<(f32, f32)>,
}

/// A short stretch of the track.
#[derive(Clone, Copy, Default)]
pub(super) struct Instant {
    pub(super) start_s: f64,
    pub(super) length_s: f32,
    /// The pitch, above MIDI note 0.
    pub(super) cents: Option<f32>,
    /// From 0 for a rest to 1 for a clear pitch.
    pub(super) presence: f32,
    /// How much its pitch says about a note's centre.
    pub(super) weight: f32,
    pub(super) power: f32,
    pub(super) brightness_db: f32,
    /// The speed in hertz and the extent in cents.
    pub(super) vibrato: Option<(f32, f32)>,
    /// The extent of a vibrato that there is or just was.
    pub(super) swing_cents: f32,
}

pub(super) struct Listener {
    peak_db: f32,
    swing_cents: f32,
}

impl Listener {
    pub(super) const NEW: Self = Self {
        peak_db: f32::MIN,
        swing_cents: 0.0,
    };

    pub(super) fn weigh(&mut self, heard: Option<Heard>, start_s: f64, length_s: f32) -> Instant {
        self.peak_db -= PEAK_FALL_DB_S * length_s;
        self.swing_cents = match heard.and_then(|heard| heard.vibrato) {
            Some((_, extent_cents)) => extent_cents,
            None => (self.swing_cents * (1.0 - length_s / SWING_MEMORY_S) - 0.01).max(0.0),
        };
        let rest = Instant {
            start_s,
            length_s,
            ..Instant::default()
        };
        let Some(heard) = heard else {
            return rest;
        };
        let level_db = decibels(heard.level.power);
        self.peak_db = self.peak_db.max(level_db);
        let under_peak_db = self.peak_db - level_db;
        let faintness = ((under_peak_db - FAINT_DB) / FAINT_RANGE_DB).clamp(0.0, 1.0);
        let sureness = (2.0 * heard.confidence - 1.0).max(0.0);
        let presence = (MIN_PRESENCE + (1.0 - MIN_PRESENCE) * sureness) * (1.0 - faintness);
        let steadiness = 1.0 / (1.0 + (heard.rate_per_s / GLIDE_PER_S).powi(2));
        Instant {
            cents: Some(standard_cents_of(heard.f0_hz)),
            presence,
            weight: (presence + 0.01) * steadiness * (-LOUD_WEIGHT * under_peak_db).exp(),
            power: heard.level.power,
            brightness_db: decibels(heard.level.slope_power + BRIGHT_FLOOR * heard.level.power),
            vibrato: heard.vibrato,
            swing_cents: self.swing_cents,
            ..rest
        }
    }
}

pub(super) fn decibels(power: f32) -> f32 {
    10.0 * power.max(f32::MIN_POSITIVE).log10()
}
