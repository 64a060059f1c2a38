//! A fast estimate of vibrato extent, from the peaks between crossings of the centre.
//!
//! It needs half a cycle. The vibrato meter is more reliable, but needs two cycles.

use std::ops::Range;

use super::ease::approach;

/// The time between two crossings of the centre, for 3 to 11 Hz.
const HALF_CYCLE_S: Range<f32> = 0.045..0.16;
/// A vibrato builds up, while an ornament starts at full size. So a half cycle's peak is limited to
/// this multiple of the previous one, plus so many cents.
const MAX_GROWTH: f32 = 1.5;
const FIRST_HALF_CYCLE_CENTS: f32 = 15.0;
/// The release time, which bridges one uneven cycle.
const RELEASE_S: f32 = 0.4;

pub(super) struct ExtentFollower {
    extent_cents: f32,
    /// The signed peak and the length of the current half cycle.
    peak_cents: f32,
    length_s: f32,
    last_peak_cents: f32,
}

impl ExtentFollower {
    pub(super) const NONE: Self = Self {
        extent_cents: 0.0,
        peak_cents: 0.0,
        length_s: 0.0,
        last_peak_cents: 0.0,
    };

    /// Takes the next deviation from the centre. Returns the extent, which is at least
    /// `measured_cents`.
    pub(super) fn advance(&mut self, hop_s: f32, off_cents: f32, measured_cents: f32) -> f32 {
        self.length_s += hop_s;
        let mut seen_cents = measured_cents;
        if off_cents * self.peak_cents < 0.0 {
            let limit_cents = MAX_GROWTH * self.last_peak_cents + FIRST_HALF_CYCLE_CENTS;
            self.last_peak_cents = if HALF_CYCLE_S.contains(&self.length_s) {
                self.peak_cents.abs()
            } else {
                0.0
            };
            seen_cents = seen_cents.max(self.last_peak_cents.min(limit_cents));
            (self.peak_cents, self.length_s) = (0.0, 0.0);
        }
        if off_cents.abs() > self.peak_cents.abs() {
            self.peak_cents = off_cents;
        }
        self.extent_cents = approach(self.extent_cents, 0.0, hop_s / RELEASE_S).max(seen_cents);
        self.extent_cents
    }
}
