//! The 3-4-1 network that covers the sweeps between the Taylor and the Fresnel model
//! (Master and Liu, 3.3).

use super::{Sweeps, trained};

/// The sweep that the network sees as zero: the middle of the gap between the models.
const MIDDLE_SWEEP: f32 = 13.0;
/// Inputs are held to this many natural-log units, since the phase estimate has no bound.
const INPUT_LIMIT: f32 = 4.0;

/// Three inputs, four `tanh` units and a linear output, all on the logarithm of the sweep's size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Network {
    /// Each hidden unit's three weights, then its bias.
    pub hidden: [[f32; 4]; 4],
    /// The weights of the four hidden units, then the bias.
    pub output: [f32; 5],
}

impl Network {
    /// The one behind `estimator=peak`.
    pub const TRAINED: Self = trained::NETWORK;

    /// The signed sweep.
    pub fn sweep(&self, sweeps: &Sweeps) -> f32 {
        let (_, output) = self.run(&Self::inputs(sweeps));
        (MIDDLE_SWEEP * output.exp()).copysign(sweeps.fresnel_phase)
    }

    fn normalised(sweep: f32) -> f32 {
        (sweep.abs() / MIDDLE_SWEEP)
            .ln()
            .clamp(-INPUT_LIMIT, INPUT_LIMIT)
    }

    fn inputs(sweeps: &Sweeps) -> [f32; 4] {
        let [magnitude, phase, taylor] = [
            sweeps.fresnel_magnitude,
            sweeps.fresnel_phase,
            sweeps.taylor,
        ]
        .map(Self::normalised);
        [magnitude, phase, taylor, 1.0]
    }

    /// The hidden layer, with a 1 for the bias, and the output.
    fn run(&self, inputs: &[f32; 4]) -> ([f32; 5], f32) {
        let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
        let mut units = [1.0; 5];
        for (unit, weights) in units.iter_mut().zip(&self.hidden) {
            *unit = dot(weights, inputs).tanh();
        }
        (units, dot(&self.output, &units))
    }
}

#[cfg(feature = "papers")]
impl Network {
    /// The paper's learning rate and momentum.
    const LEARNING_RATE: f32 = 0.04;
    const MOMENTUM: f32 = 0.9;
    /// Examples per step of the descent.
    const BATCH: usize = 32;

    const ZERO: Self = Self {
        hidden: [[0.0; 4]; 4],
        output: [0.0; 5],
    };

    /// Back-propagation from these weights, on measured peaks with their true sweeps. The learning
    /// rate falls to nothing over the `epochs`, so that the last batch leaves no mark.
    #[must_use]
    pub fn train(mut self, examples: &[(Sweeps, f32)], epochs: usize) -> Self {
        let examples: Vec<_> = examples
            .iter()
            .map(|(sweeps, truth)| (Self::inputs(sweeps), Self::normalised(*truth)))
            .collect();
        let mut velocity = Self::ZERO;
        for epoch in 0..epochs {
            let rate = Self::LEARNING_RATE * (1.0 - epoch as f32 / epochs as f32);
            for batch in examples.chunks(Self::BATCH) {
                let mut gradient = self.gradient(batch);
                let steps = velocity.weights().zip(gradient.weights());
                for (weight, (step, slope)) in self.weights().zip(steps) {
                    *step = Self::MOMENTUM * *step - rate * *slope;
                    *weight += *step;
                }
            }
        }
        self
    }

    /// Of half the mean squared error.
    fn gradient(&self, batch: &[([f32; 4], f32)]) -> Self {
        let mut gradient = Self::ZERO;
        for (inputs, target) in batch {
            let (units, output) = self.run(inputs);
            let error = (output - target) / batch.len() as f32;
            for (slope, unit) in gradient.output.iter_mut().zip(units) {
                *slope += error * unit;
            }
            for (index, slopes) in gradient.hidden.iter_mut().enumerate() {
                let unit_error = error * self.output[index] * (1.0 - units[index].powi(2));
                for (slope, input) in slopes.iter_mut().zip(inputs) {
                    *slope += unit_error * input;
                }
            }
        }
        gradient
    }

    fn weights(&mut self) -> impl Iterator<Item = &mut f32> {
        self.hidden.iter_mut().flatten().chain(&mut self.output)
    }
}
