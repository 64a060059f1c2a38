//! Each figure of the speed budget beside its limit, and the cost of each quality setting.

use fanwarp_dsp::settings::Kind;
use fanwarp_dsp::{Engine, Setting};

use crate::workload::{LENGTH_S, RATE_HZ, Workload};

const RUNS: usize = 9;
const CALLBACK_SAMPLES: usize = 64;

pub(crate) fn print() {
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
    println!("| Against a plain STFT | {:.1} x | 12 x |", voice / stft);
    for mode in ids(Setting::Mode) {
        let percent = 100.0 * slow_callback_share(&format!("mode={mode}"));
        println!(
            "| 99.9th-percentile callback of {CALLBACK_SAMPLES} samples, {mode} | {percent:.1} % | 25 % |"
        );
    }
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
    let heap = allocation_counter::measure(|| drop(Engine::new(RATE_HZ, 2)));
    println!("| Memory | {:.1} MB | 16 MB |", heap.bytes_max as f64 / 1e6);

    println!("\n| Setting | Against the default |\n| --- | --- |");
    let qualities = ids(Setting::Interpolator).flat_map(|kind| {
        ids(Setting::Oversampling)
            .map(move |factor| format!("interpolator={kind} oversampling={factor}"))
    });
    let modes = ids(Setting::Mode).map(|mode| format!("mode={mode}"));
    for text in modes.chain(["vibrato_depth=0".into()]).chain(qualities) {
        let [default, changed] = least_seconds([engine(), Workload::engine(RATE_HZ, &text)]);
        println!("| {text} | {:.2} x |", changed / default);
    }
}

fn ids(setting: Setting) -> impl Iterator<Item = &'static str> {
    let Kind::Choice(choices) = setting.kind() else {
        panic!("{} is not a choice", setting.id());
    };
    choices.iter().map(|choice| choice.id)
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

fn slow_callback_share(settings: &str) -> f64 {
    let mut workload = Workload::engine(RATE_HZ, settings);
    let mut times: Vec<_> = (0..RUNS)
        .flat_map(|_| workload.callbacks(CALLBACK_SAMPLES))
        .collect();
    let rank = times.len() - times.len() / 1000;
    times.select_nth_unstable(rank).1.as_secs_f64() * f64::from(RATE_HZ) / CALLBACK_SAMPLES as f64
}
