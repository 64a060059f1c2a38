//! How far to jump, by normalised cross-correlation as in WSOLA.
//!
//! It is judged on the input and not on the filtered sound, so the parts that `listen` plays are
//! spliced alike and still add up.

use crate::history::History;
use crate::simd::{dot, vectorized};

#[derive(Clone, Copy)]
pub(super) struct Jump {
    pub(super) samples: f32,
    /// Between the sound before and after the jump.
    pub(super) correlation: f32,
}

/// The later of the two stretches that a splice joins.
pub(super) struct Stretch<'a> {
    pub(super) inputs: &'a [History],
    pub(super) start: i64,
    /// Whole vectors.
    pub(super) len: usize,
    /// The fraction by which a jump may differ from the expected one.
    pub(super) jitter: f32,
}

impl Stretch<'_> {
    /// The best jump near `expected` samples: the nearest peak of the cross-correlation.
    pub(super) fn jump_near(&self, expected: f32) -> Jump {
        let norm = self.product(0, 0).sqrt();
        let correlation = |lag: i64| {
            self.product(0, lag) / (norm * self.product(lag, lag).sqrt() + f32::MIN_POSITIVE)
        };
        let mut lag = expected.round() as i64;
        let mut around = [-1, 0, 1].map(|step| correlation(lag + step));
        for _ in 0..(self.jitter * expected) as usize {
            let [before, here, after] = around;
            if before > here && before > after {
                lag -= 1;
                around = [correlation(lag - 1), before, here];
            } else if after > here {
                lag += 1;
                around = [here, after, correlation(lag + 1)];
            } else {
                break;
            }
        }
        let [before, here, after] = around;
        let is_peak = here >= before.max(after) && 2.0 * here > before + after;
        Jump {
            samples: if is_peak {
                lag as f32 + 0.5 * (after - before) / (2.0 * here - before - after)
            } else {
                expected
            },
            correlation: here.clamp(0.0, 1.0),
        }
    }

    /// The dot product of the stretch at the lags `a` and `b`, over all channels.
    fn product(&self, a: i64, b: i64) -> f32 {
        let of = |input: &History| {
            let [a, b] = [a, b].map(|lag| &input.since(self.start - lag)[..self.len]);
            vectorized!(dot(a, b))
        };
        self.inputs.iter().map(of).sum()
    }
}
