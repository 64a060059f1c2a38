//! Training one network to pick the right candidate of a frame, or none.

use std::ops::Range;

use fanwarp_dsp::training::{FIRST_LAYER, SECOND_LAYER, WEIGHT_STEP};
use fastrand::Rng;
use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::degrade::gaussian;

const BATCH: usize = 256;
const PEAK_STEP: f32 = 4e-3;
const WEIGHT_DECAY: f32 = 0.04;
/// Most lessons are soon this easy. In each epoch only one in so many of them is then taken, and
/// counts for them all.
const EASY_LOSS: f32 = 0.01;
const EASY_ONE_IN: u8 = 8;
/// A candidate whose probability is off by less teaches nothing.
const MIN_ERROR: f32 = 3e-4;

const LANES: usize = 16;
type Lanes = [f32; LANES];

struct Lesson {
    candidates: Range<usize>,
    right: Option<usize>,
    last_loss: f32,
}

#[derive(Default)]
pub(super) struct Lessons<const INPUTS: usize> {
    candidates: Vec<[f32; INPUTS]>,
    lessons: Vec<Lesson>,
}

impl<const INPUTS: usize> Lessons<INPUTS> {
    pub(super) fn push(
        &mut self,
        candidates: impl Iterator<Item = [f32; INPUTS]>,
        right: Option<usize>,
    ) {
        let start = self.candidates.len();
        self.candidates.extend(candidates);
        self.lessons.push(Lesson {
            candidates: start..self.candidates.len(),
            right,
            last_loss: f32::MAX,
        });
    }
}

/// A layer's weights by input, then its bias: the order that the engine reads them in.
#[derive(Clone)]
struct Layer<const VECTORS: usize>(Vec<[Lanes; VECTORS]>);

impl<const VECTORS: usize> Layer<VECTORS> {
    fn random(rng: &mut Rng, inputs: usize) -> Self {
        let mut layer = Self(vec![[[0.0; LANES]; VECTORS]; inputs + 1]);
        let spread = (inputs as f32).recip().sqrt();
        layer.weights().fill_with(|| spread * gaussian(rng));
        layer
    }

    fn weights(&mut self) -> &mut [f32] {
        self.0.as_flattened_mut().as_flattened_mut()
    }

    /// The rectified outputs.
    #[inline(always)]
    fn forward<S: Simd>(&self, simd: S, inputs: &[f32]) -> [Lanes; VECTORS] {
        let mut sums = [f32x16::splat(simd, 0.0); VECTORS];
        for (row, &input) in self.0.iter().zip(inputs) {
            for (sum, weights) in sums.iter_mut().zip(row) {
                *sum = f32x16::load_array_ref(simd, weights).mul_add(input, *sum);
            }
        }
        let mut outputs = self.0[inputs.len()];
        for (output, sum) in outputs.iter_mut().zip(sums) {
            (f32x16::load_array_ref(simd, output) + sum)
                .max(0.0)
                .store_array(output);
        }
        outputs
    }

    /// Adds to a gradient.
    #[inline(always)]
    fn accumulate<S: Simd>(&mut self, simd: S, inputs: &[f32], errors: [Lanes; VECTORS]) {
        let (rows, bias) = self.0.split_at_mut(inputs.len());
        for (rows, inputs) in [(rows, inputs), (bias, &[1.0])] {
            for (row, &input) in rows.iter_mut().zip(inputs) {
                for (slopes, errors) in row.iter_mut().zip(&errors) {
                    let sum = f32x16::load_array_ref(simd, slopes);
                    f32x16::load_array_ref(simd, errors)
                        .mul_add(input, sum)
                        .store_array(slopes);
                }
            }
        }
    }

    /// Replaces the `inputs`, which a rectified layer gave, by their errors.
    #[inline(always)]
    fn backward<S: Simd>(&self, simd: S, inputs: &mut [f32], errors: &[Lanes; VECTORS]) {
        for (row, input) in self.0.iter().zip(inputs) {
            let mut sum = f32x16::splat(simd, 0.0);
            for (weights, errors) in row.iter().zip(errors) {
                sum = f32x16::load_array_ref(simd, weights)
                    .mul_add(f32x16::load_array_ref(simd, errors), sum);
            }
            *input = f32::from(*input > 0.0) * sum.reduce_sum();
        }
    }
}

#[derive(Clone)]
pub(super) struct Network {
    first: Layer<{ FIRST_LAYER / LANES }>,
    second: Layer<{ SECOND_LAYER / LANES }>,
    /// The weights, then the bias.
    output: [f32; SECOND_LAYER + 1],
}

