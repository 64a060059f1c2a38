//! A note, and conversions between hertz and MIDI cents.

use crate::curves::{cents, ratio_of};
use crate::settings::{Setting, Settings};

/// The MIDI number of A4, in cents.
const A4_CENTS: f32 = 6900.0;
const A4_HZ: f32 = 440.0;
/// The level of velocity 1. Velocity 127 is 0 dB.
const SOFTEST_DB: f32 = -60.0;
/// An onset that moves by less than this is a revised estimate of the same note.
const SAME_START_S: f64 = 0.06;

/// One note of the input.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Note {
    /// Where it starts, on the clock of [`Frame::time_s`](crate::Frame::time_s).
    pub start_s: f64,
    /// Where it ends, or how far it has come.
    pub end_s: f64,
    /// Its pitch, without its scoop, its vibrato and a fall at its end.
    pub centre_hz: f32,
    /// Its mean power in the channel that holds the voice. A sine at full scale has -3 dB.
    pub level_db: f32,
    /// Its vibrato's speed, or zero without one.
    pub vibrato_hz: f32,
    /// Its vibrato's extent to either side of the centre, or zero without one.
    pub vibrato_cents: f32,
}

impl Note {
    /// A note of no length that has this [`key`](Self::key) and [`velocity`](Self::velocity).
    #[doc(hidden)]
    pub fn of_key(key: u8, velocity: u8, tuning_hz: f32) -> Self {
        Self {
            centre_hz: hz_of(100.0 * f32::from(key)) * tuning_hz / A4_HZ,
            level_db: SOFTEST_DB * (1.0 - (f32::from(velocity) - 1.0) / 126.0),
            ..Self::default()
        }
    }

    /// The nearest MIDI key with A4 at `tuning_hz`, and how many cents the centre lies above it.
    pub fn key(&self, tuning_hz: f32) -> (u8, f32) {
        let cents = cents_of(self.centre_hz, tuning_hz);
        let key = (cents / 100.0).round().clamp(0.0, 127.0);
        (key as u8, cents - 100.0 * key)
    }

    /// Its level as a MIDI velocity: 1 at -60 dB, 127 at 0 dB, and even in decibels between.
    pub fn velocity(&self) -> u8 {
        let share = (1.0 - self.level_db / SOFTEST_DB).clamp(0.0, 1.0);
        1 + (126.0 * share).round() as u8
    }

    pub(crate) fn length_s(&self) -> f32 {
        (self.end_s - self.start_s) as f32
    }

    /// Whether this note is `earlier` with newer estimates, or has been merged with it.
    pub(crate) fn continues(&self, earlier: &Self) -> bool {
        self.start_s <= earlier.start_s + SAME_START_S
    }
}

/// A pitch as 100 times its MIDI number, with A4 at `tuning_hz`.
pub(crate) fn cents_of(hz: f32, tuning_hz: f32) -> f32 {
    A4_CENTS + cents(hz, tuning_hz)
}

/// `cents_of` at A4 = 440 Hz. The note finder uses it, so that `tuning` never changes the
/// segmentation.
pub(crate) fn standard_cents_of(hz: f32) -> f32 {
    cents_of(hz, A4_HZ)
}

/// Where MIDI note 0 lies at the settings' tuning, on the scale of [`standard_cents_of`].
pub(crate) fn zero_cents(settings: &Settings) -> f32 {
    standard_cents_of(settings.get(Setting::Tuning)) - A4_CENTS
}

pub(super) fn hz_of(standard_cents: f32) -> f32 {
    A4_HZ * ratio_of(standard_cents - A4_CENTS)
}
