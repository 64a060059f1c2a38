//! The features of a candidate that tell a voice from an instrument.
//!
//! They are independent of the input's level, and scaled to about 1. Any change here needs a
//! retrained model.

use super::background::Background;
use crate::pitch::fan::Fan;
use crate::pitch::salience::vertex;
use crate::pitch::{correlation, features};

/// The harmonics that are described one by one.
const HARMONICS: usize = 12;
const PER_HARMONIC: usize = 6;
pub(super) const SUMMARY_FEATURES: usize = 16;
pub(super) const FEATURES: usize =
    features::FEATURES + correlation::FEATURES + SUMMARY_FEATURES + HARMONICS * PER_HARMONIC;

/// Describes each harmonic in `fan`, which is warped at the candidate's own rate. It is zero above
/// the band.
pub(super) fn of_harmonics(
    f0_hz: f32,
    fan: &Fan,
    long: &Fan,
    background: &Background,
) -> [f32; HARMONICS * PER_HARMONIC] {
    let describe = |hz: f32| {
        let place = hz / fan.bin_hz();
        let bin = (place + 0.5) as usize;
        let &[below, at, above] = fan.log_power().get(bin - 1..)?.first_chunk()?;
        let long_contrast = long.contrast().get((hz / long.bin_hz() + 0.5) as usize)?;
        let [fast_rise, slow_rise] = background.rise(fan, bin);
        let miss = if 2.0 * at > below + above {
            (bin as f32 + vertex(below, at, above) - place).abs()
        } else {
            1.5
        };
        Some([
            fan.contrast()[bin] / 2.0 - 0.5,
            long_contrast / 2.0 - 0.5,
            at / 4.0 - 1.0,
            fast_rise,
            slow_rise / 2.0,
            1.5 - 2.0 * miss.sqrt(),
        ])
    };
    let mut features = [0.0; HARMONICS * PER_HARMONIC];
    for (k, features) in (1u8..).zip(features.as_chunks_mut::<PER_HARMONIC>().0) {
        *features = describe(f32::from(k) * f0_hz).unwrap_or_default();
    }
    features
}

/// An odd function that magnifies small values, such as the few cents by which a voice wavers.
pub(super) fn magnified(value: f32) -> f32 {
    value.abs().sqrt().copysign(value)
}
