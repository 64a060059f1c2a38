//! A recurrent network that tells the singer from the band.
//!
//! Each candidate has the state of a gated recurrent unit, which it inherits from the last frame's
//! candidates near its pitch. The state thus gathers how one note has moved and sounded. Max
//! pooling over the candidates tells each about its rivals.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::candidates::{CANDIDATES, Candidates, FEATURES, Links, Pitches};
use super::matrix::Matrix;
use crate::pitch::tracker::model::WEIGHT_STEP;
use crate::simd::{dot, vectorized};

pub const STATE: usize = 64;
/// A gate and a proposal for each unit of the state.
pub const GATES: usize = 2 * STATE;
pub const HIDDEN: usize = 32;
/// A gate swings this far about `1 - GATE_SWING`. It never closes, so every state is forgotten.
pub const GATE_SWING: f32 = 0.49;
/// Keeps the odds finite.
const MAX_LOG_ODDS: f32 = 30.0;

const WEIGHTS: usize = FEATURES * STATE + (3 * STATE + 1) * GATES + (3 * STATE + 2) * HIDDEN;
/// The array's length fails the build if the network or its features have changed since training.
const TRAINED: &[u8; 2 * WEIGHTS] = include_bytes!("model.bin");

/// A row for each candidate.
pub type Rows<const COLUMNS: usize> = Matrix<CANDIDATES, COLUMNS>;

#[derive(Clone, Default)]
pub struct Network {
    pub encoder: Box<Matrix<FEATURES, STATE>>,
    pub gates: Dense<GATES>,
    pub hidden: Dense<HIDDEN>,
    pub output: Matrix<1, HIDDEN>,
}

/// A linear layer over three inputs: a candidate's own, and the linked and the pooled states of
/// another frame.
#[derive(Clone, Default)]
pub struct Dense<const OUTPUTS: usize> {
    pub own: Box<Matrix<STATE, OUTPUTS>>,
    pub linked: Box<Matrix<STATE, OUTPUTS>>,
    pub pooled: Box<Matrix<STATE, OUTPUTS>>,
    pub bias: Matrix<1, OUTPUTS>,
}

/// The result of a [`Dense`] layer, with what backpropagation needs.
#[derive(Clone, Default)]
pub struct Pass<const OUTPUTS: usize> {
    pub links: Links,
    pub linked: Rows<STATE>,
    pub outputs: Rows<OUTPUTS>,
}

/// The network's activations for one frame.
#[derive(Clone, Default)]
pub struct Step {
    pub pitches: Pitches,
    pub encoded: Rows<STATE>,
    pub gates: Pass<GATES>,
    pub state: Rows<STATE>,
    pub pooled: Matrix<1, STATE>,
}

impl Step {
    /// Makes it a frame of silence, which passes nothing on.
    pub(super) fn clear(&mut self) {
        self.pitches = Pitches::default();
        self.pooled.values_mut().fill(0.0);
    }
}

impl<const OUTPUTS: usize> Dense<OUTPUTS> {
    fn run(&self, own: &Rows<STATE>, pitches: &Pitches, other: &Step, pass: &mut Pass<OUTPUTS>) {
        pass.links = pitches.links_to(&other.pitches);
        pass.linked.values_mut().fill(0.0);
        pass.linked.add_product(&pass.links, &other.state);
        let mut shared = self.bias.clone();
        shared.add_product(&other.pooled, &self.pooled);
        pass.outputs.0.fill(shared.0[0]);
        pass.outputs.add_product(own, &self.own);
        pass.outputs.add_product(&pass.linked, &self.linked);
    }
}

impl Network {
    pub(super) fn trained() -> Self {
        Self::from_bytes(TRAINED)
    }

    pub fn from_bytes(bytes: &[u8]) -> Self {
        let mut network = Self::default();
        let weights = network.weights().into_iter().flatten();
        for (weight, &pair) in weights.zip(bytes.as_chunks().0) {
            *weight = f32::from(i16::from_le_bytes(pair)) * WEIGHT_STEP;
        }
        network
    }

    /// In the order of `model.bin`.
    pub fn weights(&mut self) -> [&mut [f32]; 10] {
        [
            self.encoder.values_mut(),
            self.gates.own.values_mut(),
            self.gates.linked.values_mut(),
            self.gates.pooled.values_mut(),
            self.gates.bias.values_mut(),
            self.hidden.own.values_mut(),
            self.hidden.linked.values_mut(),
            self.hidden.pooled.values_mut(),
            self.hidden.bias.values_mut(),
            self.output.values_mut(),
        ]
    }

    /// Makes `step` the frame after `last`.
    pub fn advance(&self, last: &Step, candidates: &Candidates, step: &mut Step) {
        if candidates.pitches.count() == 0 {
            return step.clear();
        }
        step.pitches = candidates.pitches;
        step.encoded.values_mut().fill(0.0);
        (step.encoded).add_product(&candidates.features, &self.encoder);
        vectorized!(rectify(step.encoded.values_mut()));
        (self.gates).run(&step.encoded, &step.pitches, last, &mut step.gates);
        vectorized!(update(step));
    }

    /// The probability that each candidate of `now` is the singer, seen from the frame `newest`.
    pub fn judge(&self, now: &Step, newest: &Step, pass: &mut Pass<HIDDEN>) -> [f32; CANDIDATES] {
        self.hidden.run(&now.state, &now.pitches, newest, pass);
        vectorized!(rectify(pass.outputs.values_mut()));
        let mut odds = [0.0; CANDIDATES];
        for (odds, hidden) in odds[..now.pitches.count()].iter_mut().zip(&pass.outputs.0) {
            let log_odds = vectorized!(dot(hidden, self.output.values()));
            *odds = log_odds.clamp(-MAX_LOG_ODDS, MAX_LOG_ODDS).exp();
        }
        let total = 1.0 + odds.iter().sum::<f32>();
        odds.map(|odds| odds / total)
    }
}

#[simd]
fn rectify<S: Simd>(_: S, values: &mut [f32]) {
    for value in values {
        *value = value.max(0.0);
    }
}

/// Squashes the gates and proposals into ±1, and moves each linked state towards its proposal.
#[simd]
fn update<S: Simd>(_: S, step: &mut Step) {
    for value in step.gates.outputs.values_mut() {
        *value /= (1.0 + *value * *value).sqrt();
    }
    step.state.values_mut().fill(0.0);
    step.pooled.values_mut().fill(-1.0);
    for row in 0..step.pitches.count() {
        let (outputs, linked) = (&step.gates.outputs.0[row], &step.gates.linked.0[row]);
        for unit in 0..STATE {
            let gate = 1.0 - GATE_SWING + GATE_SWING * outputs[unit];
            let state = linked[unit] + gate * (outputs[STATE + unit] - linked[unit]);
            step.state.0[row][unit] = state;
            step.pooled.0[0][unit] = step.pooled.0[0][unit].max(state);
        }
    }
}
