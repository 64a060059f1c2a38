//! Four-point polynomial interpolation.

use fearless_simd::{f32x4, i32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::simd::{LANES, Vector, splat};

/// The interpolation that resamples a frame onto the warped time axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolator {
    /// A straight line between two samples.
    Linear,
    /// Keys's cubic convolution.
    Cubic,
    /// The cubic Hermite curve that never overshoots (Fritsch and Butland).
    Pchip,
    /// The cubic spline.
    Spline,
    /// A Kaiser-windowed sinc of 16 taps.
    Sinc,
}

impl Interpolator {
    /// Every variant, in the order of its setting's values.
    pub const ALL: &[Self] = &[
        Self::Linear,
        Self::Cubic,
        Self::Pchip,
        Self::Spline,
        Self::Sinc,
    ];
}

/// The signal to interpolate. Position `p` is at index `origin + scale * p`.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) samples: &'a [f32],
    pub(crate) origin: usize,
    pub(crate) scale: f32,
}

impl Source<'_> {
    /// For each position, the index of its first tap, clamped in bounds, and its fractional part.
    #[inline(always)]
    pub(crate) fn locate<S: Simd>(
        self,
        positions: Vector<S>,
        taps: usize,
    ) -> (i32x16<S>, Vector<S>) {
        let positions = positions * self.scale;
        let whole = positions.floor();
        let start = whole.to_int::<i32x16<S>>() + (self.origin as i32 + 1 - taps as i32 / 2);
        (
            start.max(0).min((self.samples.len() - taps) as i32),
            positions - whole,
        )
    }
}

/// Interpolates `source` at `positions`. For [`Interpolator::Spline`] the source must hold B-spline
/// coefficients. [`Interpolator::Sinc`] has its own kernel, and falls back to cubic here.
#[simd]
pub(crate) fn four_point<S: Simd>(
    simd: S,
    kind: Interpolator,
    source: Source<'_>,
    positions: &[f32],
    out: &mut [f32],
) {
    let outputs = out.as_chunks_mut::<LANES>().0;
    for (positions, out) in positions.as_chunks::<LANES>().0.iter().zip(outputs) {
        let (starts, x) = source.locate(Vector::load_array_ref(simd, positions), 4);
        // Reloading a lane from memory beats extracting it from a register.
        let starts = std::hint::black_box(starts.to_array());
        let [a, b, c, d] = transpose([
            four_rows(simd, source.samples, &starts[..4]),
            four_rows(simd, source.samples, &starts[4..8]),
            four_rows(simd, source.samples, &starts[8..12]),
            four_rows(simd, source.samples, &starts[12..]),
        ]);
        match kind {
            Interpolator::Linear => (c - b).mul_add(x, b),
            Interpolator::Pchip => hermite(
                b,
                c,
                monotone_slope(b - a, c - b),
                monotone_slope(c - b, d - c),
                x,
            ),
            Interpolator::Spline => {
                let (start, end) = (b.mul_add(4.0, a + c), c.mul_add(4.0, b + d));
                hermite(
                    start * (1.0 / 6.0),
                    end * (1.0 / 6.0),
                    (c - a) * 0.5,
                    (d - b) * 0.5,
                    x,
                )
            }
            Interpolator::Cubic | Interpolator::Sinc => {
                hermite(b, c, (c - a) * 0.5, (d - b) * 0.5, x)
            }
        }
        .store_array(out);
    }
}

/// Four samples from each of four `starts`.
#[inline(always)]
fn four_rows<S: Simd>(simd: S, samples: &[f32], starts: &[i32]) -> Vector<S> {
    let row =
        |index: usize| f32x4::from_slice(simd, &samples[starts[index] as u32 as usize..][..4]);
    row(0).combine(row(1)).combine(row(2).combine(row(3)))
}

/// Transposes sixteen rows of four samples into four vectors.
#[inline(always)]
fn transpose<S: Simd>(rows: [Vector<S>; 4]) -> [Vector<S>; 4] {
    let (early_ac, early_bd) = rows[0].deinterleave(rows[1]);
    let (late_ac, late_bd) = rows[2].deinterleave(rows[3]);
    let ((a, c), (b, d)) = (
        early_ac.deinterleave(late_ac),
        early_bd.deinterleave(late_bd),
    );
    [a, b, c, d]
}

#[inline(always)]
fn hermite<S: Simd>(
    start: Vector<S>,
    end: Vector<S>,
    start_slope: Vector<S>,
    end_slope: Vector<S>,
    x: Vector<S>,
) -> Vector<S> {
    let rise = end - start;
    let cube = start_slope + end_slope - rise * 2.0;
    cube.mul_add(x, rise - start_slope - cube)
        .mul_add(x, start_slope)
        .mul_add(x, start)
}

/// PCHIP's slope: the harmonic mean of two secants, or zero at a local extremum.
#[inline(always)]
fn monotone_slope<S: Simd>(before: Vector<S>, after: Vector<S>) -> Vector<S> {
    let product = before * after;
    product
        .simd_gt(0.0)
        .select(product * 2.0 / (before + after), splat(before.simd, 0.0))
}
