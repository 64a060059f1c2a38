//! Small formulas that several stages share.

use crate::settings::OFF_DB;

/// Decibels as a factor on the amplitude.
pub(crate) fn from_db(gain_db: f32) -> f32 {
    (gain_db * (std::f32::consts::LOG2_10 / 20.0)).exp2()
}

/// A power in decibels. Zero gives a finite value.
pub(crate) fn power_db(power: f32) -> f32 {
    10.0 * power.max(f32::MIN_POSITIVE).log10()
}

/// [`from_db`] for a gain that a user sets, whose lowest value is off.
pub(crate) fn amplitude(gain_db: f32) -> f32 {
    if gain_db <= OFF_DB {
        0.0
    } else {
        from_db(gain_db)
    }
}

/// The interval from `reference_hz` up to `hz`.
pub(crate) fn cents(hz: f32, reference_hz: f32) -> f32 {
    1200.0 * (hz / reference_hz).log2()
}

/// The frequency ratio of an interval.
pub(crate) fn ratio_of(cents: f32) -> f32 {
    (cents / 1200.0).exp2()
}

/// Goes linearly from 0 to 1 as `value` goes from one bound to the other, and is clamped outside.
pub(crate) fn ramp(value: f32, (from, to): (f32, f32)) -> f32 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}

/// The smoothstep polynomial, for `x` from 0 to 1.
pub(crate) fn smooth_rise(x: f32) -> f32 {
    x * x * (3.0 - 2.0 * x)
}

/// The coefficient of a one-pole low-pass filter. A time constant of zero gives 1.
pub(crate) fn one_pole(step_s: f32, time_constant_s: f32) -> f32 {
    -(-step_s / time_constant_s.max(f32::MIN_POSITIVE)).exp_m1()
}
