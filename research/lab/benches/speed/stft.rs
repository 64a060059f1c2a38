//! The yardstick: a plain STFT and its inverse, with the default mode's window and hop.

use std::sync::Arc;

use fanwarp_dsp::transform::{Complex32, hann};
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

const WINDOW: usize = 2048;
pub(crate) const HOP: usize = WINDOW / 4;

pub(crate) struct Stft {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    window: Vec<f32>,
    input: Vec<f32>,
    output: Vec<f32>,
    frame: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Stft {
    pub(crate) fn new() -> Self {
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (
            planner.plan_fft_forward(WINDOW),
            planner.plan_fft_inverse(WINDOW),
        );
        Self {
            window: hann(WINDOW),
            input: vec![0.0; WINDOW],
            output: vec![0.0; WINDOW],
            frame: vec![0.0; WINDOW],
            spectrum: forward.make_output_vec(),
            scratch: vec![
                Complex32::ZERO;
                forward.get_scratch_len().max(inverse.get_scratch_len())
            ],
            forward,
            inverse,
        }
    }

    /// Replaces one hop of input with one of output.
    pub(crate) fn process(&mut self, hop: &mut [f32]) {
        // Four squared Hann windows sum to 1.5.
        const SCALE: f32 = 1.0 / (1.5 * WINDOW as f32);
        self.input.copy_within(HOP.., 0);
        self.input[WINDOW - HOP..].copy_from_slice(hop);
        for ((out, sample), weight) in self.frame.iter_mut().zip(&self.input).zip(&self.window) {
            *out = sample * weight;
        }
        self.forward
            .process_with_scratch(&mut self.frame, &mut self.spectrum, &mut self.scratch)
            .unwrap();
        self.inverse
            .process_with_scratch(&mut self.spectrum, &mut self.frame, &mut self.scratch)
            .unwrap();
        self.output.copy_within(HOP.., 0);
        self.output[WINDOW - HOP..].fill(0.0);
        for ((sum, sample), weight) in self.output.iter_mut().zip(&self.frame).zip(&self.window) {
            *sum += sample * weight * SCALE;
        }
        hop.copy_from_slice(&self.output[..HOP]);
    }
}
