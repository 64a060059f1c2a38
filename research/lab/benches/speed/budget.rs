//! Each figure of the speed budget beside its limit, and the cost of each setting.

use fanwarp_dsp::{Engine, Setting};

use crate::workload::{
    CHOIR, DYNAMICS, EVERYTHING, LENGTH_S, LOW_LATENCY, NEUTRAL, RATE_HZ, Workload, ids,
};

const RUNS: usize = 9;

pub(crate) fn print_budget() {
    let engine = || Workload::engine(RATE_HZ, "");
    let [voice, stft, silence, dying, denormal, doubled] = least_seconds([
        engine(),
        Workload::stft(),
        engine().faded(|_| 0.0),
        engine().faded(|share| 1e-45f64.powf(share)),
        engine().faded(|_| 1e-38),
        Workload::engine(2 * RATE_HZ, ""),
    ]);
    println!("\n| Measure | Result | Limit |\n| --- | --- | --- |");
    println!(
        "| Share of one core | {:.2} % | 5 % |",
        100.0 * voice / LENGTH_S as f64
    );
    println!("| Against a plain STFT | {:.1} x | 6 x |", voice / stft);
    println!(
        "| Silence against a voice | {:.2} x | 1 x |",
        silence / voice
    );
    println!(
        "| A voice dying into denormals | {:.2} x | 1 x |",
        dying / voice
    );
    println!("| Denormals alone | {:.2} x | 1 x |", denormal / voice);
    println!("| 96 kHz against 48 kHz | {:.2} x | 2 x |", doubled / voice);
    let [edit, dynamics, shift, choir] = least_seconds(
        ["", DYNAMICS, "pitch_shift=4", CHOIR].map(|more| Workload::engine(RATE_HZ, more)),
    );
    println!(
        "| Taming and de-essing too | {:.2} x | 1.3 x |",
        dynamics / edit
    );
    println!(
        "| Four voices against one shift | {:.2} x | 3 x |",
        choir / shift
    );
    let [edit, neutral, monitor, centred] = least_seconds([
        engine(),
        Workload::engine(RATE_HZ, NEUTRAL),
        Workload::engine(RATE_HZ, "mode=monitor"),
        engine().centred(),
    ]);
    for (name, seconds) in [
        ("Neutral settings", neutral),
        ("Monitor mode", monitor),
        ("Equal channels", centred),
    ] {
        println!("| {name} against an edit | {:.2} x | 1 x |", seconds / edit);
    }
    let heap = allocation_counter::measure(|| drop(Engine::new(RATE_HZ, 2)));
    println!("| Memory | {:.1} MB | 8 MB |", heap.bytes_max as f64 / 1e6);
}

pub(crate) fn print_costs() {
    let engine = || Workload::engine(RATE_HZ, "");
    println!("\n| Setting | Against the default |\n| --- | --- |");
    let qualities = ids(Setting::Interpolator).flat_map(|kind| {
        ids(Setting::Oversampling)
            .map(move |factor| format!("interpolator={kind} oversampling={factor}"))
    });
    let modes = ids(Setting::Mode).map(|mode| format!("mode={mode}"));
    let retunings = [
        "vibrato_depth=0",
        "correction=100",
        "pitch_shift=4",
        LOW_LATENCY,
        EVERYTHING,
    ]
    .map(String::from);
    for text in modes.chain(retunings).chain(qualities) {
        let [default, changed] = least_seconds([engine(), Workload::engine(RATE_HZ, &text)]);
        println!("| {text} | {:.2} x |", changed / default);
    }
}

/// They take turns, so that a busy spell of the machine slows all alike.
fn least_seconds<const COUNT: usize>(mut workloads: [Workload; COUNT]) -> [f64; COUNT] {
    let mut least = [f64::MAX; COUNT];
    for _ in 0..RUNS {
        for (least, workload) in least.iter_mut().zip(&mut workloads) {
            *least = least.min(workload.run().as_secs_f64());
        }
    }
    least
}
