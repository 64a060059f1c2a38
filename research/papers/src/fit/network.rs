//! Trains Master and Liu's network on chirps from the gap between their two models.

use fanwarp_dsp::papers::{Network, Sweeps};

use super::constants::{Fit, number_list};
use crate::chirp::ChirpBench;
use crate::report::Table;
use crate::stats::{mean_square, worst};

/// Wider on both sides than the sweeps that the network is used for, since noise blurs the choice.
const SWEEPS: [f64; 2] = [5.0, 32.0];
/// Some noise keeps the network from leaning on an input that is exact only without it.
const SNR_DB: f64 = 30.0;
const EXAMPLES: usize = 2048;
/// The paper's count.
const EPOCHS: usize = 1000;

pub(crate) fn train_network(seed: u64) -> Fit {
    let network = train(seed, EXAMPLES, EPOCHS);
    let mut report = Table::new(
        "Error on chirps left out of the training, %",
        ["Noise", "Rms", "Worst"],
    );
    for (name, snr_db) in [("none", f64::INFINITY), ("30 dB", 30.0), ("15 dB", 15.0)] {
        let errors = errors_percent(&network, !seed, snr_db);
        let figures = [mean_square(errors.iter().copied()).sqrt(), worst(errors)];
        report.labelled(name, figures.map(|figure| format!("{figure:.2}")));
    }
    let hidden = network
        .hidden
        .map(|unit| format!("        [{}],\n", number_list(&unit)));
    let source = format!(
        "//! Written by `cargo xtask papers train-network --seed {seed}`.\n\n\
         use super::Network;\n\n\
         pub(super) const NETWORK: Network = Network {{\n    hidden: [\n{}    ],\n    output: [{}],\n}};\n",
        hidden.concat(),
        number_list(&network.output),
    );
    Fit { report, source }
}

fn train(seed: u64, count: usize, epochs: usize) -> Network {
    let mut bench = ChirpBench::new(seed);
    let mut weight = |_| bench.rng.f32() - 0.5;
    let start = Network {
        hidden: [(); 4].map(|()| std::array::from_fn(&mut weight)),
        output: std::array::from_fn(weight),
    };
    start.train(&examples(&mut bench, count, SNR_DB), epochs)
}

fn examples(bench: &mut ChirpBench, count: usize, snr_db: f64) -> Vec<(Sweeps, f32)> {
    let example = |_| {
        let sweep = SWEEPS[0] * (SWEEPS[1] / SWEEPS[0]).powf(bench.rng.f64());
        let offset_bins = bench.rng.f64() - 0.5;
        Some((bench.measure(sweep, offset_bins, snr_db)?, sweep as f32))
    };
    (0..count).filter_map(example).collect()
}

fn errors_percent(network: &Network, seed: u64, snr_db: f64) -> Vec<f64> {
    examples(&mut ChirpBench::new(seed), 300, snr_db)
        .iter()
        .map(|(sweeps, truth)| 100.0 * f64::from(network.sweep(sweeps) / truth - 1.0).abs())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_training_is_repeatable_and_already_within_3_percent() {
        let network = train(7, 512, 600);
        assert_eq!(network, train(7, 512, 600));
        let rms = mean_square(errors_percent(&network, 8, f64::INFINITY)).sqrt();
        assert!(rms < 3.0, "{rms}");
    }
}
