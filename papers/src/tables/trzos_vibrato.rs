//! Trzos's artificial vibrato (3.8.2), analysed by synthesis with and without the warp.

use std::f64::consts::TAU;

use fanwarp_dsp::papers::AlignedTransform;
use fanwarp_dsp::transform::{Complex32, Warp, hann};

use super::Effort;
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

/// The best pitch on the (rate, pitch) plane, and its harmonic-to-noise ratio.
fn search(frame: &[f32], rates_per_s: &[f32], step_hz: f32) -> (f64, f64) {
    let mut transform = AlignedTransform::new(FRAME_LEN);
    let pitches_hz = (0u16..)
        .map(|step| 372.0 + step_hz * f32::from(step))
        .take_while(|&hz| hz <= 412.0);
    let plane = pitches_hz.flat_map(|f0_hz| rates_per_s.iter().map(move |&rate| (f0_hz, rate)));
    let ((f0_hz, _), hnr_db) = best(plane, |(f0_hz, rate)| {
        let mut harmonics = [Complex32::ZERO; HARMONICS];
        transform.analyze(
            frame,
            SAMPLE_RATE_HZ,
            f0_hz.into(),
            Warp::new(rate, 0.0),
            &mut harmonics,
        )
    });
    (f0_hz.into(), hnr_db.into())
}

pub(super) fn artificial_vibrato(effort: Effort) -> Table {
    let mut rng = fastrand::Rng::with_seed(1);
    let (frames, step_hz) = effort.pick((4, 0.5), (24, 0.1));
    let rates = uniform_rates(effort.pick(7, 33), 1.6);
    let analyses: Vec<_> = (0..frames)
        .map(|index| {
            let centre_s = f64::from(index) / f64::from(frames) / SPEED_HZ;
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
            "Lowest pitch, Hz",
            "Highest pitch, Hz",
        ],
    );
    let [still, warped] = [0, 1].map(|method| {
        let pitches = || analyses.iter().map(|pair| pair[method].0);
        [
            mean(analyses.iter().map(|pair| pair[method].1)),
            analyses[analyses.len() / 4][method].1,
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
        &format!("{low:.1} (376.8)"),
        &format!("{high:.1} (407.9)"),
    ]);
    table.claim(
        "the warp gains at least 6 dB where the pitch moves fastest",
        warped[1] > still[1] + 6.0,
    );
    table.claim(
        "it loses nothing in any frame",
        analyses.iter().all(|[still, warped]| warped.1 >= still.1),
    );
    table.claim(
        "the pitch swings to within 1 Hz of the formula",
        worst([(warped[2] - low).abs(), (warped[3] - high).abs()]) < 1.0,
    );
    table
}
