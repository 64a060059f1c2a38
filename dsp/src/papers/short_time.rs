//! The short-time chirp transform and its inverse (Weruaga and Képesi, 3).

use realfft::RealFftPlanner;

use super::direct::direct_inverse;
use crate::transform::{
    Complex32, HarmonicTransform, Interpolator, Oversampling, Warp, direct_forward,
};

/// Which bins of a frame are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Band {
    /// Those whose chirp stays below the Nyquist frequency, (17).
    Limited,
    /// Those below the Nyquist frequency at the frame's centre. The highest of them alias.
    Nyquist,
    /// Every bin that the signal can reach, computed from the frame oversampled 2x.
    Oversampled,
}

/// The transform of one frame, in any of the paper's variants. The paper's chirp rate is half
/// a [`Warp`]'s.
pub struct ChirpTransform {
    sample_rate_hz: f64,
    frame_len: usize,
    band: Band,
    /// `None` for the direct sums.
    fast: Option<HarmonicTransform>,
}

impl ChirpTransform {
    /// By the sums (15) and (2).
    pub fn direct(sample_rate_hz: f64, frame_len: usize, band: Band) -> Self {
        Self {
            sample_rate_hz,
            frame_len,
            band,
            fast: None,
        }
    }

    /// By warping and an FFT, (11) to (14).
    pub fn fast(
        sample_rate_hz: f64,
        frame_len: usize,
        band: Band,
        interpolator: Interpolator,
    ) -> Self {
        let mut transform = HarmonicTransform::new(sample_rate_hz, frame_len);
        let oversampling = match band {
            Band::Limited | Band::Nyquist => Oversampling::X1,
            Band::Oversampled => Oversampling::X2,
        };
        transform.set_quality(interpolator, oversampling);
        Self {
            fast: Some(transform),
            ..Self::direct(sample_rate_hz, frame_len, band)
        }
    }

    /// The bin spacing.
    pub fn bin_hz(&self) -> f64 {
        let direct_hz = self.sample_rate_hz / self.frame_len as f64;
        self.fast
            .as_ref()
            .map_or(direct_hz, HarmonicTransform::bin_hz)
    }

    /// The spectrum of a windowed frame, with the rate [clamped](Warp::clamped) to it.
    ///
    /// # Panics
    /// If `frame` has another length than the transform was made for.
    pub fn forward(&mut self, frame: &[f32], rate_per_s: f32) -> Vec<Complex32> {
        assert_eq!(frame.len(), self.frame_len);
        let (warp, bin_hz) = (self.warp(rate_per_s), self.bin_hz());
        let mut spectrum = vec![Complex32::ZERO; self.bins(warp)];
        match (&mut self.fast, self.band) {
            (Some(fast), _) => fast.forward(frame, warp, &mut spectrum),
            (None, Band::Oversampled) => {
                direct_forward(
                    &upsample_2x(frame),
                    2.0 * self.sample_rate_hz,
                    warp,
                    bin_hz,
                    &mut spectrum,
                );
                spectrum.iter_mut().for_each(|bin| *bin *= 0.5);
            }
            (None, _) => direct_forward(frame, self.sample_rate_hz, warp, bin_hz, &mut spectrum),
        }
        spectrum
    }

    /// The inverse of [`forward`](Self::forward) for the same rate.
    ///
    /// # Panics
    /// If `frame` has another length than the transform was made for.
    pub fn inverse(&mut self, spectrum: &[Complex32], rate_per_s: f32, frame: &mut [f32]) {
        assert_eq!(frame.len(), self.frame_len);
        let (warp, bin_hz) = (self.warp(rate_per_s), self.bin_hz());
        match &mut self.fast {
            Some(fast) => fast.inverse(spectrum, warp, frame),
            None => direct_inverse(spectrum, self.sample_rate_hz, warp, bin_hz, frame),
        }
    }

    fn half_span_s(&self) -> f64 {
        0.5 * self.frame_len as f64 / self.sample_rate_hz
    }

    fn warp(&self, rate_per_s: f32) -> Warp {
        Warp::new(rate_per_s, 0.0).clamped(self.half_span_s() as f32)
    }

    fn bins(&self, warp: Warp) -> usize {
        let swing = f64::from(warp.rate_per_s.abs()) * self.half_span_s();

        let nyquist_bins = 0.5 * (self.sample_rate_hz / self.bin_hz()).round();
        let top_bin = match self.band {
            Band::Limited => nyquist_bins / (1.0 + swing),
            Band::Nyquist => nyquist_bins,
            // One extra bin, so that the inverse never treats a needed one as the Nyquist bin.
            Band::Oversampled => nyquist_bins / (1.0 - swing) + 1.0,
        };
        top_bin as usize + 1
    }
}

