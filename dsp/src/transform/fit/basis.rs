//! The fit's window, and the polynomials that are orthonormal under it.

use fearless_simd::prelude::*;

use crate::simd::{Vector, hann_at, polynomial, splat};

/// The integrals of `u^n (1 + cos(pi u)) / 2` over 0..1.
const HALF_HANN_MOMENTS: [f64; 7] = [
    0.5,
    0.148_678_816,
    0.065_345_483,
    0.034_614_118,
    0.020_549_420,
    0.013_190_465,
    0.008_965_825,
];

/// An asymmetric Hann window that peaks at time 0, and `TERMS` orthonormal polynomials, starting
/// with the constant 1. Orthonormality lets each coefficient get its own Wiener gain.
pub(crate) struct Basis<const TERMS: usize> {
    inverse_len_before: f32,
    inverse_len_after: f32,
    /// Each polynomial's coefficients, lowest power first.
    powers: [[f32; TERMS]; TERMS],
}

impl<const TERMS: usize> Basis<TERMS> {
    pub(super) fn new(before: f32, after: f32) -> Self {
        let (early, late) = (f64::from(before), f64::from(after));
        let moments: [f64; 7] = std::array::from_fn(|n| {
            let power = n as i32 + 1;
            HALF_HANN_MOMENTS[n] * (late.powi(power) - (-early).powi(power)) * 2.0 / (early + late)
        });
        let inner = |a: &[f64; TERMS], b: &[f64; TERMS]| {
            (0..TERMS)
                .map(|i| {
                    (0..TERMS)
                        .map(|j| a[i] * b[j] * moments[i + j])
                        .sum::<f64>()
                })
                .sum::<f64>()
        };
        // Gram-Schmidt.
        let mut powers = [[0.0; TERMS]; TERMS];
        for degree in 0..TERMS {
            let mut next = [0.0; TERMS];
            next[degree] = 1.0;
            for lower in &powers[..degree] {
                let projection = inner(&next, lower);
                next = std::array::from_fn(|i| next[i] - projection * lower[i]);
            }
            let norm = inner(&next, &next).sqrt();
            powers[degree] = next.map(|coefficient| coefficient / norm);
        }
        Self {
            inverse_len_before: before.recip(),
            inverse_len_after: after.recip(),
            powers: powers.map(|p| p.map(|c| c as f32)),
        }
    }

    /// The coefficient of `time^power` in polynomial `term`.
    pub(crate) fn coefficient(&self, term: usize, power: usize) -> f32 {
        self.powers[term][power]
    }

    #[inline(always)]
    pub(super) fn window_at<S: Simd>(&self, time: Vector<S>) -> Vector<S> {
        hann_at((time * self.inverse_len_after).max(time * -self.inverse_len_before))
    }

    #[inline(always)]
    pub(super) fn terms_at<S: Simd>(&self, time: Vector<S>) -> [Vector<S>; TERMS] {
        let mut terms = [splat(time.simd, 1.0); TERMS];
        for (degree, term) in terms.iter_mut().enumerate().skip(1) {
            *term = polynomial(time, &self.powers[degree][..=degree]);
        }
        terms
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn the_terms_are_orthonormal_under_an_asymmetric_window() {
        let basis = Basis::<4>::new(900.0, 200.0);
        for (i, j) in (0..4).flat_map(|i| (0..4).map(move |j| (i, j))) {
            let product = |n: i16| {
                dispatch!(Level::new(), simd => {
                    let time = splat(simd, n.into());
                    let terms = basis.terms_at(time);
                    (basis.window_at(time) * terms[i] * terms[j])[0]
                })
            };
            let inner = (-1000..1000).map(product).sum::<f32>() / 550.0;
            assert!(
                (inner - f32::from(i == j)).abs() < 1e-3,
                "{i}, {j}: {inner}"
            );
        }
    }
}
