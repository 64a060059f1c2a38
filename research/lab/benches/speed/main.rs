//! The engine's processor load: criterion's timings, then tables of ratios within one run.
//!
//! `cargo bench -p fanwarp-lab -- NAME` prints one table alone: `budget`, `callbacks` or `costs`.

mod budget;
mod callbacks;
mod stft;
mod workload;

use std::time::Duration;

use criterion::{Criterion, Throughput};
use workload::{RATE_HZ, Workload};

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_secs(1))
        .configure_from_args();
    let mut group = criterion.benchmark_group("stereo at 48 kHz");
    for (name, mut workload) in [
        ("engine", Workload::engine(RATE_HZ, "")),
        ("plain STFT", Workload::stft()),
    ] {
        // An element is a second of audio, so a throughput of 20 a second is 5 % of a core.
        group.throughput(Throughput::Elements(workload::LENGTH_S as u64));
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|runs| (0..runs).map(|_| workload.run()).sum())
        });
    }
    group.finish();
    criterion.final_summary();

    // `cargo test --benches` runs this program too, without that flag.
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let is_given = |word: &str| arguments.iter().any(|argument| argument == word);
    let tables: [(&str, fn()); 3] = [
        ("budget", budget::print_budget),
        ("callbacks", callbacks::print),
        ("costs", budget::print_costs),
    ];
    for (name, print) in tables {
        if is_given("--bench") && (arguments.len() == 1 || is_given(name)) {
            print();
        }
    }
}
