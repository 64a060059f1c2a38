//! Turns each frame into an observation for the beam search, weighted by confidence and level.

use super::echo::{EchoDetector, MAX_DELAY_S};
use super::level::Level;
use super::note::standard_cents_of;
use crate::curves::power_db;
use crate::curves::ramp;
use crate::pitch::Reading;

/// The presence of a pitched frame at the lowest confidence.
const MIN_PRESENCE: f32 = 0.4;
/// Presence starts to fall this far under the recent peak level, and is zero this much further
/// down. That rejects echoes and spill.
const FAINT_DB: f32 = 15.0;
const FAINT_RANGE_DB: f32 = 15.0;
/// A clear pitch that is no echo may be this much fainter, as a soft phrase after a loud note is.
const SOFT_PHRASE_DB: f32 = 25.0;
/// Between these depths under the peak, a pitch that may be an echo stops counting as flat or as an
/// onset. Those would make a note of even a short echo.
const DIRECT_DB: (f32, f32) = (6.0, 12.0);
/// An onset follows this long without a pitch, and this rise in level. The tracker's dropouts in a
/// reverb's tail have no such rise.
const MIN_SILENCE_S: f32 = 0.07;
const MIN_RISE_DB: f32 = 15.0;
/// An onset lasts as long as the shortest note.
const ONSET_S: f32 = 0.05;
/// A pitch that moves at this rate has a flatness of one quarter.
const FLAT_CENTS_S: f32 = 400.0;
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

/// One step of the pitch track.
#[derive(Clone, Copy, Default)]
pub(super) struct Observation {
    pub(super) start_s: f64,
    pub(super) length_s: f32,
    /// The pitch, in cents above MIDI note 0.
    pub(super) cents: Option<f32>,
    /// From 0 for a rest to 1 for a clear pitch.
    pub(super) presence: f32,
    /// From 0 to 1: how clearly it is the start of a sound after silence.
    pub(super) onset: f32,
    /// From 0 in a glide or a vibrato to 1 where the pitch stands still.
    pub(super) flatness: f32,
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
    echo: EchoDetector,
    /// The pitches of the last two steps, newest first.
    last_cents: [Option<f32>; 2],
    /// The time since the last pitch, and since the last onset.
    silent_s: f32,
    sounding_s: f32,
    /// The lowest level since the last pitch.
    trough_db: f32,
}

impl Observer {
    pub(super) const NEW: Self = Self {
        peak_db: f32::MIN,
        held_extent_cents: 0.0,
        echo: EchoDetector::NEW,
        last_cents: [None; 2],
        silent_s: MAX_DELAY_S,
        sounding_s: 0.0,
        trough_db: f32::MAX,
    };

    pub(super) fn observe(
        &mut self,
        reading: &Reading,
        level: Level,
        start_s: f64,
        length_s: f32,
    ) -> Observation {
        self.peak_db -= PEAK_FALL_DB_S * length_s;
        let vibrato = reading.pitch.and(reading.vibrato);
        let vibrato = vibrato.map(|vibrato| (vibrato.speed_hz, vibrato.extent_cents));
        self.held_extent_cents = match vibrato {
            Some((_, extent_cents)) => extent_cents,
            None => (self.held_extent_cents * (1.0 - length_s / EXTENT_RELEASE_S) - 0.01).max(0.0),
        };
        let rest = Observation {
            start_s,
            length_s,
            ..Observation::default()
        };
        let level_db = power_db(level.power);
        let Some(pitch) = reading.pitch else {
            self.rest(level_db, length_s);
            return rest;
        };
        let cents = standard_cents_of(pitch.f0_hz);
        self.peak_db = self.peak_db.max(level_db);
        let under_peak_db = self.peak_db - level_db;
        let onset = self.onset(level_db, length_s);
        let loud_cents = (under_peak_db < FAINT_DB).then_some(cents);
        let source_cents = loud_cents.or_else(|| self.echo.source_of(cents, length_s));
        self.echo.push(source_cents, length_s);

        let certainty = (2.0 * reading.confidence - 1.0).max(0.0);
        let (faint_db, directness) = if source_cents.is_some() {
            (FAINT_DB, 1.0 - ramp(under_peak_db, DIRECT_DB))
        } else {
            (FAINT_DB + SOFT_PHRASE_DB * certainty, 1.0)
        };
        let faintness = ramp(under_peak_db, (faint_db, faint_db + FAINT_RANGE_DB));
        let presence = (MIN_PRESENCE + (1.0 - MIN_PRESENCE) * certainty) * (1.0 - faintness);
        let steadiness = 1.0 / (1.0 + (pitch.warp.rate_per_s / GLIDE_PER_S).powi(2));
        Observation {
            cents: Some(cents),
            presence,
            onset: directness * certainty * onset,
            flatness: directness * self.flatness(cents, length_s),
            weight: (presence + 0.01) * steadiness * (-LOUD_WEIGHT * under_peak_db).exp(),
            power: level.power,
            brightness_db: power_db(level.slope_power + BRIGHT_FLOOR * level.power),
            vibrato,
            held_extent_cents: self.held_extent_cents,
            ..rest
        }
    }

    /// A rest that no echo can cross clears everything, so a phrase does not depend on the last.
    fn rest(&mut self, level_db: f32, step_s: f32) {
        self.trough_db = self.trough_db.min(level_db);
        self.echo.push(None, step_s);
        (self.last_cents, self.silent_s) = ([None; 2], self.silent_s + step_s);
        if self.silent_s >= MAX_DELAY_S {
            *self = Self::NEW;
        }
    }

    /// The share of this pitched step that lies within `ONSET_S` of an onset.
    fn onset(&mut self, level_db: f32, step_s: f32) -> f32 {
        let rise_db = level_db - std::mem::replace(&mut self.trough_db, f32::MAX);
        if std::mem::take(&mut self.silent_s) >= MIN_SILENCE_S && rise_db > MIN_RISE_DB {
            self.sounding_s = 0.0;
            self.echo.onset();
        }
        let share = ((ONSET_S - self.sounding_s) / step_s).clamp(0.0, 1.0);
        self.sounding_s += step_s;
        share
    }

    /// By the faster of the last two moves, since a vibrato's turning point is flat for one.
    fn flatness(&mut self, cents: f32, step_s: f32) -> f32 {
        let [last, earlier] = self.last_cents;
        self.last_cents = [Some(cents), last];
        last.map_or(0.0, |last| {
            let last_move = earlier.map_or(0.0, |earlier| (last - earlier).abs());
            let rate_cents_s = (cents - last).abs().max(last_move) / step_s;
            (1.0 + (rate_cents_s / FLAT_CENTS_S).powi(2)).powi(-2)
        })
    }
}
