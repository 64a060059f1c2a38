//! The LFO behind `vibrato_add`.

use std::f32::consts::TAU;

use super::ease::smoothstep;

/// The vibrato fades in between these ages of a note, as a singer's does. Runs and most syllables
/// get none.
const SWELL_S: (f32, f32) = (0.12, 0.35);
/// The slew limit of the depth: the time of a full fade, as at a slur.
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
        let max_step = hop_s / FADE_S;
        let wanted = smoothstep(held_s, SWELL_S);
        self.swell = wanted.clamp(self.swell - max_step, self.swell + max_step);
        self.turns = if self.swell > 0.0 {
            (self.turns + speed_hz * hop_s).fract()
        } else {
            0.0
        };
        self.swell * (TAU * self.turns).sin()
    }
}
