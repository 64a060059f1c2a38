//! The tracker's two networks, with the weights that `cargo xtask fit` trained.

use super::context::CONTEXT_FEATURES;
use super::network::Network;
use crate::pitch::evidence::FEATURES;

/// Weights are stored as little-endian 16-bit multiples of this, which reaches 16.
pub(crate) const WEIGHT_STEP: f32 = 1.0 / 2048.0;
const BYTES: usize = 2 * (Network::<FEATURES>::WEIGHTS + Network::<CONTEXT_FEATURES>::WEIGHTS);
/// The type fails the build if the networks or their features have changed since the training.
const TRAINED: &[u8; BYTES] = include_bytes!("model.bin");

#[derive(Clone)]
pub(crate) struct Model {
    /// Judges a candidate by its own frame.
    pub(super) frame: Box<Network<FEATURES>>,
    /// Judges it again among the frames around it.
    pub(super) context: Box<Network<CONTEXT_FEATURES>>,
}

impl Model {
    pub(crate) fn trained() -> Self {
        Self::from_bytes(TRAINED)
    }

    /// Weights that are missing are zero, so that the first network can run before there is a second.
    pub(crate) fn from_bytes(bytes: &[u8]) -> Self {
        let pairs = bytes.as_chunks().0.iter();
        let mut weights = pairs.map(|&pair| f32::from(i16::from_le_bytes(pair)) * WEIGHT_STEP);
        Self {
            frame: Box::new(Network::read(&mut weights)),
            context: Box::new(Network::read(&mut weights)),
        }
    }
}
