//! Resamples a frame at arbitrary positions: polyphase upsampling, then interpolation.

use super::fir::{correlate, windowed_sinc};
use super::interpolate::{Interpolator, Source, four_point};
use super::sinc::{self, SincTable};
use crate::simd::{padded, vectorized};

/// How much a frame is upsampled before it is warped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Oversampling {
    /// Not at all.
    X1,
    /// To twice the rate.
    X2,
    /// To four times the rate.
    X4,
}

impl Oversampling {
    /// Every variant, in the order of its setting's values.
    pub const ALL: &[Self] = &[Self::X1, Self::X2, Self::X4];
    pub(super) const MAX_FACTOR: usize = 4;

    /// 1, 2 or 4.
    pub fn factor(self) -> usize {
        1 << self as usize
    }
}

/// Keeps the upsampler's error under -105 dB up to 0.43 of the sample rate.
const UPSAMPLER_TAPS: usize = 48;
const UPSAMPLER_KAISER_BETA: f64 = 10.6;
/// The spline's prefilter decays by 0.27 a tap, so further taps are lost in `f32` rounding.
const PREFILTER_TAPS: usize = 28;
/// Zero padding on both sides of a frame, for the filters' tails.
const MARGIN: usize = 48;

/// Interpolates one frame. The frame is zero-padded, so the filters add no look-ahead.
pub(crate) struct Resampler {
    interpolator: Interpolator,
    oversampling: Oversampling,
    band_limited: bool,
    /// The polyphase branches, for delays of 1/4, 1/2 and 3/4 of a sample.
    upsampler: [[f32; UPSAMPLER_TAPS]; Oversampling::MAX_FACTOR - 1],
    /// Turns samples into B-spline coefficients.
    prefilter: [f32; PREFILTER_TAPS],
    tables: [&'static SincTable; 2],
    frame: Vec<f32>,
    frame_len: usize,
    upsampled: Vec<f32>,
    filtered: Vec<f32>,
}

impl Resampler {
    pub(crate) fn new(max_frame_len: usize) -> Self {
        let mut upsampler = [[0.0; UPSAMPLER_TAPS]; Oversampling::MAX_FACTOR - 1];
        for (quarter, taps) in (1..).zip(&mut upsampler) {
            windowed_sinc(taps, f64::from(quarter) / 4.0, 1.0, UPSAMPLER_KAISER_BETA);
        }
        // The inverse of the B-spline's (1, 4, 1) / 6.
        let root = 3f32.sqrt();
        let centre = PREFILTER_TAPS / 2;
        let len = padded(max_frame_len) + 2 * MARGIN;
        Self {
            interpolator: Interpolator::Sinc,
            oversampling: Oversampling::X1,
            band_limited: false,
            upsampler,
            prefilter: std::array::from_fn(|i| root * (root - 2.0).powi(i.abs_diff(centre) as i32)),
            tables: [SincTable::wide(), SincTable::half_band()],
            frame: vec![0.0; len],
            frame_len: 0,
            upsampled: vec![0.0; len * Oversampling::MAX_FACTOR],
            filtered: vec![0.0; len * Oversampling::MAX_FACTOR],
        }
    }

    pub(crate) fn set_quality(&mut self, interpolator: Interpolator, oversampling: Oversampling) {
        (self.interpolator, self.oversampling) = (interpolator, oversampling);
        self.band_limited = oversampling != Oversampling::X1;
    }

    /// Says that frames hold nothing above half of Nyquist, which allows the more accurate sinc.
    pub(super) fn set_band_limited(&mut self, band_limited: bool) {
        self.band_limited = band_limited;
    }

    /// How many samples to either side of a position affect what is read there.
    pub(crate) fn reach(&self) -> usize {
        let upsampler = if self.oversampling == Oversampling::X1 {
            0
        } else {
            UPSAMPLER_TAPS / 2
        };
        upsampler + PREFILTER_TAPS / 2
    }

    /// The input buffer, for the caller to fill with the next frame.
    pub(crate) fn frame_mut(&mut self, len: usize) -> &mut [f32] {
        self.frame_len = len;
        &mut self.frame[MARGIN..MARGIN + padded(len)]
    }

