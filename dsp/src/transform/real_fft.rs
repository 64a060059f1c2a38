//! The forward FFT of real samples.
//!
//! It equals `realfft`'s, whose last step is scalar and takes twice as long as the FFT itself.

use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use crate::simd::{LANES, Lanes, Vector, vectorized};

/// The complex numbers in one vector.
const BINS: usize = LANES / 2;

/// Packs pairs of samples into a complex FFT of half the length, and then parts the spectra of the
/// even and the odd samples.
pub(crate) struct RealFft {
    half: Arc<dyn Fft<f32>>,
    /// The twiddle factors over `2i`, as the factors of a complex number and of its swapped parts.
    twiddles: Vec<[Lanes; 2]>,
}

impl RealFft {
    /// `len` is a multiple of [`LANES`].
    pub(crate) fn new(planner: &mut FftPlanner<f32>, len: usize) -> Self {
        let twiddles = |vector: usize| {
            let angle = |lane: usize| {
                std::f64::consts::TAU * (vector * BINS + lane / 2) as f64 / len as f64
            };
            let sign = |lane: usize| if lane.is_multiple_of(2) { 0.5 } else { -0.5 };
            [
                std::array::from_fn(|lane| (-0.5 * angle(lane).sin()) as f32),
                std::array::from_fn(|lane| (sign(lane) * angle(lane).cos()) as f32),
            ]
        };
        Self {
            half: planner.plan_fft_forward(len / 2),
            twiddles: (0..len / LANES).map(twiddles).collect(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        2 * self.half.len()
    }

    pub(crate) fn scratch_len(&self) -> usize {
        self.len() + 1 + self.half.get_outofplace_scratch_len()
    }

    /// Writes the bins from zero to the Nyquist frequency.
    pub(crate) fn process(
        &self,
        samples: &[f32],
        spectrum: &mut [Complex32],
        scratch: &mut [Complex32],
    ) {
        let half = self.half.len();
        let (pairs, scratch) = scratch.split_at_mut(half);
        let (packed, scratch) = scratch.split_at_mut(half + 1);
        for (pair, &[even, odd]) in pairs.iter_mut().zip(samples.as_chunks().0) {
            *pair = Complex32::new(even, odd);
        }
        (self.half).process_outofplace_with_scratch(pairs, &mut packed[..half], scratch);
        packed[half] = packed[0];
        vectorized!(unpack(packed, &self.twiddles, spectrum));
        spectrum[half] = (packed[0].re - packed[0].im).into();
    }
}

#[simd]
fn unpack<S: Simd>(
    simd: S,
    packed: &[Complex32],
    twiddles: &[[Lanes; 2]],
    spectrum: &mut [Complex32],
) {
    let conjugate = Vector::from_fn(simd, |lane| [1.0, -1.0][lane % 2]);
    let mirrored = packed[1..].as_chunks::<BINS>().0.iter().rev();
    let inputs = packed.as_chunks::<BINS>().0.iter().zip(mirrored);
    let outputs = spectrum.as_chunks_mut::<BINS>().0.iter_mut().zip(twiddles);
    for ((bins, mirrored), (out, [straight, crossed])) in inputs.zip(outputs) {
        let bins = interleaved(simd, bins);
        let mirrored = swapped(interleaved(simd, mirrored).reverse()) * conjugate;
        let (even, odd) = ((bins + mirrored) * 0.5, bins - mirrored);
        let sum = odd.mul_add(Vector::load_array_ref(simd, straight), even);
        let sum = swapped(odd).mul_add(Vector::load_array_ref(simd, crossed), sum);
        *out = std::array::from_fn(|bin| Complex32::new(sum[2 * bin], sum[2 * bin + 1]));
    }
}

#[inline(always)]
fn interleaved<S: Simd>(simd: S, bins: &[Complex32; BINS]) -> Vector<S> {
    let parts = bins.map(|bin| [bin.re, bin.im]);
    Vector::from_slice(simd, parts.as_flattened())
}

/// Exchanges each real part with its imaginary part.
#[inline(always)]
fn swapped<S: Simd>(bins: Vector<S>) -> Vector<S> {
    Vector::from_fn(bins.simd, |lane| bins[lane ^ 1])
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use super::*;

    #[test]
    fn the_spectrum_is_the_discrete_fourier_transform() {
        for len in [16, 48, 160] {
            let fft = RealFft::new(&mut FftPlanner::new(), len);
            let samples: Vec<f32> = (0..len).map(|n| (n * n % 13) as f32 - 5.0).collect();
            let mut spectrum = vec![Complex32::ZERO; len / 2 + 1];
            let mut scratch = vec![Complex32::ZERO; fft.scratch_len()];
            fft.process(&samples, &mut spectrum, &mut scratch);
            for (bin, found) in spectrum.iter().enumerate() {
                let term = |n: usize| {
                    Complex32::from_polar(samples[n], -TAU * (n * bin % len) as f32 / len as f32)
                };
                let plain: Complex32 = (0..len).map(term).sum();
                assert!((found - plain).norm() < 1e-3, "bin {bin} of {len}");
            }
        }
    }
}
