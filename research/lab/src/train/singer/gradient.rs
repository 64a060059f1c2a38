//! Backpropagation through time, for the network of `source=voice`.

use fanwarp_dsp::training::singer::{
    CANDIDATES, Candidates, Dense, GATE_SWING, GATES, HIDDEN, Matrix, Network, Pass, Rows, STATE,
    Step,
};
use fearless_simd::{Level, dispatch, prelude::*};
use fearless_simd_macros::simd;

use super::lesson::{Answer, Frame};

/// A candidate whose probability is off by less teaches nothing, and its errors could go denormal.
const MIN_ERROR: f32 = 1e-5;

/// The derivative of the loss by a frame's states, and by their pooled maximum.
#[derive(Clone, Default)]
struct Errors {
    state: Rows<STATE>,
    pooled: Matrix<1, STATE>,
}

/// The transposed weights of a [`Dense`] layer.
#[derive(Default)]
struct Transposed<const OUTPUTS: usize> {
    own: Matrix<OUTPUTS, STATE>,
    linked: Matrix<OUTPUTS, STATE>,
    pooled: Matrix<OUTPUTS, STATE>,
}

impl<const OUTPUTS: usize> Transposed<OUTPUTS> {
    fn set(&mut self, layer: &Dense<OUTPUTS>) {
        for (to, from) in [
            (&mut self.own, &layer.own),
            (&mut self.linked, &layer.linked),
            (&mut self.pooled, &layer.pooled),
        ] {
            for (output, row) in to.0.iter_mut().enumerate() {
                *row = std::array::from_fn(|input| from.0[input][output]);
            }
        }
    }

    /// Takes the `errors` of a pass over `own` and `other`. Adds to the layer's `slopes` and to
    /// `other`'s errors, and returns those of `own`.
    #[inline(always)]
    fn backward(
        &self,
        (own, other, pass): (&Rows<STATE>, &Step, &Pass<OUTPUTS>),
        errors: &Rows<OUTPUTS>,
        mut linked_errors: Rows<STATE>,
        slopes: &mut Dense<OUTPUTS>,
        other_errors: &mut Errors,
    ) -> Rows<STATE> {
        let mut shared = Matrix::<1, OUTPUTS>::default();
        errors.0.iter().for_each(|row| add(&mut shared.0[0], row));
        add(slopes.bias.values_mut(), shared.values());
        slopes.own.add_transposed_product(own, errors);
        slopes.linked.add_transposed_product(&pass.linked, errors);
        slopes.pooled.add_transposed_product(&other.pooled, &shared);
        linked_errors.add_product(errors, &self.linked);
        (other_errors.state).add_transposed_product(&pass.links, &linked_errors);
        other_errors.pooled.add_product(&shared, &self.pooled);
        let mut own_errors = Rows::default();
        own_errors.add_product(errors, &self.own);
        own_errors
    }
}

#[inline(always)]
fn add(sums: &mut [f32], values: &[f32]) {
    (sums.iter_mut().zip(values)).for_each(|(sum, value)| *sum += value);
}

#[derive(Default)]
pub(super) struct Gradient {
    pub(super) slopes: Network,
    gates: Box<Transposed<GATES>>,
    hidden: Box<Transposed<HIDDEN>>,
    /// An empty frame, then one for each of the excerpt.
    steps: Vec<Step>,
    errors: Vec<Errors>,
}

impl Gradient {
    /// Call this whenever the network has changed.
    pub(super) fn prepare(&mut self, network: &Network) {
        self.gates.set(&network.gates);
        self.hidden.set(&network.hidden);
    }

    /// Adds an excerpt's slopes, and returns its loss.
    pub(super) fn add(&mut self, network: &Network, frames: &[Frame], lag_frames: usize) -> f32 {
        let len = self.steps.len().max(frames.len() + 1);
        self.steps.resize_with(len, Step::default);
        self.errors.clear();
        self.errors.resize_with(frames.len() + 1, Errors::default);
        dispatch!(Level::new(), simd => {
            let loss = forward(simd, self, network, frames, lag_frames);
            backward(simd, self, frames);
            loss
        })
    }
}

