//! The Harmonic Transform: a Fourier transform on a time axis that follows the pitch.
//!
//! For a frame `x` with its centre at `t = 0`, and a [`Warp`] `phi`,
//!
//! ```text
//! X(f) = sum over n of  x[n] phi'(t_n) exp(-2 pi i f phi(t_n))
//! ```
//!
//! [`direct_forward`] is that sum. [`HarmonicTransform`] computes it by resampling and an FFT.

mod direct;
mod fast;
pub(crate) mod fir;
pub(crate) mod fit;
pub(crate) mod interpolate;
pub(crate) mod real_fft;
mod resample;
pub(crate) mod sinc;
pub(crate) mod warp;

pub use direct::direct_forward;
pub use fast::HarmonicTransform;
pub use interpolate::Interpolator;
pub use realfft::num_complex::Complex32;
pub use resample::Oversampling;
pub(crate) use resample::Resampler;
pub use warp::Warp;

/// A Hann window that peaks at sample `len / 2`.
pub fn hann(len: usize) -> Vec<f32> {
    let angle = |n: usize| std::f64::consts::TAU * (n as f64 - (len / 2) as f64) / len as f64;
    (0..len)
        .map(|n| (0.5 + 0.5 * angle(n).cos()) as f32)
        .collect()
}

/// Rounds `len` up to a fast, even FFT size: 4, 5, 6 or 7 times a power of two.
pub(crate) fn fast_fft_len(len: usize) -> usize {
    let len = len.max(8);
    len.next_multiple_of(1 << (len.ilog2() - 2))
}
