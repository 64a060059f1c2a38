//! The transform computed directly from its definition, in O(N²).

use realfft::num_complex::{Complex32, Complex64};

use super::Warp;

/// The reference for [`HarmonicTransform::forward`](super::HarmonicTransform::forward): bin `k` of
/// `spectrum` gets the transform at `k * bin_hz`. It costs a sine for each sample and bin.
pub fn direct_forward(
    frame: &[f32],
    sample_rate_hz: f64,
    warp: Warp,
    bin_hz: f64,
    spectrum: &mut [Complex32],
) {
    for (k, bin) in spectrum.iter_mut().enumerate() {
        let term = |(n, &sample): (usize, &f32)| {
            let t_s = (n as f64 - (frame.len() / 2) as f64) / sample_rate_hz;
            let angle = -std::f64::consts::TAU * k as f64 * bin_hz * warp.phi(t_s);
            Complex64::from_polar(f64::from(sample) * warp.slope(t_s), angle)
        };
        let sum: Complex64 = frame.iter().enumerate().map(term).sum();
        *bin = Complex32::new(sum.re as f32, sum.im as f32);
    }
}