    /// Interpolates at `positions`, counted from sample `centre`. Both slices are whole vectors.
    pub(crate) fn read(&mut self, centre: usize, positions: &[f32], out: &mut [f32]) {
        let factor = self.oversampling.factor();
        let len = padded(self.frame_len) + 2 * MARGIN;
        self.frame[MARGIN + self.frame_len..len].fill(0.0);
        let mut samples = &self.frame[..len];
        if factor > 1 {
            let upsampled = &mut self.upsampled[..len * factor];
            upsample(
                samples,
                &self.upsampler,
                &mut self.filtered[..len],
                upsampled,
            );
            samples = upsampled;
        }
        if self.interpolator == Interpolator::Spline {
            let coefficients = &mut self.filtered[..samples.len()];
            filter(samples, &self.prefilter, PREFILTER_TAPS / 2, coefficients);
            samples = coefficients;
        }
        let source = Source {
            samples,
            origin: (MARGIN + centre) * factor,
            scale: factor as f32,
        };
        match self.interpolator {
            Interpolator::Sinc => {
                let table = self.tables[usize::from(self.band_limited)];
                vectorized!(sinc::interpolate(table, source, positions, out));
            }
            kind => vectorized!(four_point(kind, source, positions, out)),
        }
    }
}

fn upsample(
    frame: &[f32],
    branches: &[[f32; UPSAMPLER_TAPS]],
    scratch: &mut [f32],
    upsampled: &mut [f32],
) {
    let factor = upsampled.len() / frame.len();
    for phase in 0..factor {
        let samples = if phase == 0 {
            frame
        } else {
            let taps = &branches[phase * Oversampling::MAX_FACTOR / factor - 1];
            filter(frame, taps, UPSAMPLER_TAPS / 2 - 1, scratch);
            &*scratch
        };
        for (group, &sample) in upsampled.chunks_exact_mut(factor).zip(samples) {
            group[phase] = sample;
        }
    }
}

/// An FIR with its delay compensated. The output is zero where the taps would overhang the input.
fn filter(input: &[f32], taps: &[f32], centre_tap: usize, out: &mut [f32]) {
    let end = centre_tap + input.len() - padded(taps.len());
    out[..centre_tap].fill(0.0);
    vectorized!(correlate(
        input,
        taps.as_chunks().0,
        &mut out[centre_tap..end]
    ));
    out[end..].fill(0.0);
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::simd::levels;

    fn tone(n: f32) -> f32 {
        (0.3 * n).sin()
    }

    fn positions() -> Vec<f32> {
        (0..128).map(|i| i as f32 * 0.771 - 50.0).collect()
    }

    fn worst_error_db(positions: &[f32], read: &[f32]) -> f32 {
        let errors = positions
            .iter()
            .zip(read)
            .map(|(p, y)| (y - tone(p + 100.0)).abs());
        20.0 * errors.fold(0.0, f32::max).log10()
    }

    #[test]
    fn each_interpolator_has_the_error_of_its_order() {
        // At w radians a sample: w²/8 for a line, w³/62 for Keys, w⁴/384 for the spline.
        for (interpolator, at_1x_db, per_doubling_db) in [
            (Interpolator::Linear, -39.0, -12.0),
            (Interpolator::Cubic, -67.0, -18.0),
            (Interpolator::Spline, -93.0, -24.0),
        ] {
            for (doublings, &oversampling) in Oversampling::ALL.iter().enumerate() {
                let mut resampler = Resampler::new(200);
                resampler.set_quality(interpolator, oversampling);
                for (n, sample) in resampler.frame_mut(200).iter_mut().enumerate() {
                    *sample = tone(n as f32);
                }
                let mut read = [0.0; 128];
                resampler.read(100, &positions(), &mut read);
                let (error_db, expected_db) = (
                    worst_error_db(&positions(), &read),
                    at_1x_db + per_doubling_db * doublings as f32,
                );
                assert!(
                    (error_db - expected_db).abs() < 2.0 || error_db.max(expected_db) < -95.0,
                    "{interpolator:?} {oversampling:?}: {error_db} dB"
                );
            }
        }
    }

    #[test]
    fn every_instruction_set_reads_a_tone() {
        let samples: Vec<f32> = (0..200).map(|n| tone(n as f32)).collect();
        let source = Source {
            samples: &samples,
            origin: 100,
            scale: 1.0,
        };
        let (positions, mut read) = (positions(), [0.0; 128]);
        for level in levels() {
            dispatch!(level, simd => sinc::interpolate(simd, SincTable::half_band(), source, &positions, &mut read));
            assert!(worst_error_db(&positions, &read) < -100.0);
            dispatch!(level, simd => four_point(simd, Interpolator::Cubic, source, &positions, &mut read));
            assert!(worst_error_db(&positions, &read) < -65.0);
        }
    }

    #[test]
    fn pchip_does_not_overshoot_a_step() {
        let samples = [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0];
        let source = Source {
            samples: &samples,
            origin: 2,
            scale: 1.0,
        };
        let positions: Vec<f32> = (0..32).map(|i| i as f32 * 0.09).collect();
        let mut read = [0.0; 32];
        vectorized!(four_point(
            Interpolator::Pchip,
            source,
            &positions,
            &mut read
        ));
        assert!(
            read.is_sorted() && read[0] == 0.0 && read[31] == 1.0,
            "{read:?}"
        );
    }
}
