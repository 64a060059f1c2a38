//! The SIMD kernels of the fit. A vector holds sixteen neighbouring phases of the period.

#![expect(
    clippy::needless_range_loop,
    reason = "small matrices read best with indices"
)]

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::Basis;
use crate::simd::{LANES, Lanes, Vector, count_from, flush, load, splat, store};

/// Ridge regularisation, for when the window holds too few periods. It biases the fit by -80 dB.
const RIDGE: f32 = 1e-4;

/// A warped grid of `len` points, `before` of them before the frame's centre. A period starts at
/// the centre. All three sizes are multiples of [`LANES`].
#[derive(Clone, Copy, Default)]
pub(super) struct Grid {
    pub(super) period: usize,
    pub(super) before: usize,
    pub(super) len: usize,
}

impl Grid {
    /// The index of the first point at `phase`, and the alternating sequence's sign there.
    #[inline(always)]
    fn first_at(self, phase: usize) -> (usize, f32) {
        let point = self.before + phase;
        (
            point % self.period,
            if (point / self.period).is_multiple_of(2) {
                1.0
            } else {
                -1.0
            },
        )
    }
}

/// The normal equations of sixteen phases, factored as L D Lᵀ.
#[derive(Clone, Copy)]
pub(super) struct PhaseSolver<const TERMS: usize> {
    /// L below the diagonal, and 1/D on it.
    factors: [[Lanes; TERMS]; TERMS],
    /// Each term's weighted inner product with the sequence +1, -1, +1, ... over the periods.
    alternating: [Lanes; TERMS],
}

impl<const TERMS: usize> PhaseSolver<TERMS> {
    pub(super) const ZERO: Self = Self {
        factors: [[[0.0; LANES]; TERMS]; TERMS],
        alternating: [[0.0; LANES]; TERMS],
    };

    #[inline(always)]
    fn solve<S: Simd>(&self, simd: S, mut x: [Vector<S>; TERMS]) -> [Vector<S>; TERMS] {
        for i in 0..TERMS {
            for j in 0..i {
                x[i] -= x[j] * load(simd, &self.factors[i][j], 0);
            }
        }
        for i in (0..TERMS).rev() {
            x[i] *= load(simd, &self.factors[i][i], 0);
            for j in i + 1..TERMS {
                x[i] -= x[j] * load(simd, &self.factors[j][i], 0);
            }
        }
        x
    }
}

#[simd]
pub(super) fn fill_window<S: Simd, const TERMS: usize>(
    simd: S,
    basis: &Basis<TERMS>,
    first: f32,
    window: &mut [f32],
) {
    for (block, out) in window.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        basis
            .window_at(count_from(simd, first + (block * LANES) as f32))
            .store_array(out);
    }
}

#[simd]
pub(super) fn apply_window<S: Simd>(simd: S, window: &[f32], input: &[f32], frame: &mut [f32]) {
    for start in (0..frame.len()).step_by(LANES) {
        store(
            load(simd, window, start) * flush(load(simd, input, start)),
            frame,
            start,
        );
    }
}

/// Factors each phase's normal equations into `solvers`. Returns the fraction of an alternating
/// signal's power that the fit does not absorb.
#[simd]
pub(super) fn factor<S: Simd, const TERMS: usize>(
    simd: S,
    grid: Grid,
    basis: &Basis<TERMS>,
    positions: &[f32],
    solvers: &mut [PhaseSolver<TERMS>],
) -> f32 {
    let zero = splat(simd, 0.0);
    let mut absorbed = zero;
    for (phase, solver) in (0..grid.period).step_by(LANES).zip(solvers) {
        let (mut gram, mut alternating) = ([[zero; TERMS]; TERMS], [zero; TERMS]);
        let (mut point, mut sign) = grid.first_at(phase);
        while point < grid.len {
            let time = load(simd, positions, point);
            let (weight, terms) = (basis.window_at(time), basis.terms_at(time));
            for i in 0..TERMS {
                let weighted = weight * terms[i];
                alternating[i] = weighted.mul_add(sign, alternating[i]);
                for j in 0..=i {
                    gram[i][j] = weighted.mul_add(terms[j], gram[i][j]);
                }
            }
            (point, sign) = (point + grid.period, -sign);
        }
        let weight = gram[0][0].max(RIDGE);
        for i in 0..TERMS {
            let pivot = if i == 0 {
                weight
            } else {
                weight.mul_add(RIDGE, gram[i][i].max(0.0))
            }
            .recip();
            pivot.store_array(&mut solver.factors[i][i]);
            alternating[i].store_array(&mut solver.alternating[i]);
            for row in i + 1..TERMS {
                let ratio = gram[row][i] * pivot;
                ratio.store_array(&mut solver.factors[row][i]);
                for column in i + 1..=row {
                    gram[row][column] -= ratio * gram[column][i];
                }
            }
        }
        let fitted = solver.solve(simd, alternating);
        for i in 0..TERMS {
            absorbed += fitted[i] * alternating[i] * weight.recip();
        }
    }
    (1.0 - absorbed.reduce_sum() / grid.period as f32).max(0.05)
}

