//! The tracker's two networks, with the weights that `cargo xtask fit` trained.

use super::context::CONTEXT_FEATURES;
use super::network::Network;
use crate::pitch::evidence::FEATURES;

/// Weights are stored as little-endian 16-bit multiples of this, for a range of ±16.
pub(crate) const WEIGHT_STEP: f32 = 1.0 / 2048.0;
const BYTES: usize = 2 * (Network::<FEATURES>::WEIGHTS + Network::<CONTEXT_FEATURES>::WEIGHTS);
/// The array's length fails the build if the networks or their features have changed since
/// training.
const TRAINED: &[u8; BYTES] = include_bytes!("model.bin");

#[derive(Clone)]
pub(crate) struct Model {
    /// Scores a candidate from its own frame.
    pub(super) frame: Box<Network<FEATURES>>,
    /// Rescores it in the context of the frames around it.
    pub(super) context: Box<Network<CONTEXT_FEATURES>>,
}

impl Model {
    pub(crate) fn trained() -> Self {
        Self::from_bytes(TRAINED)
    }

    /// Missing weights are zero, so that training can run the first network before the second
    /// exists.
    pub(crate) fn from_bytes(bytes: &[u8]) -> Self {
        let pairs = bytes.as_chunks().0.iter();
        let mut weights = pairs.map(|&pair| f32::from(i16::from_le_bytes(pair)) * WEIGHT_STEP);
        Self {
            frame: Box::new(Network::read(&mut weights)),
            context: Box::new(Network::read(&mut weights)),
        }
    }
}
