//! The slowest callbacks, which decide how many copies run at a small buffer.

use std::time::Duration;

use fanwarp_dsp::Setting;

use crate::workload::{CHOIR, EVERYTHING, LOW_LATENCY, RATE_HZ, Workload, ids};

const RUNS: usize = 9;
const CALLBACK_SAMPLES: usize = 64;

pub(crate) fn print() {
    println!(
        "\n| 99.9th-percentile callback of {CALLBACK_SAMPLES} samples | On the clock | The engine's own | Limit |"
    );
    println!("| --- | --- | --- | --- |");
    for (name, more, limit) in [
        ("an edit", "", 10),
        ("everything on", EVERYTHING, 15),
        ("four voices", CHOIR, 20),
    ] {
        let modes = ids(Setting::Mode).map(|mode| format!("mode={mode}"));
        for mode in modes.chain([LOW_LATENCY.to_owned()]) {
            let mut workload = Workload::engine(RATE_HZ, &format!("{mode} {more}"));
            let runs = [(); RUNS].map(|()| workload.callbacks(CALLBACK_SAMPLES));
            // Each run does the same work in the same callback, so the least has no interruption.
            let least = |index: usize| runs.iter().map(|run| run[index]).min().unwrap_or_default();
            let own = slow_percent((0..runs[0].len()).map(least).collect());
            let clock = slow_percent(runs.concat());
            println!("| {mode}, {name} | {clock:.1} % | {own:.1} % | {limit} % |");
        }
    }
}

fn slow_percent(mut times: Vec<Duration>) -> f64 {
    let rank = times.len() - times.len() / 1000;
    let slow_s = times.select_nth_unstable(rank).1.as_secs_f64();
    100.0 * slow_s * f64::from(RATE_HZ) / CALLBACK_SAMPLES as f64
}