/// Fits the windowed `points`. `periods` gets one period of each term, and `alternating` two
/// periods of the residual's alternating part, both scaled so that an FFT gives amplitudes.
#[simd]
#[expect(
    clippy::too_many_arguments,
    reason = "the buffers are borrowed separately"
)]
pub(super) fn solve<S: Simd, const TERMS: usize>(
    simd: S,
    grid: Grid,
    basis: &Basis<TERMS>,
    positions: &[f32],
    points: &[f32],
    solvers: &[PhaseSolver<TERMS>],
    periods: &mut [Vec<f32>; TERMS],
    alternating: &mut [f32],
) {
    let (zero, scale) = (splat(simd, 0.0), (grid.period as f32).recip());
    for (phase, solver) in (0..grid.period).step_by(LANES).zip(solvers) {
        let (mut sums, mut residual) = ([zero; TERMS], zero);
        let (mut point, mut sign) = grid.first_at(phase);
        while point < grid.len {
            let (value, terms) = (
                load(simd, points, point),
                basis.terms_at(load(simd, positions, point)),
            );
            for i in 0..TERMS {
                sums[i] = value.mul_add(terms[i], sums[i]);
            }
            residual = value.mul_add(sign, residual);
            (point, sign) = (point + grid.period, -sign);
        }
        let fitted = solver.solve(simd, sums);
        for i in 0..TERMS {
            store(fitted[i] * scale, &mut periods[i], phase);
            residual -= fitted[i] * load(simd, &solver.alternating[i], 0);
        }
        residual *= load(simd, &solver.factors[0][0], 0) * (scale / 2.0);
        store(residual, alternating, phase);
        store(-residual, alternating, grid.period + phase);
    }
}

/// The inverse of [`solve`]: sums each term's period, tiled over the grid, times its polynomial.
#[simd]
pub(super) fn unfold<S: Simd, const TERMS: usize>(
    simd: S,
    grid: Grid,
    basis: &Basis<TERMS>,
    positions: &[f32],
    periods: &[Vec<f32>; TERMS],
    points: &mut [f32],
) {
    let mut phase = (grid.period - grid.before % grid.period) % grid.period;
    for point in (0..grid.len).step_by(LANES) {
        let mut sum = splat(simd, 0.0);
        for (term, period) in basis
            .terms_at(load(simd, positions, point))
            .into_iter()
            .zip(periods)
        {
            sum = term.mul_add(load(simd, period, phase), sum);
        }
        store(sum, points, point);
        phase = if phase + LANES == grid.period {
            0
        } else {
            phase + LANES
        };
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::simd::levels;

    #[test]
    fn the_vector_fit_equals_a_plain_weighted_line_through_each_phase() {
        let grid = Grid {
            period: 32,
            before: 80,
            len: 160,
        };
        let basis = Basis::<2>::new(80.0, 80.0);
        let times: Vec<f32> = (-80i16..80).map(f32::from).collect();
        let weight = |t: f32| 0.5 + 0.5 * (std::f32::consts::PI * t / 80.0).cos();
        let value = |t: f32| (t * t * 0.37).sin();
        let points: Vec<f32> = times.iter().map(|&t| weight(t) * value(t)).collect();
        for level in levels() {
            let (mut solvers, mut periods) =
                ([PhaseSolver::ZERO; 2], [vec![0.0; 32], vec![0.0; 32]]);
            dispatch!(level, simd => factor(simd, grid, &basis, &times, &mut solvers));
            dispatch!(level, simd => solve(simd, grid, &basis, &times, &points, &solvers, &mut periods, &mut [0.0; 64]));
            for phase in 0..32 {
                let sum = |f: &dyn Fn(f32) -> f32| -> f32 {
                    times
                        .iter()
                        .filter(|t| t.rem_euclid(32.0) == phase as f32)
                        .map(|&t| weight(t) * f(t))
                        .sum()
                };
                let (n, t, tt, y, ty) = (
                    sum(&|_| 1.0),
                    sum(&|t| t),
                    sum(&|t| t * t),
                    sum(&value),
                    sum(&|t| t * value(t)),
                );
                let slope = (n * ty - t * y) / (n * tt - t * t);
                assert!((32.0 * periods[0][phase] - (y - slope * t) / n).abs() < 1e-3);
                assert!((32.0 * periods[1][phase] - slope / basis.coefficient(1, 1)).abs() < 1e-3);
            }
        }
    }
}
