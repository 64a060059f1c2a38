//! The Harmonic Transform aligned to the pitch, and analysis by synthesis (Trzos 1.5.3 and 3.4).

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::simd::{LANES, cos_turns, dot, load, padded, splat, store, vectorized};
use crate::transform::warp::warped_positions;
use crate::transform::{Complex32, Warp, hann};

/// Measures the harmonics at exact multiples of a pitch, in a frame windowed by [`hann`].
pub struct AlignedTransform {
    frame_len: usize,
    window: Vec<f32>,
    /// The frame times the warp's slope, and then the frame alone, padded to whole vectors.
    weighted: Vec<f32>,
    /// The fundamental's phase at each sample, and then the warp's slope.
    scratch: Vec<f32>,
    fundamental: Phasors,
    harmonic: Phasors,
    synthesised: Vec<f32>,
}

/// A unit complex number for each sample.
struct Phasors {
    cos: Vec<f32>,
    sin: Vec<f32>,
}

impl AlignedTransform {
    /// For frames of `frame_len` samples, with their centre at `frame_len / 2`.
    pub fn new(frame_len: usize) -> Self {
        let zeros = || vec![0.0; padded(frame_len)];
        let phasors = || Phasors {
            cos: zeros(),
            sin: zeros(),
        };
        let mut window = hann(frame_len);
        window.resize(padded(frame_len), 0.0);
        Self {
            frame_len,
            window,
            weighted: zeros(),
            scratch: zeros(),
            fundamental: phasors(),
            harmonic: phasors(),
            synthesised: zeros(),
        }
    }

    /// Fills `harmonics` with the amplitude and phase, at the frame's centre, of harmonics 1, 2, ...
    /// (Trzos (1.55), (1.56)). Returns the ratio in dB of their sum (1.54) to the rest of the frame
    /// (3.19). It does not allocate.
    ///
    /// # Panics
    /// If `frame` has another length than the transform was made for.
    pub fn analyze(
        &mut self,
        frame: &[f32],
        sample_rate_hz: f64,
        f0_hz: f64,
        warp: Warp,
        harmonics: &mut [Complex32],
    ) -> f32 {
        assert_eq!(frame.len(), self.frame_len);
        self.align(sample_rate_hz, f0_hz, warp);
        let weight_sum = self.weigh(frame, sample_rate_hz, warp);
        self.synthesised.fill(0.0);
        for amplitude in harmonics {
            let sum = vectorized!(next_harmonic(
                &mut self.harmonic,
                &self.fundamental,
                &self.weighted
            ));
            *amplitude = sum * (2.0 / weight_sum);
            vectorized!(add_harmonic(
                &self.harmonic,
                *amplitude,
                &mut self.synthesised
            ));
        }
        self.weighted[..frame.len()].copy_from_slice(frame);
        vectorized!(harmonic_to_noise_db(
            &self.weighted,
            &self.synthesised,
            &self.window
        ))
    }

    /// Computes the fundamental's phasors, and starts `harmonic` at harmonic 0.
    fn align(&mut self, sample_rate_hz: f64, f0_hz: f64, warp: Warp) {
        let warp = warp.in_samples(sample_rate_hz as f32);
        let first = -((self.frame_len / 2) as isize);
        vectorized!(warped_positions(
            warp,
            first,
            (f0_hz / sample_rate_hz) as f32,
            &mut self.scratch
        ));
        vectorized!(phasors_at(&self.scratch, &mut self.fundamental));
        self.harmonic.cos.fill(1.0);
        self.harmonic.sin.fill(0.0);
    }

    /// Weights the frame, and returns the sum of its weights.
    fn weigh(&mut self, frame: &[f32], sample_rate_hz: f64, warp: Warp) -> f32 {
        let (first, step_s) = (-((self.frame_len / 2) as i32), sample_rate_hz.recip());
        let outputs = self.scratch.iter_mut().zip(&mut self.weighted);
        for ((n, sample), (slope, weighted)) in (first..).zip(frame).zip(outputs) {
            *slope = warp.slope(f64::from(n) * step_s) as f32;
            *weighted = sample * *slope;
        }
        vectorized!(dot(&self.window, &self.scratch))
    }
}

