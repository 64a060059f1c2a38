//! How wide the pitch swings around its centre, known half a cycle after it starts.
//!
//! The vibrato meter is surer, but needs two cycles.

use std::ops::Range;

use super::ease::approach;

/// The time between two crossings of the centre, for 3 to 11 Hz.
const HALF_CYCLE_S: Range<f32> = 0.045..0.16;
/// A vibrato builds up, while an ornament comes at once. So a half cycle counts for no more than
/// this many times the one before it, plus so many cents.
const MAX_GROWTH: f32 = 1.5;
const FIRST_HALF_CYCLE_CENTS: f32 = 15.0;
/// It outlasts one uneven cycle, and little more.
const MEMORY_S: f32 = 0.4;

pub(super) struct Swing {
    extent_cents: f32,
    /// The half cycle that is under way: its signed peak, and its length.
    peak_cents: f32,
    length_s: f32,
    last_peak_cents: f32,
}

impl Swing {
    pub(super) const NONE: Self = Self {
        extent_cents: 0.0,
        peak_cents: 0.0,
        length_s: 0.0,
        last_peak_cents: 0.0,
    };

    /// The extent, which is at least `measured_cents`, after one more deviation from the centre.
    pub(super) fn advance(&mut self, hop_s: f32, off_cents: f32, measured_cents: f32) -> f32 {
        self.length_s += hop_s;
        let mut seen_cents = measured_cents;
        if off_cents * self.peak_cents < 0.0 {
            let credible_cents = MAX_GROWTH * self.last_peak_cents + FIRST_HALF_CYCLE_CENTS;
            self.last_peak_cents = if HALF_CYCLE_S.contains(&self.length_s) {
                self.peak_cents.abs()
            } else {
                0.0
            };
            seen_cents = seen_cents.max(self.last_peak_cents.min(credible_cents));
            (self.peak_cents, self.length_s) = (0.0, 0.0);
        }
        if off_cents.abs() > self.peak_cents.abs() {
            self.peak_cents = off_cents;
        }
        self.extent_cents = approach(self.extent_cents, 0.0, hop_s / MEMORY_S).max(seen_cents);
        self.extent_cents
    }
}
