//! Master and Liu, "Robust chirp parameter estimation for Hann windowed signals".

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use fanwarp_dsp::papers::{Network, Sweeps};

use crate::chirp::{ChirpBench, WINDOW_LEN, cramer_rao_bound};
use crate::effort::Effort;
use crate::report::{Figure, Table};
use crate::stats::{mean, mean_square, median, power_db, worst};

/// What the paper says of every estimator.
const TWO_PERCENT: Figure = Figure::AtMost(2.0);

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

/// Where a chirp's centre frequency lies.
#[derive(Clone, Copy)]
enum Place {
    OnABin,
    Anywhere,
}

impl Estimator {
    fn papers_sweeps(&self) -> impl Iterator<Item = f64> {
        self.range.clone().map(sweep)
    }

    /// Rising and falling sweeps from all over the range, which nothing was fitted to.
    fn other_sweeps(&self, count: usize) -> impl Iterator<Item = f64> {
        let (low, high) = (sweep(*self.range.start()), sweep(*self.range.end()));
        let mut rng = fastrand::Rng::with_seed(2);
        (0..count).map(move |_| (low * (high / low).powf(rng.f64())).copysign(rng.f64() - 0.5))
    }

    /// Each sweep, and the errors of `runs` estimates of it. A peak that is not found is NaN.
    fn errors(
        &self,
        sweeps: impl Iterator<Item = f64>,
        place: Place,
        snr_db: f64,
        runs: usize,
    ) -> Vec<(f64, Vec<f64>)> {
        let mut bench = ChirpBench::new(2);
        let mut error = |truth: f64| {
            let offset_bins = match place {
                Place::OnABin => 0.0,
                Place::Anywhere => bench.rng.f64() - 0.5,
            };
            let found = bench.measure(truth, offset_bins, snr_db);
            found.map_or(f64::NAN, |sweeps| f64::from((self.read)(&sweeps)) - truth)
        };
        sweeps
            .map(|truth| (truth, (0..runs).map(|_| error(truth)).collect()))
            .collect()
    }
}

/// The rms error of each sweep, in percent.
fn percents(by_sweep: &[(f64, Vec<f64>)]) -> impl Iterator<Item = f64> {
    (by_sweep.iter())
        .map(|(truth, errors)| 100.0 * mean_square(errors.iter().copied()).sqrt() / truth.abs())
}

pub(super) fn without_noise(effort: Effort) -> Table {
    let count = effort.pick(200, 5000);
    let mut table = Table::new(
        "Master and Liu, figure 2: error without noise, %",
        [
            "Estimator",
            "Rates",
            "alpha N^2",
            "Those rates on a bin: worst",
            "Others between bins: worst",
            "Median",
        ],
    );
    for estimator in &ESTIMATORS {
        let name = estimator.name;
        let fitted = estimator.errors(estimator.papers_sweeps(), Place::OnABin, f64::INFINITY, 1);
        let others = estimator.other_sweeps(count);
        let others = estimator.errors(others, Place::Anywhere, f64::INFINITY, 1);
        let (first, last) = estimator.range.clone().into_inner();
        let cells = [
            format!("{first} to {last}"),
            format!("{:.1} to {:.1}", sweep(first), sweep(last)),
            table.beside(
                &format!("{name} on a bin"),
                worst(percents(&fitted)),
                TWO_PERCENT,
            ),
            table.beside(
                &format!("{name} between bins"),
                worst(percents(&others)),
                TWO_PERCENT,
            ),
            format!("{:.2}", median(percents(&others))),
        ];
        table.labelled(name, cells);
    }
    // Taylor's model takes the highest bin for the top of the peak.
    table.claim_every_cell_but(&[("Taylor between bins", 0.6), ("Joined between bins", 0.6)]);
    table
}

pub(super) fn in_noise(effort: Effort) -> Table {
    const PAPERS_SNRS_DB: [f64; 2] = [30.0, 15.0];
    let runs = effort.pick(200, 1000);
    let mut table = Table::new(
        &format!("Master and Liu, figures 3 and 4: {runs} runs in noise at each rate"),
        [
            "Estimator",
            "SNR, dB",
            "Median variance",
            "Cramér-Rao bound",
            "Above it, dB",
            "Rms error between bins, %: median",
            "Worst rate",
        ],
    );
    let mut is_above_bound = true;
    let [quiet, noisy] = PAPERS_SNRS_DB.map(|snr_db| {
        ESTIMATORS.each_ref().map(|estimator| {
            let errors = |place| estimator.errors(estimator.papers_sweeps(), place, snr_db, runs);
            let variances: Vec<f64> = (errors(Place::OnABin).iter())
                .map(|(_, errors)| {
                    let bias = mean(errors.iter().copied());
                    mean_square(errors.iter().map(|error| error - bias))
                })
                .collect();
            let bound = cramer_rao_bound(snr_db);
            is_above_bound &= variances.iter().all(|&variance| variance > bound);
            let variance = median(variances);
            let excess_db = power_db(variance / bound);
            let anywhere = errors(Place::Anywhere);
            let worst_percent = worst(percents(&anywhere));
            let cells = [
                snr_db.to_string(),
                format!("{variance:.1e}"),
                format!("{bound:.1e}"),
                format!("{excess_db:.1}"),
                format!("{:.1}", median(percents(&anywhere))),
                if snr_db == PAPERS_SNRS_DB[0] {
                    table.beside(estimator.name, worst_percent, TWO_PERCENT)
                } else {
                    format!("{worst_percent:.2}")
                },
            ];
            table.labelled(estimator.name, cells);
            excess_db
        })
    });

    table.claim("no estimator beats the bound at any rate", is_above_bound);
    table.claim_every_cell_but(&[]);
    let changes_db = quiet.iter().zip(noisy).map(|(a, b)| (a - b).abs());
    table.claim(
        "none breaks down at 15 dB: its distance from the bound changes by under 3 dB",
        worst(changes_db) < 3.0,
    );
    table
}
