//! Written by `cargo xtask papers train-network --seed 1`.

use super::Network;

pub(super) const NETWORK: Network = Network {
    hidden: [
        [0.10187, 0.03189, -0.22980, 0.27237],
        [-0.93907, 0.43529, 0.33461, 0.36002],
        [0.19268, -0.42576, -0.36998, -0.33840],
        [-0.81857, 0.25706, -0.37879, -0.81630],
    ],
    output: [-0.06874, -0.95837, 0.33213, -1.29030, -0.15332],
};
