//! Direct, O(N²) forms of the transforms related to [`direct_forward`].

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

use crate::transform::{Complex32, Warp, direct_forward};

fn time_s(index: usize, frame_len: usize, sample_rate_hz: f64) -> f64 {
    (index as f64 - (frame_len / 2) as f64) / sample_rate_hz
}

/// The inverse of [`direct_forward`]: Trzos (1.37), Weruaga and Képesi (2).
///
/// `1 / bin_hz` must be at least as long as the warped frame.
pub(super) fn direct_inverse(
    spectrum: &[Complex32],
    sample_rate_hz: f64,
    warp: Warp,
    bin_hz: f64,
    frame: &mut [f32],
) {
    let len = frame.len();
    // Each bin counts twice, for its negative frequency, except DC and Nyquist.
    let is_own_mirror = |k: usize| {
        k == 0
            || (k + 1 == spectrum.len() && (2.0 * k as f64 - sample_rate_hz / bin_hz).abs() < 0.5)
    };
    for (n, sample) in frame.iter_mut().enumerate() {
        let angle = TAU * bin_hz * warp.phi(time_s(n, len, sample_rate_hz));
        let term = |(k, bin): (usize, &Complex32)| {
            let turned =
                Complex64::new(bin.re.into(), bin.im.into()) * Complex64::cis(k as f64 * angle);
            if is_own_mirror(k) {
                turned.re
            } else {
                2.0 * turned.re
            }
        };
        let sum: f64 = spectrum.iter().enumerate().map(term).sum();
        *sample = (sum * bin_hz / sample_rate_hz) as f32;
    }
}

/// The fan-chirp transform, Dunn et al. (6): [`direct_forward`] with the weight `sqrt(phi')`.
pub fn direct_fan_chirp(
    frame: &[f32],
    sample_rate_hz: f64,
    warp: Warp,
    bin_hz: f64,
    spectrum: &mut [Complex32],
) {
    let slope = |n| warp.slope(time_s(n, frame.len(), sample_rate_hz));
    let weighted: Vec<f32> = (frame.iter().enumerate())
        .map(|(n, sample)| sample / slope(n).sqrt() as f32)
        .collect();
    direct_forward(&weighted, sample_rate_hz, warp, bin_hz, spectrum);
}

/// One harmonic of the pitch-tracking DFT, Trzos (3.20), for a pitch that starts at `start_hz` and
/// rises by `rise_hz` over the frame. As published, its phase refers to the frame's first sample.
pub fn pitch_tracking_dft(
    frame: &[f32],
    sample_rate_hz: f64,
    start_hz: f64,
    rise_hz: f64,
    harmonic: usize,
) -> Complex32 {
    let term = |(n, &sample): (usize, &f32)| {
        let mean_hz = start_hz + rise_hz * n as f64 / (2 * frame.len()) as f64;
        Complex64::from_polar(
            sample.into(),
            -TAU * (n * harmonic) as f64 * mean_hz / sample_rate_hz,
        )
    };
    let sum: Complex64 = frame.iter().enumerate().map(term).sum();
    Complex32::new(sum.re as f32, sum.im as f32)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::hann;

    fn round_trip_error(frame: &[f32], warp: Warp) -> f32 {
        let bin_hz = 8000.0 / frame.len() as f64;
        let mut spectrum = vec![Complex32::ZERO; frame.len() / 2 + 1];
        let mut back = frame.to_vec();
        direct_forward(frame, 8000.0, warp, bin_hz, &mut spectrum);
        direct_inverse(&spectrum, 8000.0, warp, bin_hz, &mut back);
        frame.iter().zip(back).map(|(a, b)| (a - b).abs()).sum()
    }

    #[test]
    fn without_a_warp_the_inverse_returns_any_frame() {
        let frame = [1.0, -3.0, 0.5, 2.0, 0.0, -1.0];
        assert!(round_trip_error(&frame, Warp::NONE) < 1e-5);
        assert!(round_trip_error(&frame[..5], Warp::NONE) < 1e-5);
    }

    #[test]
    fn with_a_warp_the_inverse_returns_a_tone() {
        let tone: Vec<f32> = (0u8..)
            .zip(hann(200))
            .map(|(n, w)| w * f32::from(n).sin())
            .collect();
        assert!(round_trip_error(&tone, Warp::new(12.0, 0.0)) < 1e-2);
    }

    #[test]
    fn the_fan_chirp_weight_is_the_root_of_the_slope() {
        let mut spectrum = [Complex32::ZERO];
        direct_fan_chirp(
            &[0.0, 0.0, 1.0],
            1.0,
            Warp::new(0.44, 0.0),
            1.0,
            &mut spectrum,
        );
        assert!((spectrum[0].re - 1.2).abs() < 1e-6);
    }
}
