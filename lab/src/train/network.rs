//! Training one network to pick the right candidate of a frame, or none.

use fanwarp_dsp::training::{FIRST_LAYER, SECOND_LAYER, WEIGHT_STEP};
use fastrand::Rng;
use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;

use crate::degrade::gaussian;

const BATCH: usize = 256;
const PEAK_STEP: f32 = 6e-3;
const WEIGHT_DECAY: f32 = 0.01;

pub(super) struct Lesson<const INPUTS: usize> {
    pub(super) candidates: Vec<[f32; INPUTS]>,
    pub(super) right: Option<usize>,
}

/// A layer's weights by input, then its bias: the order that the engine reads them in.
#[derive(Clone)]
struct Layer<const OUTPUTS: usize>(Vec<[f32; OUTPUTS]>);

impl<const OUTPUTS: usize> Layer<OUTPUTS> {
    fn random(rng: &mut Rng, inputs: usize) -> Self {
        let spread = (inputs as f32).recip().sqrt();
        Self(
            (0..=inputs)
                .map(|_| std::array::from_fn(|_| spread * gaussian(rng)))
                .collect(),
        )
    }

    #[inline(always)]
    fn forward(&self, inputs: &[f32]) -> [f32; OUTPUTS] {
        let mut sums = self.0[inputs.len()];
        for (weights, input) in self.0.iter().zip(inputs) {
            add_scaled(&mut sums, weights, *input);
        }
        sums
    }

    /// Adds to a gradient.
    #[inline(always)]
    fn accumulate(&mut self, inputs: &[f32], errors: &[f32; OUTPUTS]) {
        for (weights, input) in self.0.iter_mut().zip(inputs) {
            add_scaled(weights, errors, *input);
        }
        add_scaled(&mut self.0[inputs.len()], errors, 1.0);
    }

    /// The errors of the rectified layer before.
    #[inline(always)]
    fn backward<const INPUTS: usize>(
        &self,
        inputs: &[f32; INPUTS],
        errors: &[f32; OUTPUTS],
    ) -> [f32; INPUTS] {
        let mut sums = [0.0; INPUTS];
        for (output, error) in errors
            .iter()
            .enumerate()
            .filter(|(_, error)| **error != 0.0)
        {
            sums.iter_mut()
                .zip(&self.0)
                .for_each(|(sum, weights)| *sum += weights[output] * error);
        }
        std::array::from_fn(|i| if inputs[i] > 0.0 { sums[i] } else { 0.0 })
    }
}

#[inline(always)]
fn add_scaled<const LEN: usize>(sums: &mut [f32; LEN], values: &[f32; LEN], scale: f32) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += value * scale;
    }
}

#[derive(Clone)]
pub(super) struct Network(Layer<FIRST_LAYER>, Layer<SECOND_LAYER>, Layer<1>);

impl Network {
    /// Minimises the cross-entropy with AdamW. Also returns the last epoch's mean loss.
    pub(super) fn train<const INPUTS: usize>(
        rng: &mut Rng,
        lessons: &mut [Lesson<INPUTS>],
        epochs: usize,
    ) -> (Self, f32) {
        let mut network = Self(
            Layer::random(rng, INPUTS),
            Layer::random(rng, FIRST_LAYER),
            Layer::random(rng, SECOND_LAYER),
        );
        let mut gradient = network.clone();
        gradient.weights().for_each(|weight| *weight = 0.0);
        let mut moments = vec![(0.0f32, 0.0f32); gradient.weights().count()];
        let (mut step, steps, mut loss) = (0, epochs * lessons.len().div_ceil(BATCH), 0.0);
        for _ in 0..epochs {
            rng.shuffle(lessons);
            loss = 0.0;
            for batch in lessons.chunks(BATCH) {
                loss +=
                    dispatch!(Level::new(), simd => learn(simd, &network, batch, &mut gradient));
                step += 1;
                let size =
                    PEAK_STEP * (step as f32 / 200.0).min(1.0) * (1.0 - step as f32 / steps as f32);
                for ((weight, slope), (mean, square)) in
                    network.weights().zip(gradient.weights()).zip(&mut moments)
                {
                    // The small constants keep a dead unit's moments from going denormal.
                    *mean += 0.1 * (*slope + 1e-12 - *mean);
                    *square += 0.01 * (*slope * *slope + 1e-8 - *square);
                    *weight -= size * (*mean / square.sqrt() + WEIGHT_DECAY * *weight);
                    *slope = 0.0;
                }
            }
        }
        (network, loss / lessons.len() as f32)
    }

    fn weights(&mut self) -> impl Iterator<Item = &mut f32> {
        let Self(first, second, output) = self;
        first
            .0
            .as_flattened_mut()
            .iter_mut()
            .chain(second.0.as_flattened_mut())
            .chain(output.0.as_flattened_mut())
    }

    pub(super) fn into_bytes(mut self) -> Vec<u8> {
        self.weights()
            .flat_map(|weight| ((*weight / WEIGHT_STEP).round() as i16).to_le_bytes())
            .collect()
    }
}

/// Adds a batch's gradient, and returns its loss.
#[simd]
fn learn<S: Simd, const INPUTS: usize>(
    _: S,
    network: &Network,
    batch: &[Lesson<INPUTS>],
    gradient: &mut Network,
) -> f32 {
    let (mut loss, mut passes) = (0.0, Vec::new());
    for lesson in batch {
        passes.clear();
        for features in &lesson.candidates {
            let first = network.0.forward(features).map(|sum| sum.max(0.0));
            let second = network.1.forward(&first).map(|sum| sum.max(0.0));
            passes.push((
                first,
                second,
                network.2.forward(&second)[0].clamp(-30.0, 30.0).exp(),
            ));
        }
        let total = 1.0 + passes.iter().map(|pass| pass.2).sum::<f32>();
        loss -= (lesson.right.map_or(1.0, |right| passes[right].2) / total).ln();
        for (index, (first, second, odds)) in passes.iter().enumerate() {
            let error = [odds / total - f32::from(lesson.right == Some(index))];
            // Most candidates are plainly wrong, and teach nothing.
            if error[0].abs() > 3e-4 {
                gradient.2.accumulate(second, &error);
                let errors = network.2.backward(second, &error);
                gradient.1.accumulate(first, &errors);
                gradient.0.accumulate(
                    &lesson.candidates[index],
                    &network.1.backward(first, &errors),
                );
            }
        }
    }
    loss
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_that_no_line_can_draw_is_learned() {
        let mut rng = Rng::with_seed(1);
        let lesson = |_| {
            let point = [gaussian(&mut rng), gaussian(&mut rng)];
            Lesson {
                candidates: vec![point],
                right: (point[0] * point[1] > 0.0).then_some(0),
            }
        };
        let mut lessons: Vec<_> = (0..256).map(lesson).collect();
        // Guessing scores ln 2.
        assert!(Network::train(&mut rng, &mut lessons, 250).1 < 0.15);
    }
}
