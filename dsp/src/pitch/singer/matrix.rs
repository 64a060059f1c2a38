//! Small dense matrices and their products.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::simd::{LANES, load, splat, store, vectorized};

/// A product is summed in tiles of this many rows and vectors, which stay in registers.
const TILE_ROWS: usize = 4;
const TILE_VECTORS: usize = 2;

#[derive(Clone)]
#[repr(align(64))]
pub struct Matrix<const ROWS: usize, const COLUMNS: usize>(pub [[f32; COLUMNS]; ROWS]);

impl<const ROWS: usize, const COLUMNS: usize> Default for Matrix<ROWS, COLUMNS> {
    fn default() -> Self {
        Self([[0.0; COLUMNS]; ROWS])
    }
}

impl<const ROWS: usize, const COLUMNS: usize> Matrix<ROWS, COLUMNS> {
    pub fn values(&self) -> &[f32] {
        self.0.as_flattened()
    }

    pub fn values_mut(&mut self) -> &mut [f32] {
        self.0.as_flattened_mut()
    }

    /// Adds `left × right`.
    pub fn add_product<const INNER: usize>(
        &mut self,
        left: &Matrix<ROWS, INNER>,
        right: &Matrix<INNER, COLUMNS>,
    ) {
        vectorized!(add_product(self, |row, k| left.0[row][k], right));
    }

    /// Adds `leftᵀ × right`.
    #[cfg(feature = "training")]
    pub fn add_transposed_product<const INNER: usize>(
        &mut self,
        left: &Matrix<INNER, ROWS>,
        right: &Matrix<INNER, COLUMNS>,
    ) {
        vectorized!(add_product(self, |row, k| left.0[k][row], right));
    }
}

#[simd]
fn add_product<S: Simd, const ROWS: usize, const INNER: usize, const COLUMNS: usize>(
    simd: S,
    sums: &mut Matrix<ROWS, COLUMNS>,
    left: impl Fn(usize, usize) -> f32,
    right: &Matrix<INNER, COLUMNS>,
) {
    const { assert!(COLUMNS.is_multiple_of(TILE_VECTORS * LANES)) };
    const { assert!(ROWS < TILE_ROWS || ROWS.is_multiple_of(TILE_ROWS)) };
    let tile_rows = TILE_ROWS.min(ROWS);
    for across in 0..COLUMNS / (TILE_VECTORS * LANES) {
        let column = |vector: usize| (across * TILE_VECTORS + vector) * LANES;
        for down in 0..ROWS / tile_rows {
            let mut tile = [[splat(simd, 0.0); TILE_VECTORS]; TILE_ROWS];
            for (k, weights) in right.0.iter().enumerate() {
                for (row, line) in tile[..tile_rows].iter_mut().enumerate() {
                    let factor = left(down * tile_rows + row, k);
                    for (vector, sum) in line.iter_mut().enumerate() {
                        *sum = load(simd, weights, column(vector)).mul_add(factor, *sum);
                    }
                }
            }
            for (row, line) in tile[..tile_rows].iter().enumerate() {
                let sums = &mut sums.0[down * tile_rows + row];
                for (vector, &sum) in line.iter().enumerate() {
                    store(load(simd, sums, column(vector)) + sum, sums, column(vector));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use fearless_simd::dispatch;

    use super::*;
    use crate::simd::levels;

    #[test]
    fn the_tiled_product_equals_the_plain_sum() {
        let left = |row: usize, k: usize| (row * 3 + k) as f32;
        let right: Matrix<5, 64> = Matrix(from_fn(|k| from_fn(|n| ((k + 2 * n) % 7) as f32)));
        let plain = |row, n: usize| (0..5).map(|k| left(row, k) * right.0[k][n]).sum::<f32>();
        for level in levels() {
            let mut sums = Matrix([[1.0; 64]; 8]);
            dispatch!(level, simd => add_product(simd, &mut sums, left, &right));
            assert_eq!(sums.0, from_fn(|row| from_fn(|n| 1.0 + plain(row, n))));
        }
    }
}
