//! Trzos's artificial vibrato (3.8.2), analysed by synthesis with and without the warp.

use std::f64::consts::TAU;

use fanwarp_dsp::papers::AlignedTransform;
use fanwarp_dsp::transform::{Complex32, Warp, hann};

use crate::effort::Effort;
use crate::report::Table;
use crate::signals::{frame_times_s, harmonic_sum, uniform_rates, windowed};
use crate::stats::{best, mean, normal, worst};

const SAMPLE_RATE_HZ: f64 = 44_100.0;
const FRAME_LEN: usize = 1536;
const PITCH_HZ: f64 = 392.0;
const SPEED_HZ: f64 = 6.0;
const DEPTH_S: f64 = 0.001;
const HARMONICS: usize = 12;
/// Breath, about 40 dB below the harmonics.
const NOISE: f64 = 0.009;

/// The best point on the plane of rate and pitch.
#[derive(Clone, Copy)]
struct Found {
    f0_hz: f64,
    rate_per_s: f64,
    hnr_db: f64,
}

/// The pitch rate that Trzos (3.24) gives.
fn true_rate_per_s(t_s: f64) -> f64 {
    let speed = TAU * SPEED_HZ;
    let (sin, cos) = (speed * t_s).sin_cos();
    DEPTH_S * speed * speed * sin / (1.0 - DEPTH_S * speed * cos)
}

fn search(frame: &[f32], rates_per_s: &[f32], step_hz: f32) -> Found {
    let mut transform = AlignedTransform::new(FRAME_LEN);
    let pitches_hz = (0u16..)
        .map(|step| 372.0 + step_hz * f32::from(step))
        .take_while(|&hz| hz <= 412.0);
    let plane = pitches_hz.flat_map(|f0_hz| rates_per_s.iter().map(move |&rate| (f0_hz, rate)));
    let ((f0_hz, rate_per_s), hnr_db) = best(plane, |(f0_hz, rate)| {
        let mut harmonics = [Complex32::ZERO; HARMONICS];
        transform.analyze(
            frame,
            SAMPLE_RATE_HZ,
            f0_hz.into(),
            Warp::new(rate, 0.0),
            &mut harmonics,
        )
    });
    Found {
        f0_hz: f0_hz.into(),
        rate_per_s: rate_per_s.into(),
        hnr_db: hnr_db.into(),
    }
}

pub(super) fn artificial_vibrato(effort: Effort) -> Table {
    let mut rng = fastrand::Rng::with_seed(1);
    let (frames, step_hz) = effort.pick((4, 0.5), (24, 0.1));
    let rates = uniform_rates(effort.pick(9, 33), 1.6);
    let centres_s = (0..frames).map(|index| f64::from(index) / f64::from(frames) / SPEED_HZ);
    let analyses: Vec<_> = centres_s
        .clone()
        .map(|centre_s| {
            let sample = |offset_s: f64| {
                // Trzos (3.24), (3.25).
                let t_s = centre_s + offset_s;
                let cycles = PITCH_HZ * (t_s - DEPTH_S * (TAU * SPEED_HZ * t_s).sin());
                harmonic_sum(cycles, (1..=HARMONICS).map(|k| 1.0 / k as f64))
                    + (NOISE * normal(&mut rng)) as f32
            };
            let frame: Vec<f32> = frame_times_s(FRAME_LEN, SAMPLE_RATE_HZ)
                .map(sample)
                .collect();
            let frame = windowed(&frame, &hann(FRAME_LEN));
            [
                search(&frame, &[0.0], step_hz),
                search(&frame, &rates, step_hz),
            ]
        })
        .collect();

    let mut table = Table::new(
        "Trzos, section 3.8.2: 392 Hz under a 6 Hz vibrato of 1 ms",
        [
            "Analysis",
            "Mean HNR, dB",
            "At the steepest, dB",
            "At a turn, dB",
            "Lowest pitch, Hz",
            "Highest pitch, Hz",
        ],
    );
    let [still, warped] = [0, 1].map(|method| {
        let pitches = || analyses.iter().map(|pair| pair[method].f0_hz);
        [
            mean(analyses.iter().map(|pair| pair[method].hnr_db)),
            analyses[analyses.len() / 4][method].hnr_db,
            analyses[0][method].hnr_db,
            -worst(pitches().map(|hz| -hz)),
            worst(pitches()),
        ]
    });
    // Trzos (3.26).
    let formula_hz = [-1.0, 1.0].map(|sign| PITCH_HZ * (1.0 + sign * TAU * SPEED_HZ * DEPTH_S));
    table.labelled(
        "without the warp",
        still.map(|figure| format!("{figure:.1}")),
    );
    table.labelled("with the warp", warped.map(|figure| format!("{figure:.1}")));
    let [low, high] = formula_hz;
    table.row([
        "formula (thesis)",
        "",
        "",
        "",
        &format!("{low:.1} (376.8)"),
        &format!("{high:.1} (407.9)"),
    ]);
    table.claim(
        "the warp gains at least 6 dB where the pitch moves fastest",
        warped[1] > still[1] + 6.0,
    );
    // The search includes a rate of 0, so that it never loses says nothing. Its choice can be wrong.
    let rate_errors = (analyses.iter().zip(centres_s))
        .map(|([_, warped], t_s)| (warped.rate_per_s - true_rate_per_s(t_s)).abs());
    let (error, step) = (worst(rate_errors), f64::from(rates[1] - rates[0]));
    table.claim(
        format!("in every frame its rate is within a step, {step:.1} /s, of the true one (worst {error:.2})"),
        error < step,
    );
    table.claim(
        "the pitch swings to within 1 Hz of the formula",
        worst([(warped[3] - low).abs(), (warped[4] - high).abs()]) < 1.0,
    );
    table
}
