//! Master and Liu, "Robust chirp parameter estimation for Hann windowed signals".

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use fanwarp_dsp::papers::{Network, Sweeps};

use super::Effort;
use crate::chirp::{ChirpBench, WINDOW_LEN, cramer_rao_bound};
use crate::report::Table;
use crate::stats::{mean, mean_square, median, power_db, worst};

struct Estimator {
    name: &'static str,
    /// Which of the 31 rates it is meant for.
    range: RangeInclusive<u8>,
    read: fn(&Sweeps) -> f32,
}

const ESTIMATORS: [Estimator; 5] = [
    Estimator {
        name: "Taylor",
        range: 1..=9,
        read: |sweeps| sweeps.taylor,
    },
    Estimator {
        name: "Network",
        range: 10..=19,
        read: |sweeps| Network::TRAINED.sweep(sweeps),
    },
    Estimator {
        name: "Fresnel magnitude",
        range: 20..=31,
        read: |sweeps| sweeps.fresnel_magnitude,
    },
    Estimator {
        name: "Fresnel phase",
        range: 26..=31,
        read: |sweeps| sweeps.fresnel_phase,
    },
    Estimator {
        name: "Joined",
        range: 1..=31,
        read: Sweeps::joined,
    },
];

/// The paper's rates: a fifth of an octave apart, with 2 pi / 16000 as the sixteenth.
fn sweep(rate: u8) -> f64 {
    TAU / 16_000.0 * ((f64::from(rate) - 16.0) / 5.0).exp2() * (WINDOW_LEN as f64).powi(2)
}

impl Estimator {
    /// For each rate in the range, the errors of `runs` estimates. A peak that is not found is NaN.
    fn errors(&self, snr_db: f64, runs: usize) -> Vec<(f64, Vec<f64>)> {
        let mut bench = ChirpBench::new(1);
        let mut error = |truth: f64| {
            let found = bench.measure(truth, 0.0, snr_db);
            found.map_or(f64::NAN, |sweeps| f64::from((self.read)(&sweeps)) - truth)
        };
        (self.range.clone().map(sweep))
            .map(|truth| (truth, (0..runs).map(|_| error(truth)).collect()))
            .collect()
    }
}

pub(super) fn without_noise() -> Table {
    let mut table = Table::new(
        "Master and Liu, figure 2: error over the 31 rates, without noise",
        ["Estimator", "Rates", "alpha N^2", "Worst error, % (paper)"],
    );
    let mut errors = Vec::new();
    for estimator in &ESTIMATORS {
        let by_rate = estimator.errors(f64::INFINITY, 1);
        let percent = worst(
            by_rate
                .iter()
                .map(|(truth, error)| 100.0 * error[0].abs() / truth),
        );
        let (first, last) = estimator.range.clone().into_inner();
        table.row([
            estimator.name.to_owned(),
            format!("{first} to {last}"),
            format!("{:.1} to {:.1}", sweep(first), sweep(last)),
            format!("{percent:.2} (2)"),
        ]);
        errors.push(percent);
    }
    table.claim(
        "each estimator is within 2 % in its range",
        worst(errors) <= 2.0,
    );
    table
}

pub(super) fn in_noise(effort: Effort) -> Table {
    let runs = effort.pick(30, 1000);
    let mut table = Table::new(
        &format!("Master and Liu, figures 3 and 4: {runs} runs in noise, median over each range"),
        [
            "Estimator",
            "SNR, dB",
            "Variance",
            "Cramér-Rao bound",
            "Above it, dB",
            "Rms error, %",
        ],
    );
    let results = [30.0, 15.0].map(|snr_db| {
        ESTIMATORS.each_ref().map(|estimator| {
            let by_rate = estimator.errors(snr_db, runs);
            let variance = median(by_rate.iter().map(|(_, errors)| {
                let bias = mean(errors.iter().copied());
                mean_square(errors.iter().map(|error| error - bias))
            }));
            let percent =
                median(by_rate.iter().map(|(truth, errors)| {
                    100.0 * mean_square(errors.iter().copied()).sqrt() / truth
                }));
            let bound = cramer_rao_bound(snr_db);
            let excess_db = power_db(variance / bound);
            table.labelled(
                estimator.name,
                [
                    snr_db.to_string(),
                    format!("{variance:.1e}"),
                    format!("{bound:.1e}"),
                    format!("{excess_db:.1}"),
                    format!("{percent:.1}"),
                ],
            );
            (excess_db, percent)
        })
    });

    let [quiet, noisy] = results;
    table.claim(
        "no estimator beats the bound",
        results
            .as_flattened()
            .iter()
            .all(|&(excess_db, _)| excess_db > 0.0),
    );
    table.claim(
        "at 30 dB the errors are within the paper's one to two percent",
        worst(quiet.map(|(_, percent)| percent)) <= 2.0,
    );
    table.claim(
        "none breaks down at 15 dB: its distance from the bound changes by under 3 dB",
        worst(
            quiet
                .iter()
                .zip(noisy)
                .map(|(quiet, noisy)| (noisy.0 - quiet.0).abs()),
        ) < 3.0,
    );
    table
}
