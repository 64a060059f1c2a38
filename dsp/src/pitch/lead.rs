//! Chooses the channel that holds the voice: the one with the most pitched power.

use super::periodicity::pitched_power;
use crate::history::History;

/// Another channel takes the lead with this many times its pitched power, so that the two sides of
/// a stereo take do not alternate.
const SWITCH_RATIO: f32 = 2.0;
/// The release of the lead's pitched power. Longer rides out a rough moment, but is slower to hand
/// over to a second singer.
const RELEASE_S: f32 = 0.02;
/// With no pitch anywhere the lead is kept this long. Then the loudest channel takes it, which may
/// hold a bass too low for `pitched_power`.
const HOLD_S: f32 = 0.75;

pub(super) struct LeadChannel {
    index: usize,
    pitched_power: f32,
    hold_s: f32,
}

impl LeadChannel {
    pub(super) const NEW: Self = Self::at(0);

    pub(super) const fn at(index: usize) -> Self {
        Self {
            index,
            pitched_power: 0.0,
            hold_s: 0.0,
        }
    }

    pub(super) fn index(&self) -> usize {
        self.index
    }

    pub(super) fn advance(&mut self, channels: &[History], loudest: usize, hop_s: f32) {
        let own_power = pitched_power(&channels[self.index], 0.0);
        // The floor avoids denormals.
        let released = (self.pitched_power * (-hop_s / RELEASE_S).exp()).max(1e-24);
        self.pitched_power = released.max(own_power);
        let (mut best, mut best_power) = (self.index, own_power);
        for index in (0..channels.len()).filter(|&index| index != self.index) {
            let power = pitched_power(&channels[index], SWITCH_RATIO * own_power);
            if power > best_power {
                (best, best_power) = (index, power);
            }
        }
        if best_power > SWITCH_RATIO * self.pitched_power {
            (self.index, self.pitched_power) = (best, best_power);
        }
        if best_power > 0.0 {
            self.hold_s = HOLD_S;
        } else if self.hold_s > 0.0 {
            self.hold_s -= hop_s;
        } else {
            *self = Self::at(loudest);
        }
    }
}
