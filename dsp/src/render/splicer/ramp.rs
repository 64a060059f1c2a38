//! The wanted shift, interpolated between two frames.

use crate::plan::VoicePlan;
use crate::transform::fit::Pitch;

/// The widest shift: two octaves, for a far key with `pitch_shift` on top.
const MAX_CENTS: f32 = 2400.0;

/// A frame's shift, at its place in the input.
#[derive(Clone, Copy, Default)]
pub(super) struct ShiftPoint {
    pub(super) position: i64,
    /// The ratio of the pitches, less 1.
    drift: f32,
    pitch: Option<Pitch>,
    keeps_offset: bool,
}

impl ShiftPoint {
    pub(super) fn new(position: i64, plan: Option<VoicePlan>) -> Self {
        let cents = plan.map_or(0.0, |plan| plan.shift_cents.clamp(-MAX_CENTS, MAX_CENTS));
        Self {
            position,
            drift: (cents * std::f32::consts::LN_2 / 1200.0).exp_m1(),
            pitch: plan.map(|plan| plan.pitch),
            keeps_offset: plan.is_some_and(|plan| plan.keeps_offset),
        }
    }

    pub(super) fn moves(self) -> bool {
        self.drift != 0.0
    }
}

/// The shift at one sample.
#[derive(Clone, Copy)]
pub(super) struct ShiftAt {
    /// How many samples a head should gain on the input, per sample.
    pub(super) drift: f32,
    /// The pitch rate, per sample.
    pub(super) rate: f32,
    pub(super) keeps_offset: bool,
}

/// The shift from one frame to the next.
pub(super) struct ShiftRamp {
    sample_s: f32,
    /// At a note's edge, both have the values of the frame with a pitch.
    ends: [ShiftPoint; 2],
    per_len: f32,
    start: i64,
}

impl ShiftRamp {
    pub(super) fn between(from: ShiftPoint, to: ShiftPoint, sample_rate_hz: f32) -> Self {
        let ends = match (from.pitch, to.pitch) {
            (None, Some(_)) => [to, to],
            (Some(_), None) => [from, from],
            _ => [from, to],
        };
        Self {
            sample_s: sample_rate_hz.recip(),
            ends,
            per_len: ((to.position - from.position).max(1) as f32).recip(),
            start: from.position,
        }
    }

    /// `None` where there is no pitch. Past the later frame, its shift holds.
    pub(super) fn at(&self, position: i64) -> Option<ShiftAt> {
        let x = ((position - self.start) as f32 * self.per_len).min(1.0);
        let [from, to] = self.ends;
        let rates = [from.pitch?, to.pitch?].map(|pitch| pitch.warp.rate_per_s);
        Some(ShiftAt {
            drift: from.drift + x * (to.drift - from.drift),
            rate: (rates[0] + x * (rates[1] - rates[0])) * self.sample_s,
            keeps_offset: to.keeps_offset,
        })
    }

    /// The length of a period around `position`, in samples, by the nearer frame.
    pub(super) fn period_at(&self, position: i64) -> f32 {
        let [from, to] = self.ends;
        let nearer = if 2 * position < from.position + to.position {
            from
        } else {
            to
        };
        nearer.pitch.map_or(0.0, |Pitch { f0_hz, warp }| {
            let t_s = (position - nearer.position) as f32 * self.sample_s;
            let slope = warp.slope(t_s.into()) as f32;
            (self.sample_s * f0_hz * slope.clamp(0.8, 1.25)).recip()
        })
    }
}
