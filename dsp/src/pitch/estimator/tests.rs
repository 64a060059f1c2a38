//! What every estimator must do, with every window and grid.

use std::f64::consts::TAU;

use super::*;
use crate::pitch::grid::Rates;
use crate::settings::{RateGrid, Setting, Settings};
use crate::timing::TICKS_PER_S;

/// Ticks in each signal: a few hops more than the longest window.
const LEN: usize = 2048;

fn signal(sample_at: impl FnMut(f64) -> f64) -> Vec<f32> {
    let times_s = (0..LEN).map(|tick| tick as f64 / f64::from(TICKS_PER_S));
    times_s.map(sample_at).map(|sample| sample as f32).collect()
}

/// Twelve harmonics of a pitch that grows from 200 Hz at this rate.
fn glide(rate_per_s: f64) -> Vec<f32> {
    signal(|t_s| {
        let cycles = 200.0 * (rate_per_s * t_s).exp_m1() / rate_per_s;
        (1..=12)
            .map(f64::from)
            .map(|k| (TAU * k * cycles + k * k).cos() / k)
            .sum()
    })
}

fn estimates(kind: Estimator, timing: Timing, settings: &Settings, signal: &[f32]) -> Vec<f32> {
    let mut fan = Fan::new(timing.window);
    let mut salience = Salience::new(fan.bin_hz());
    salience.set_range(settings.pitch_range_hz());
    let (mut estimator, rates) = (make(kind, timing), Rates::new(settings));
    let estimate = |frame| {
        fan.load(frame).then(|| {
            estimator.estimate(Search {
                fan: &mut fan,
                salience: &mut salience,
                rates_per_s: rates.per_s(),
            })
        })
    };
    signal
        .windows(timing.window)
        .step_by(timing.hop)
        .filter_map(estimate)
        .collect()
}

fn each_estimator_and_window() -> impl Iterator<Item = (Estimator, Timing)> {
    (Estimator::ALL.iter()).flat_map(|&kind| Timing::ALL.map(|timing| (kind, timing)))
}

#[test]
fn each_finds_the_rate_of_a_glide_between_two_candidates() {
    for (kind, timing) in each_estimator_and_window() {
        for truth in [-2.3, 0.7, 3.6] {
            let found = estimates(kind, timing, &Settings::default(), &glide(truth));
            let error = f64::from(found[found.len() - 1]) - truth;
            assert!(
                error.abs() < 0.25,
                "{kind:?}, {timing:?}: {found:?} for {truth}"
            );
        }
    }
}

#[test]
fn noise_does_not_lead_any_to_a_wrong_rate() {
    // A chirp this fast aliases into white noise, here 20 dB under the glide.
    let noise = signal(|t_s| 0.125 * (1e9 * t_s * t_s).sin());
    let noisy: Vec<f32> = glide(2.3).iter().zip(noise).map(|(a, b)| a + b).collect();
    for (kind, timing) in each_estimator_and_window() {
        let mut found = estimates(kind, timing, &Settings::default(), &noisy);
        found.sort_by(f32::total_cmp);
        let error = found[found.len() / 2] - 2.3;
        assert!(error.abs() < 0.5, "{kind:?}, {timing:?}: {found:?}");
    }
}

#[test]
fn none_leaves_the_grid_whatever_the_sound() {
    let signals = [
        glide(9.0),
        signal(|t_s| (1e9 * t_s * t_s).sin() * 1e6),
        signal(|t_s| f64::from(t_s == 0.1)),
        signal(|t_s| (TAU * 6000.0 * t_s).cos()),
        signal(|t_s| (TAU * 4990.0 * t_s).cos() * 1e-9),
        signal(|t_s| t_s),
    ];
    for (kind, timing) in each_estimator_and_window() {
        for (grid, count, reach) in [
            (RateGrid::Uniform, 6.0, 1.0),
            (RateGrid::Density, 51.0, 16.0),
        ] {
            let settings = Settings::default()
                .with(Setting::RateGrid, f32::from(grid as u8))
                .with(Setting::RateCount, count)
                .with(Setting::RateMax, reach);
            for signal in &signals {
                let found = estimates(kind, timing, &settings, signal);
                assert!(
                    !found.is_empty() && found.iter().all(|rate| rate.abs() <= reach),
                    "{kind:?}, {timing:?}: {found:?}"
                );
            }
        }
    }
}
