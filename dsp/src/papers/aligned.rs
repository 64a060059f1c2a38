//! The Harmonic Transform aligned to the pitch, and analysis by synthesis (Trzos 1.5.3 and 3.4).

use std::f64::consts::TAU;

use crate::simd::{dot, padded, vectorized};
use crate::transform::{Complex32, Warp, hann};

/// Measures the harmonics at exact multiples of a pitch, in a frame windowed by [`hann`].
pub struct AlignedTransform {
    window: Vec<f32>,
    /// The frame, times the warp's slope.
    weighted: Vec<f32>,
    fundamental: Rotors,
    harmonic: Rotors,
    synthesised: Vec<f32>,
}

/// A unit complex number for each sample, split so that the loops over them become vector code.
struct Rotors {
    cos: Vec<f32>,
    sin: Vec<f32>,
}

impl AlignedTransform {
    /// For frames of `frame_len` samples, with their centre at `frame_len / 2`.
    pub fn new(frame_len: usize) -> Self {
        let zeros = || vec![0.0; padded(frame_len)];
        let rotors = || Rotors {
            cos: zeros(),
            sin: zeros(),
        };
        Self {
            window: hann(frame_len),
            weighted: zeros(),
            fundamental: rotors(),
            harmonic: rotors(),
            synthesised: zeros(),
        }
    }

    /// Fills `harmonics` with the amplitude and phase, at the frame's centre, of harmonics 1, 2, ...
    /// (Trzos (1.55), (1.56)). Returns the ratio in dB of their sum (1.54) to the rest of the frame
    /// (3.19). It does not allocate.
    pub fn analyze(
        &mut self,
        frame: &[f32],
        sample_rate_hz: f64,
        f0_hz: f64,
        warp: Warp,
        harmonics: &mut [Complex32],
    ) -> f32 {
        let weight_sum = self.align(frame, sample_rate_hz, f0_hz, warp);
        self.harmonic.cos.fill(1.0);
        self.harmonic.sin.fill(0.0);
        self.synthesised.fill(0.0);
        for amplitude in harmonics {
            self.harmonic.turn_by(&self.fundamental);
            let Rotors { cos, sin } = &self.harmonic;
            let sum = Complex32::new(
                vectorized!(dot(&self.weighted, cos)),
                -vectorized!(dot(&self.weighted, sin)),
            );
            *amplitude = sum * (2.0 / weight_sum);
            for (sample, (cos, sin)) in self.synthesised.iter_mut().zip(cos.iter().zip(sin)) {
                *sample += amplitude.re * cos - amplitude.im * sin;
            }
        }
        self.harmonic_to_noise_db(frame)
    }

    /// Weights the frame and lays out the fundamental's phase. Returns the sum of the weights.
    fn align(&mut self, frame: &[f32], sample_rate_hz: f64, f0_hz: f64, warp: Warp) -> f32 {
        let centre = (self.window.len() / 2) as f64;
        let mut weight_sum = 0.0;
        for (n, (sample, window)) in frame.iter().zip(&self.window).enumerate() {
            let t_s = (n as f64 - centre) / sample_rate_hz;
            let slope = warp.slope(t_s) as f32;
            weight_sum += window * slope;
            self.weighted[n] = sample * slope;
            let cycles = f0_hz * warp.phi(t_s);
            let angle = (TAU * (cycles - f64::from(cycles as i32))) as f32;
            (self.fundamental.sin[n], self.fundamental.cos[n]) = angle.sin_cos();
        }
        weight_sum
    }

    fn harmonic_to_noise_db(&self, frame: &[f32]) -> f32 {
        let (mut harmonic, mut noise) = (f32::MIN_POSITIVE, f32::MIN_POSITIVE);
        for ((sample, synthesised), window) in frame.iter().zip(&self.synthesised).zip(&self.window)
        {
            harmonic += window * synthesised.powi(2);
            // The frame has the window in it already, and the square would count it twice.
            noise += (sample - window * synthesised).powi(2) / window.max(f32::MIN_POSITIVE);
        }
        10.0 * (harmonic.log10() - noise.log10())
    }
}

impl Rotors {
    fn turn_by(&mut self, step: &Self) {
        let steps = step.cos.iter().zip(&step.sin);
        for ((cos, sin), (step_cos, step_sin)) in self.cos.iter_mut().zip(&mut self.sin).zip(steps)
        {
            (*cos, *sin) = (
                *cos * step_cos - *sin * step_sin,
                *sin * step_cos + *cos * step_sin,
            );
        }
    }
}

#[cfg(test)]
mod tests {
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
