//! A vibrato that was not sung.

use std::f32::consts::TAU;

use super::ease::smoothstep;

/// A singer starts a note straight. The swell takes from the first time to the second, so runs and
/// most syllables get none.
const SWELL_S: (f32, f32) = (0.12, 0.35);
/// The quickest that it comes or goes, as at a slur.
const FADE_S: f32 = 0.06;

pub(super) struct AddedVibrato {
    swell: f32,
    turns: f32,
}

impl AddedVibrato {
    pub(super) const NEW: Self = Self {
        swell: 0.0,
        turns: 0.0,
    };

    /// The next value, between -1 and 1, on a note that has been held for `held_s`.
    pub(super) fn advance(&mut self, hop_s: f32, held_s: f32, speed_hz: f32) -> f32 {
        let most = hop_s / FADE_S;
        let wanted = smoothstep(SWELL_S.0, SWELL_S.1, held_s);
        self.swell = wanted.clamp(self.swell - most, self.swell + most);
        self.turns = if self.swell > 0.0 {
            (self.turns + speed_hz * hop_s).fract()
        } else {
            0.0
        };
        self.swell * (TAU * self.turns).sin()
    }
}
