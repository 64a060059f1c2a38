//! What the experiments' signals are made of.

use fanwarp_dsp::transform::Complex32;
pub(crate) use fanwarp_singer::harmonic_sum;

/// The time of each sample of a frame, from its centre.
pub(crate) fn frame_times_s(len: usize, sample_rate_hz: f64) -> impl Iterator<Item = f64> {
    (0..len).map(move |n| (n as f64 - (len / 2) as f64) / sample_rate_hz)
}

/// A Hamming window that peaks at sample `len / 2`.
pub(crate) fn hamming(len: usize) -> Vec<f32> {
    (fanwarp_dsp::transform::hann(len).iter())
        .map(|hann| 0.08 + 0.92 * hann)
        .collect()
}

pub(crate) fn windowed(frame: &[f32], window: &[f32]) -> Vec<f32> {
    frame
        .iter()
        .zip(window)
        .map(|(sample, weight)| sample * weight)
        .collect()
}

/// Candidate rates at equal steps from `-max_per_s` to `max_per_s`.
pub(crate) fn uniform_rates(count: usize, max_per_s: f32) -> Vec<f32> {
    (0..count)
        .map(|index| max_per_s * (2.0 * index as f32 / (count - 1) as f32 - 1.0))
        .collect()
}

/// Real and imaginary parts in turn, so that spectra can be compared as signals are.
pub(crate) fn parts(spectrum: &[Complex32]) -> Vec<f32> {
    spectrum.iter().flat_map(|bin| [bin.re, bin.im]).collect()
}
