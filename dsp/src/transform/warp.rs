//! The warped time axis.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::simd::{LANES, Vector, count_from, polynomial};

/// The limit on `|phi' - 1|`. The warp is invertible only while its slope is positive.
pub(crate) const MAX_SLOPE_CHANGE: f32 = 0.5;

/// A time warp under which a gliding pitch is constant: `phi(t) = t + alpha t²/2 + beta t³/6`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Warp {
    /// `alpha = f0'/f0` at the centre.
    pub rate_per_s: f32,
    /// `beta = f0''/f0` at the centre.
    pub curvature_per_s2: f32,
}

impl Warp {
    /// No warp: `phi(t) = t`.
    pub const NONE: Self = Self::new(0.0, 0.0);

    /// The warp with this `alpha` and `beta`.
    pub const fn new(rate_per_s: f32, curvature_per_s2: f32) -> Self {
        Self {
            rate_per_s,
            curvature_per_s2,
        }
    }

    /// The warped time at `t_s` from the centre.
    pub fn phi(self, t_s: f64) -> f64 {
        let (alpha, beta) = (f64::from(self.rate_per_s), f64::from(self.curvature_per_s2));
        t_s * (1.0 + t_s * (alpha / 2.0 + t_s * beta / 6.0))
    }

    /// `phi'`: the pitch at `t_s` over the pitch at the centre.
    pub fn slope(self, t_s: f64) -> f64 {
        let (alpha, beta) = (f64::from(self.rate_per_s), f64::from(self.curvature_per_s2));
        1.0 + t_s * (alpha + t_s * beta / 2.0)
    }

    /// The inverse of [`phi`](Self::phi), by Newton's method. It holds within a span that the warp
    /// is [`clamped`](Self::clamped) for.
    pub fn inverse(self, tau_s: f64) -> f64 {
        (0..6).fold(tau_s, |t, _| t - (self.phi(t) - tau_s) / self.slope(t))
    }

    /// The nearest warp whose slope stays between 0.5 and 1.5 for `half_span_s` either side.
    #[must_use]
    pub fn clamped(self, half_span_s: f32) -> Self {
        let limit = |value: f32, max: f32| {
            if value.is_nan() {
                0.0
            } else {
                value.min(max).max(-max)
            }
        };
        let rate = limit(self.rate_per_s, MAX_SLOPE_CHANGE / half_span_s);
        let room = (MAX_SLOPE_CHANGE - rate.abs() * half_span_s).max(0.0);
        Self::new(
            rate,
            limit(
                self.curvature_per_s2,
                2.0 * room / (half_span_s * half_span_s),
            ),
        )
    }

    /// The same pitch curve, with its centre moved `t_s` later.
    pub(crate) fn advanced(self, t_s: f32) -> Self {
        let slope = self.slope(t_s.into()) as f32;
        Self::new(
            (self.rate_per_s + self.curvature_per_s2 * t_s) / slope,
            self.curvature_per_s2 / slope,
        )
    }

    /// The warp with time counted in samples.
    pub(crate) fn in_samples(self, sample_rate_hz: f32) -> SampleWarp {
        SampleWarp {
            square: self.rate_per_s / (2.0 * sample_rate_hz),
            cube: self.curvature_per_s2 / (6.0 * sample_rate_hz * sample_rate_hz),
        }
    }
}

/// `phi(n) = n + square n² + cube n³`.
#[derive(Clone, Copy)]
pub(crate) struct SampleWarp {
    square: f32,
    cube: f32,
}

impl SampleWarp {
    pub(crate) fn phi(self, n: f32) -> f32 {
        n + n * n * (self.square + n * self.cube)
    }

    /// `phi(n) - n`.
    #[inline(always)]
    fn offset<S: Simd>(self, n: Vector<S>) -> Vector<S> {
        n * n * polynomial(n, &[self.square, self.cube])
    }
}

/// Maps the samples `first`, `first + 1`, ... onto a warped grid of `density` points per sample.
#[simd]
pub(crate) fn warped_positions<S: Simd>(
    simd: S,
    warp: SampleWarp,
    first: isize,
    density: f32,
    positions: &mut [f32],
) {
    for (block, out) in positions.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        let n = count_from(simd, (first + (block * LANES) as isize) as f32);
        ((n + warp.offset(n)) * density).store_array(out);
    }
}

/// The inverse of [`warped_positions`]: maps the grid points `first`, `first + 1`, ... to sample
/// positions. They are clamped to `span`, since the warp may not be invertible beyond it.
#[simd]
pub(crate) fn source_positions<S: Simd>(
    simd: S,
    warp: SampleWarp,
    first: isize,
    density: f32,
    span: (f32, f32),
    positions: &mut [f32],
) {
    let (earliest, latest) = (warp.phi(span.0), warp.phi(span.1));
    // Newton's method doubles the correct digits each time, so a gentle warp needs fewer steps.
    let reach = span.1.max(-span.0);
    let steps = match reach * (warp.square.abs() + reach * warp.cube.abs()) {
        ..0.02 => 1,
        ..0.1 => 2,
        _ => 3,
    };
    for (block, out) in positions.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        let point = count_from(simd, (first + (block * LANES) as isize) as f32);
        let tau = (point * density.recip()).max(earliest).min(latest);
        let clamped = tau.max(span.0).min(span.1);
        let mut n = (tau - warp.offset(clamped)).max(span.0).min(span.1);
        for _ in 0..steps {
            let slope = polynomial(n, &[1.0, 2.0 * warp.square, 3.0 * warp.cube]);
            n -= (n - tau + warp.offset(n)) / slope;
        }
        n.store_array(out);
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::simd::levels;

    #[test]
    fn a_clamped_warp_keeps_its_slope_in_bounds() {
        for (rate, curvature) in [
            (99.0, 0.0),
            (-10.0, -1e5),
            (3.0, 1e5),
            (f32::NAN, f32::INFINITY),
        ] {
            let warp = Warp::new(rate, curvature).clamped(0.02);
            for step in -20..=20 {
                assert!((warp.slope(f64::from(step) * 1e-3) - 1.0).abs() < 0.5001);
            }
        }
    }

    #[test]
    fn vector_positions_equal_the_plain_ones() {
        const RATE: f64 = 48e3;
        for warp in [
            (2.0, 30.0),
            (-25.0, 0.0),
            (0.0, -2500.0),
            (12.0, 1200.0),
            (1.9, 0.0),
            (-9.9, 0.0),
            (0.0, -1450.0),
        ] {
            let warp = Warp::new(warp.0, warp.1).clamped(0.02);
            let in_samples = warp.in_samples(RATE as f32);
            for level in levels() {
                let (mut there, mut back) = ([0.0; 1920], [0.0; 2880]);
                dispatch!(level, simd => warped_positions(simd, in_samples, -960, 1.25, &mut there));
                dispatch!(level, simd => source_positions(simd, in_samples, -1440, 1.25, (-960.0, 960.0), &mut back));
                for (n, position) in (-960..).zip(there) {
                    assert!(
                        (f64::from(position) - 1.25 * RATE * warp.phi(f64::from(n) / RATE)).abs()
                            < 1e-3
                    );
                }
                for (m, position) in (-1440..).zip(back) {
                    let tau = (f64::from(m) / 1.25 / RATE).clamp(warp.phi(-0.02), warp.phi(0.02));
                    assert!((f64::from(position) - RATE * warp.inverse(tau)).abs() < 1e-3);
                }
            }
        }
    }
}
