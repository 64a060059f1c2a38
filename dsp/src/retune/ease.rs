//! Ramps and one-pole smoothing at the frame rate.

use crate::curves::{ramp, smooth_rise};

/// The ramp time of a setting. It is longer than any mode's hop, so a jump becomes a glide.
const RAMP_S: f32 = 0.03;

/// A value that ramps linearly to each new goal, and reaches it exactly.
#[derive(Clone, Copy)]
pub(super) struct LinearRamp {
    value: f32,
    goal: f32,
    left_s: f32,
}

impl LinearRamp {
    pub(super) const fn at(value: f32) -> Self {
        Self {
            value,
            goal: value,
            left_s: 0.0,
        }
    }

    pub(super) fn toward(&mut self, goal: f32, step_s: f32) -> f32 {
        if goal != self.goal {
            (self.goal, self.left_s) = (goal, RAMP_S);
        }
        if self.left_s > step_s {
            self.value += (goal - self.value) * step_s / self.left_s;
            self.left_s -= step_s;
        } else {
            self.value = goal;
        }
        self.value
    }
}

pub(super) fn lerp(from: f32, to: f32, share: f32) -> f32 {
    from + share * (to - from)
}

/// Like `ramp`, with zero slope at both ends.
pub(super) fn smoothstep(value: f32, bounds: (f32, f32)) -> f32 {
    smooth_rise(ramp(value, bounds))
}

/// One step of a one-pole filter. It snaps to `goal` when close, which avoids denormals.
pub(super) fn approach(value: f32, goal: f32, share: f32) -> f32 {
    const ARRIVED: f32 = 1e-3;
    let left = (1.0 - share) * (value - goal);
    if left.abs() < ARRIVED {
        goal
    } else {
        goal + left
    }
}