#[simd]
fn phasors_at<S: Simd>(simd: S, turns: &[f32], phasors: &mut Phasors) {
    for n in (0..turns.len()).step_by(LANES) {
        let turns = load(simd, turns, n);
        store(cos_turns(turns), &mut phasors.cos, n);
        store(cos_turns(turns - 0.25), &mut phasors.sin, n);
    }
}

/// Advances `harmonic` to the next one up, and projects the frame on it.
#[simd]
fn next_harmonic<S: Simd>(
    simd: S,
    harmonic: &mut Phasors,
    step: &Phasors,
    frame: &[f32],
) -> Complex32 {
    let (mut re, mut im) = (splat(simd, 0.0), splat(simd, 0.0));
    for n in (0..frame.len()).step_by(LANES) {
        let (cos, sin) = (load(simd, &harmonic.cos, n), load(simd, &harmonic.sin, n));
        let (step_cos, step_sin) = (load(simd, &step.cos, n), load(simd, &step.sin, n));
        let (cos, sin) = (
            cos * step_cos - sin * step_sin,
            sin * step_cos + cos * step_sin,
        );
        store(cos, &mut harmonic.cos, n);
        store(sin, &mut harmonic.sin, n);
        re += load(simd, frame, n) * cos;
        im -= load(simd, frame, n) * sin;
    }
    Complex32::new(re.reduce_sum(), im.reduce_sum())
}

#[simd]
fn add_harmonic<S: Simd>(_: S, harmonic: &Phasors, amplitude: Complex32, sum: &mut [f32]) {
    for (sample, (cos, sin)) in sum.iter_mut().zip(harmonic.cos.iter().zip(&harmonic.sin)) {
        *sample += amplitude.re * cos - amplitude.im * sin;
    }
}

#[simd]
fn harmonic_to_noise_db<S: Simd>(
    simd: S,
    frame: &[f32],
    synthesised: &[f32],
    window: &[f32],
) -> f32 {
    let mut harmonic = splat(simd, f32::MIN_POSITIVE);
    let mut noise = harmonic;
    for n in (0..frame.len()).step_by(LANES) {
        let (synthesised, window) = (load(simd, synthesised, n), load(simd, window, n));
        let rest = load(simd, frame, n) - window * synthesised;
        harmonic += window * synthesised * synthesised;
        // The squared residual contains the window twice, so one is divided out.
        noise += rest * rest / window.max(f32::MIN_POSITIVE);
    }
    10.0 * (harmonic.reduce_sum().log10() - noise.reduce_sum().log10())
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn recovers_the_amplitudes_and_phases_of_a_glide() {
        let warp = Warp::new(6.0, 0.0);
        let truth = [(1.0, 0.3), (0.5, -2.0), (0.25, 2.8)];
        let frame: Vec<f32> = (-250..250)
            .zip(hann(500))
            .map(|(n, window)| {
                let angle = TAU * 213.0 * warp.phi(f64::from(n) / 8000.0);
                let harmonic = |(k, (size, phase)): (u8, (f64, f64))| {
                    size * (f64::from(k) * angle + phase).cos()
                };
                window * (1..).zip(truth).map(harmonic).sum::<f64>() as f32
            })
            .collect();
        let mut transform = AlignedTransform::new(frame.len());
        let mut found = [Complex32::ZERO; 3];

        assert!(transform.analyze(&frame, 8000.0, 213.0, Warp::NONE, &mut found) < 10.0);
        assert!(transform.analyze(&frame, 8000.0, 213.0, warp, &mut found) > 60.0);
        for (found, (size, phase)) in found.iter().zip(truth) {
            let error = found - Complex32::from_polar(size as f32, phase as f32);
            assert!(error.norm() < 1e-3, "{found}");
        }
    }
}