/// Runs the network, and takes each frame's loss back to the states that it was judged from.
#[simd]
fn forward<S: Simd>(
    _: S,
    gradient: &mut Gradient,
    network: &Network,
    frames: &[Frame],
    lag_frames: usize,
) -> f32 {
    let (mut candidates, mut pass, mut loss) = (Candidates::default(), Pass::default(), 0.0);
    for (newest, frame) in (1..).zip(frames) {
        frame.unpack(&mut candidates);
        let (past, rest) = gradient.steps.split_at_mut(newest);
        network.advance(&past[newest - 1], &candidates, &mut rest[0]);
        let now = newest.saturating_sub(lag_frames);
        let right = match now.checked_sub(1).map(|index| frames[index].answer) {
            None | Some(Answer::Unknown) => continue,
            Some(Answer::Candidate(row)) => Some(row),
            Some(Answer::Missed | Answer::Rest) => None,
        };
        let (own, other) = (&gradient.steps[now], &gradient.steps[newest]);
        let probabilities = network.judge(own, other, &mut pass);
        let of_none = 1.0 - probabilities.iter().sum::<f32>();
        loss -= right
            .map_or(of_none, |row| probabilities[row])
            .max(1e-6)
            .ln();
        let mut errors = Rows::<HIDDEN>::default();
        for (row, probability) in probabilities.into_iter().enumerate() {
            let error = probability - f32::from(right == Some(row));
            if error.abs() < MIN_ERROR {
                continue;
            }
            for unit in 0..HIDDEN {
                let output = pass.outputs.0[row][unit];
                gradient.slopes.output.0[0][unit] += error * output;
                errors.0[row][unit] = f32::from(output > 0.0) * error * network.output.0[0][unit];
            }
        }
        let own_errors = gradient.hidden.backward(
            (&own.state, other, &pass),
            &errors,
            Rows::default(),
            &mut gradient.slopes.hidden,
            &mut gradient.errors[newest],
        );
        add(gradient.errors[now].state.values_mut(), own_errors.values());
    }
    loss
}

/// Takes the errors of the states back through the recurrence and the encoder.
#[simd]
fn backward<S: Simd>(_: S, gradient: &mut Gradient, frames: &[Frame]) {
    let mut candidates = Candidates::default();
    for (last, frame) in frames.iter().enumerate().rev() {
        let step = &gradient.steps[last + 1];
        let (past, rest) = gradient.errors.split_at_mut(last + 1);
        let (mut errors, mut linked_errors) = (Rows::<GATES>::default(), Rows::<STATE>::default());
        // The derivative of the squashing, from its result.
        let slope = |y: f32| (1.0 - y * y) * (1.0 - y * y).abs().sqrt();
        for row in 0..step.pitches.count().min(CANDIDATES) {
            let (outputs, linked) = (&step.gates.outputs.0[row], &step.gates.linked.0[row]);
            for unit in 0..STATE {
                let is_pooled = f32::from(step.state.0[row][unit] == step.pooled.0[0][unit]);
                let error = rest[0].state.0[row][unit] + is_pooled * rest[0].pooled.0[0][unit];
                let (swing, proposal) = (outputs[unit], outputs[STATE + unit]);
                let gate = 1.0 - GATE_SWING + GATE_SWING * swing;
                errors.0[row][unit] = error * (proposal - linked[unit]) * GATE_SWING * slope(swing);
                errors.0[row][STATE + unit] = error * gate * slope(proposal);
                linked_errors.0[row][unit] = error * (1.0 - gate);
            }
        }
        let mut encoded_errors = gradient.gates.backward(
            (&step.encoded, &gradient.steps[last], &step.gates),
            &errors,
            linked_errors,
            &mut gradient.slopes.gates,
            &mut past[last],
        );
        for (error, &unit) in (encoded_errors.values_mut().iter_mut()).zip(step.encoded.values()) {
            *error *= f32::from(unit > 0.0);
        }
        frame.unpack(&mut candidates);
        (gradient.slopes.encoder).add_transposed_product(&candidates.features, &encoded_errors);
    }
}

#[cfg(test)]
mod tests {
    use fanwarp_dsp::training::singer::Pitches;
    use fastrand::Rng;

    use super::super::random_network;
    use super::*;

    #[test]
    fn every_layer_s_slopes_match_a_finite_difference() {
        let mut rng = Rng::with_seed(1);
        let mut frame = |answer| {
            let mut pitches = Pitches::default();
            (0..3u8).for_each(|row| pitches.push(7.0 + 0.3 * f32::from(row) + 0.03 * rng.f32()));
            Frame {
                pitches,
                features: std::array::from_fn(|_| rng.i8(-50..50)),
                answer,
            }
        };
        let frames = [0, 1, 2, 1, 0].map(|row| frame(Answer::Candidate(row)));
        let (network, mut gradient) = (random_network(&mut rng), Gradient::default());
        gradient.prepare(&network);
        gradient.add(&network, &frames, 2);
        for (part, slopes) in gradient.slopes.weights().into_iter().enumerate() {
            let norm = slopes.iter().map(|slope| slope * slope).sum::<f32>().sqrt();
            let [down, up] = [-1e-3, 1e-3].map(|step| {
                let mut moved = network.clone();
                for (weight, slope) in moved.weights()[part].iter_mut().zip(&*slopes) {
                    *weight += step * slope / norm;
                }
                Gradient::default().add(&moved, &frames, 2)
            });
            let ratio = (up - down) / 2e-3 / norm;
            assert!((ratio - 1.0).abs() < 0.03, "part {part}: {ratio}");
        }
    }
}