/// Upsamples 2x about the same centre, by zero-padding the spectrum. An FIR's roll-off would exceed
/// the error of the direct sums.
fn upsample_2x(frame: &[f32]) -> Vec<f32> {
    let (len, mut planner) = (frame.len(), RealFftPlanner::new());
    let (forward, inverse) = (
        planner.plan_fft_forward(len),
        planner.plan_fft_inverse(2 * len),
    );
    let (mut spectrum, mut dense) = (inverse.make_input_vec(), inverse.make_output_vec());
    let mut scaled: Vec<f32> = frame.iter().map(|sample| sample / len as f32).collect();
    (forward.process(&mut scaled, &mut spectrum[..=len / 2]))
        .expect("the buffers were made for this plan");
    if len.is_multiple_of(2) {
        // The old Nyquist bin is split between its positive and negative frequency.
        spectrum[len / 2] *= 0.5;
    }
    (inverse.process(&mut spectrum, &mut dense)).expect("the spectrum is a real signal's");
    dense.rotate_right(len % 2);
    dense
}

/// Weighted overlap-add: cuts `signal` into windowed frames, lets `change` alter each one, and sums
/// them under the same window. `change` also gets the index of the frame's centre in `signal`.
///
/// # Panics
/// If `hop` is zero or more than half the window.
pub fn overlap_add(
    signal: &[f32],
    window: &[f32],
    hop: usize,
    mut change: impl FnMut(usize, &mut [f32]),
) -> Vec<f32> {
    let (len, lead) = (window.len(), window.len() / 2);
    assert!((1..=lead).contains(&hop), "the frames must overlap by half");
    let mut input = vec![0.0; signal.len() + 2 * len];
    let (mut output, mut weights) = (input.clone(), input.clone());
    input[lead..][..signal.len()].copy_from_slice(signal);

    let mut frame = vec![0.0; len];
    for centre in (0..signal.len() + hop).step_by(hop) {
        for ((out, sample), weight) in frame.iter_mut().zip(&input[centre..]).zip(window) {
            *out = sample * weight;
        }
        change(centre, &mut frame);
        for (index, (sample, weight)) in (centre..).zip(frame.iter().zip(window)) {
            output[index] += weight * sample;
            weights[index] += weight * weight;
        }
    }
    let sums = output.iter().zip(weights).skip(lead).take(signal.len());
    sums.map(|(sum, weight)| sum / weight).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::hann;

    #[test]
    fn the_band_follows_the_steepest_and_the_gentlest_slope() {
        // The slope runs from 0.8 to 1.2, and there are 100 bins to the Nyquist frequency.
        for (band, top_bin) in [
            (Band::Limited, 83),
            (Band::Nyquist, 100),
            (Band::Oversampled, 126),
        ] {
            let spectrum = ChirpTransform::direct(8000.0, 200, band).forward(&[0.0; 200], -16.01);
            assert_eq!(spectrum.len(), top_bin + 1);
        }
    }

    #[test]
    fn the_oversampled_sums_return_sound_at_the_top_of_the_band() {
        for (len, rate_per_s) in [(200, 0.0), (200, 8.0), (201, -8.0)] {
            let tone = |(n, weight): (u8, f32)| weight * (3.0 * f32::from(n)).cos();
            let frame: Vec<f32> = (0..).zip(hann(len)).map(tone).collect();
            let mut transform = ChirpTransform::direct(8000.0, len, Band::Oversampled);
            let (spectrum, mut back) = (transform.forward(&frame, rate_per_s), vec![0.0; len]);
            transform.inverse(&spectrum, rate_per_s, &mut back);
            let errors = frame.iter().zip(back).map(|(a, b)| (a - b).abs());
            let worst = errors.fold(0.0, f32::max);
            // What is left is the window's leakage beyond the last bin.
            assert!(worst < 1e-2, "{len} samples at {rate_per_s}: {worst}");
        }
    }

    #[test]
    fn unchanged_frames_add_up_to_the_signal_to_its_ends() {
        let signal: Vec<f32> = (1..40u8).map(f32::from).collect();
        let output = overlap_add(&signal, &hann(16), 5, |_, _| ());
        assert_eq!(output.len(), signal.len());
        assert!(
            output
                .iter()
                .zip(&signal)
                .all(|(a, b)| (a - b).abs() < 1e-4)
        );
    }
}
