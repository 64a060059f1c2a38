//! The mains frequencies.

use crate::curves::cents;

pub(super) const MAINS_HZ: [f32; 2] = [50.0, 60.0];
/// Hum is measured within this of the mains frequency, even in noise. The nearest note is 35 cents
/// away.
pub(super) const NEAR_CENTS: f32 = 25.0;

/// How near a pitch lies to that of the mains, from 0 to 1.
pub(super) fn mains_nearness(f0_hz: f32) -> f32 {
    let near = |hz: f32| (1.0 - cents(f0_hz, hz).abs() / NEAR_CENTS).max(0.0);
    MAINS_HZ.into_iter().map(near).sum()
}
