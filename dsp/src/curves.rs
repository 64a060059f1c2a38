//! Small formulas that several stages share.

/// How far one pitch lies above another.
pub(crate) fn cents(hz: f32, reference_hz: f32) -> f32 {
    1200.0 * (hz / reference_hz).log2()
}

/// The ratio of two pitches that lie so many cents apart.
pub(crate) fn ratio_of(cents: f32) -> f32 {
    (cents / 1200.0).exp2()
}

/// Rises from 0 to 1 as `x` does, and is level at both ends.
pub(crate) fn smooth_rise(x: f32) -> f32 {
    x * x * (3.0 - 2.0 * x)
}
