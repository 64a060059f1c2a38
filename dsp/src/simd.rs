//! SIMD helpers. Kernels are written once for 16 lanes, and the processor's best instruction
//! set is chosen at run time.

use fearless_simd::{f32x16, i32x16, prelude::*};

pub(crate) const LANES: usize = 16;

/// Sixteen samples in registers.
pub(crate) type Vector<S> = f32x16<S>;
/// Sixteen samples in memory.
pub(crate) type Lanes = [f32; LANES];

/// Calls a `#[simd]` kernel with the best instruction set as its first argument.
macro_rules! vectorized {
    ($($kernel:ident)::+ ($($argument:expr),* $(,)?)) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), simd => $($kernel)::+(simd, $($argument),*))
    };
}
pub(crate) use vectorized;

/// `len` rounded up to a multiple of [`LANES`].
pub(crate) const fn padded(len: usize) -> usize {
    len.next_multiple_of(LANES)
}

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f32) -> Vector<S> {
    Vector::splat(simd, value)
}

#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, samples: &[f32], start: usize) -> Vector<S> {
    Vector::from_slice(simd, &samples[start..start + LANES])
}

#[inline(always)]
pub(crate) fn store<S: Simd>(vector: Vector<S>, samples: &mut [f32], start: usize) {
    vector.store_slice(&mut samples[start..start + LANES]);
}

/// `start`, `start + 1`, and so on.
#[inline(always)]
pub(crate) fn count_from<S: Simd>(simd: S, start: f32) -> Vector<S> {
    Vector::from_fn(simd, |lane| lane as f32) + start
}

/// The polynomial with these coefficients, lowest power first.
#[inline(always)]
pub(crate) fn polynomial<S: Simd>(x: Vector<S>, coefficients: &[f32]) -> Vector<S> {
    let mut sum = splat(x.simd, coefficients[coefficients.len() - 1]);
    for &coefficient in coefficients.iter().rev().skip(1) {
        sum = sum.mul_add(x, coefficient);
    }
    sum
}

/// The natural logarithm of positive normal numbers, within 1e-3.
#[inline(always)]
pub(crate) fn fast_ln<S: Simd>(x: Vector<S>) -> Vector<S> {
    const LN_OF_MANTISSA: [f32; 4] = [-1.48679, 2.09992, -0.720383, 0.107751];
    let bits: i32x16<S> = x.bitcast();
    let exponent: Vector<S> = ((bits >> 23) - 127).to_float();
    let mantissa: Vector<S> = ((bits & 0x007f_ffff) | 0x3f80_0000).bitcast();
    exponent.mul_add(
        std::f32::consts::LN_2,
        polynomial(mantissa, &LN_OF_MANTISSA),
    )
}

/// The Hann window over -1..1, and zero outside.
#[inline(always)]
pub(crate) fn hann_at<S: Simd>(position: Vector<S>) -> Vector<S> {
    // The Taylor series of cos(pi x / 2), in powers of x².
    const COSINE: [f32; 6] = [
        1.0,
        -1.233_700_5,
        0.253_669_5,
        -0.020_863_48,
        9.192_6e-4,
        -2.477e-5,
    ];
    let cosine = polynomial((position * position).min(1.0), &COSINE);
    let inside = position.abs().simd_lt(1.0);
    inside.select(cosine * cosine, splat(position.simd, 0.0))
}

/// `cos(2 pi turns)`.
#[inline(always)]
pub(crate) fn cos_turns<S: Simd>(turns: Vector<S>) -> Vector<S> {
    hann_at((turns - turns.round_ties_even()) * 2.0).mul_sub(2.0, 1.0)
}

/// The size up to which a value is flushed to zero.
const TINY: f32 = 1e-20;

/// [`flush`] for one value.
#[inline(always)]
pub(crate) fn flushed(x: f32) -> f32 {
    if x.abs() > TINY { x } else { 0.0 }
}

/// Flushes tiny values to zero, so that later products do not become slow denormals.
#[inline(always)]
pub(crate) fn flush<S: Simd>(x: Vector<S>) -> Vector<S> {
    x.abs().simd_gt(TINY).select(x, splat(x.simd, 0.0))
}

/// The dot product. A tail shorter than [`LANES`] is ignored.
#[fearless_simd_macros::simd]
pub(crate) fn dot<S: Simd>(simd: S, a: &[f32], b: &[f32]) -> f32 {
    let mut sum = splat(simd, 0.0);
    for (a, b) in a
        .as_chunks::<LANES>()
        .0
        .iter()
        .zip(b.as_chunks::<LANES>().0)
    {
        sum = Vector::load_array_ref(simd, a).mul_add(Vector::load_array_ref(simd, b), sum);
    }
    sum.reduce_sum()
}

/// The maximum. A tail shorter than [`LANES`] is ignored.
#[fearless_simd_macros::simd]
pub(crate) fn greatest<S: Simd>(simd: S, values: &[f32]) -> f32 {
    let mut max = splat(simd, f32::MIN);
    for values in values.as_chunks::<LANES>().0 {
        max = max.max(Vector::load_array_ref(simd, values));
    }
    max.reduce_max()
}

/// Sixteen horizontal sums at once: lane `i` of the result is the sum of `vector_at(i)`.
#[inline(always)]
pub(crate) fn sum_each<S: Simd>(mut vector_at: impl FnMut(usize) -> Vector<S>) -> Vector<S> {
    /// Adds pairs of lanes `STEP` apart. A pair's lower lane gets `a`'s sum, and its upper `b`'s.
    #[inline(always)]
    fn merge<S: Simd, const STEP: usize>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
        let lower = Vector::from_fn(a.simd, |i| if i & STEP == 0 { a[i] } else { b[i ^ STEP] });
        let upper = Vector::from_fn(a.simd, |i| if i & STEP == 0 { a[i ^ STEP] } else { b[i] });
        lower + upper
    }
    // Unrolled, so that the adder tree stays in registers. The wide steps come first, since they
    // need no shuffle when a vector spans several registers.
    macro_rules! four {
        ($i:literal) => {
            merge::<S, 4>(
                merge::<S, 8>(vector_at($i), vector_at($i + 8)),
                merge::<S, 8>(vector_at($i + 4), vector_at($i + 12)),
            )
        };
    }
    merge::<S, 1>(
        merge::<S, 2>(four!(0), four!(2)),
        merge::<S, 2>(four!(1), four!(3)),
    )
}

/// The instruction sets that tests run each kernel with.
#[cfg(test)]
pub(crate) fn levels() -> Vec<fearless_simd::Level> {
    use fearless_simd::Level;
    let levels = [Level::baseline(), Level::new()].into_iter();
    #[cfg(target_arch = "x86_64")]
    let levels = levels.chain(Level::new().as_avx2().map(Level::Avx2));
    levels.collect()
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;

    #[test]
    fn the_fast_logarithm_is_within_a_thousandth() {
        for level in levels() {
            for step in -900..900 {
                let x = 1.07f32.powi(step);
                let ln = dispatch!(level, simd => fast_ln(splat(simd, x))[0]);
                assert!((ln - x.ln()).abs() < 1e-3, "ln {x} = {ln}");
            }
        }
    }

    #[test]
    fn the_window_is_hann() {
        for level in levels() {
            for step in -120..=120 {
                let x = step as f32 / 100.0;
                let plain = 0.5 + 0.5 * (std::f32::consts::PI * x.clamp(-1.0, 1.0)).cos();
                assert!(
                    (dispatch!(level, simd => hann_at(splat(simd, x))[0]) - plain).abs() < 1e-6
                );
            }
        }
    }
}
