//! Ways to get from one value to another without a step.

use crate::curves::smooth_rise;

/// How long a setting takes to arrive: longer than the hop of any mode, so that a jump is a glide.
const RAMP_S: f32 = 0.03;

/// A value that moves in a straight line to each new goal, and then has it exactly.
#[derive(Clone, Copy)]
pub(super) struct Eased {
    value: f32,
    goal: f32,
    left_s: f32,
}

impl Eased {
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

/// 0 up to `from`, 1 from `to` on, and level at both.
pub(super) fn smoothstep(from: f32, to: f32, x: f32) -> f32 {
    smooth_rise(((x - from) / (to - from)).clamp(0.0, 1.0))
}

/// The share of the way that a one-pole filter covers in a step. With no time constant it is all.
pub(super) fn pole(step_s: f32, time_constant_s: f32) -> f32 {
    -(-step_s / time_constant_s.max(f32::MIN_POSITIVE)).exp_m1()
}

/// `value`, moved to `goal` by that share. It arrives at last, and so never becomes denormal.
pub(super) fn approach(value: f32, goal: f32, share: f32) -> f32 {
    const ARRIVED: f32 = 1e-3;
    let left = (1.0 - share) * (value - goal);
    if left.abs() < ARRIVED {
        goal
    } else {
        goal + left
    }
}