impl Network {
    /// Minimises the cross-entropy with AdamW. Also returns the last epoch's mean loss.
    pub(super) fn train<const INPUTS: usize>(
        rng: &mut Rng,
        mut lessons: Lessons<INPUTS>,
        epochs: u8,
    ) -> (Self, f32) {
        let mut network = Self {
            first: Layer::random(rng, INPUTS),
            second: Layer::random(rng, FIRST_LAYER),
            output: std::array::from_fn(|_| 0.2 * gaussian(rng)),
        };
        let mut gradient = network.clone();
        gradient
            .weights()
            .into_iter()
            .for_each(|part| part.fill(0.0));
        let mut moments = gradient.weights().map(|part| vec![[0.0, 1.0]; part.len()]);
        let mut loss = 0.0;
        for epoch in 0..epochs {
            let mut due: Vec<usize> = (0..lessons.lessons.len()).collect();
            due.retain(|&index| {
                lessons.lessons[index].last_loss > EASY_LOSS || rng.u8(..EASY_ONE_IN) == 0
            });
            rng.shuffle(&mut due);
            loss = 0.0;
            for (index, batch) in due.chunks(BATCH).enumerate() {
                loss += dispatch!(Level::new(), simd => learn(simd, &network, &mut lessons, batch, &mut gradient));
                let done = (f32::from(epoch) + (index * BATCH) as f32 / due.len() as f32)
                    / f32::from(epochs);
                let size = PEAK_STEP * (100.0 * done).min(1.0 - done);
                for ((weights, slopes), moments) in
                    (network.weights().into_iter().zip(gradient.weights())).zip(&mut moments)
                {
                    dispatch!(Level::new(), simd => descend(simd, weights, slopes, moments, size));
                }
            }
        }
        (network, loss / lessons.lessons.len() as f32)
    }

    fn weights(&mut self) -> [&mut [f32]; 3] {
        [
            self.first.weights(),
            self.second.weights(),
            &mut self.output,
        ]
    }

    pub(super) fn into_bytes(mut self) -> Vec<u8> {
        (self.weights().into_iter().flatten())
            .flat_map(|weight| ((*weight / WEIGHT_STEP).round() as i16).to_le_bytes())
            .collect()
    }
}

/// One step of AdamW, which uses up the slopes.
#[simd]
pub(super) fn descend<S: Simd>(
    _: S,
    weights: &mut [f32],
    slopes: &mut [f32],
    moments: &mut [[f32; 2]],
    size: f32,
) {
    for ((weight, slope), [mean, square]) in weights.iter_mut().zip(slopes).zip(moments) {
        // The small constants keep a dead unit's moments from going denormal.
        *mean += 0.1 * (*slope + 1e-12 - *mean);
        *square += 0.01 * (*slope * *slope + 1e-8 - *square);
        *weight -= size * (*mean / square.sqrt() + WEIGHT_DECAY * *weight);
        *slope = 0.0;
    }
}

/// Adds the gradient of a batch of the lessons, and returns its loss.
#[simd]
fn learn<S: Simd, const INPUTS: usize>(
    simd: S,
    network: &Network,
    lessons: &mut Lessons<INPUTS>,
    batch: &[usize],
    gradient: &mut Network,
) -> f32 {
    // Fetched first, so that the misses of the cache overlap.
    let mut fetched = Vec::with_capacity(4 * BATCH);
    for &index in batch {
        fetched.extend_from_slice(&lessons.candidates[lessons.lessons[index].candidates.clone()]);
    }
    let (mut loss, mut passes, mut fetched) = (0.0, Vec::new(), fetched.iter());
    for &index in batch {
        let lesson = &mut lessons.lessons[index];
        passes.clear();
        for features in fetched.by_ref().take(lesson.candidates.len()) {
            let first = network.first.forward(simd, features);
            let second = network.second.forward(simd, first.as_flattened());
            let mut log_odds = f32x16::splat(simd, 0.0);
            for (units, weights) in second.iter().zip(network.output.as_chunks().0) {
                log_odds +=
                    f32x16::load_array_ref(simd, units) * f32x16::load_array_ref(simd, weights);
            }
            let log_odds = log_odds.reduce_sum() + network.output[SECOND_LAYER];
            passes.push((features, first, second, log_odds.clamp(-30.0, 30.0).exp()));
        }
        let weight = if lesson.last_loss > EASY_LOSS {
            1.0
        } else {
            f32::from(EASY_ONE_IN)
        };
        let total = 1.0 + passes.iter().map(|pass| pass.3).sum::<f32>();
        lesson.last_loss = -(lesson.right.map_or(1.0, |right| passes[right].3) / total).ln();
        loss += weight * lesson.last_loss;
        for (place, (features, first, second, odds)) in passes.iter_mut().enumerate() {
            let error = *odds / total - f32::from(lesson.right == Some(place));
            if error.abs() < MIN_ERROR {
                continue;
            }
            // Each layer's units give way to their errors.
            let units = second.as_flattened_mut().iter_mut();
            for ((unit, slope), output) in units.zip(&mut gradient.output).zip(&network.output) {
                *slope += weight * error * *unit;
                *unit = f32::from(*unit > 0.0) * weight * error * output;
            }
            gradient.output[SECOND_LAYER] += weight * error;
            gradient
                .second
                .accumulate(simd, first.as_flattened(), *second);
            network
                .second
                .backward(simd, first.as_flattened_mut(), second);
            gradient.first.accumulate(simd, *features, *first);
        }
    }
    loss
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_that_no_line_can_draw_is_learned() {
        let (mut rng, mut lessons) = (Rng::with_seed(1), Lessons::default());
        for _ in 0..256 {
            let point = [gaussian(&mut rng), gaussian(&mut rng)];
            lessons.push(
                [point].into_iter(),
                (point[0] * point[1] > 0.0).then_some(0),
            );
        }
        // Guessing scores ln 2.
        assert!(Network::train(&mut rng, lessons, 60).1 < 0.3);
    }
}
