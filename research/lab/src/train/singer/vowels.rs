//! Generated singing with exact labels, for the ranges and vibratos that the recordings lack.

use std::f32::consts::TAU;

use fastrand::Rng;

use crate::clip::Clip;
use crate::degrade::{between, log_between, rms};
use crate::train::synthetic::{RATE_HZ, melody};

const CLIP_S: f64 = 4.0;
const LABEL_STEP: usize = 32;
/// The samples in one period of a phrase's waveform.
const TABLE: usize = 1024;
const TOP_HZ: f32 = 5500.0;
/// The range of each formant.
const FORMANTS_HZ: [(f32, f32); 3] = [(300.0, 850.0), (850.0, 2300.0), (2400.0, 3300.0)];

pub(super) fn sing(rng: &mut Rng) -> Clip {
    let mut clip = Clip {
        sample_rate_hz: RATE_HZ as u32,
        ..Clip::default()
    };
    let home_hz = log_between(rng, 75.0, 1000.0);
    while clip.seconds() < CLIP_S {
        let mut pitches_hz = melody(rng, home_hz);
        (pitches_hz.iter_mut()).for_each(|hz| *hz = hz.clamp(62.0, 1380.0));
        let start_s = clip.seconds();
        clip.samples.extend(phrase(rng, &pitches_hz));
        let rest = (log_between(rng, 0.05, 0.6) * RATE_HZ) as usize;
        clip.samples.extend(std::iter::repeat_n(0.0, rest));
        pitches_hz.extend(std::iter::repeat_n(0.0, rest));
        let labels = pitches_hz.iter().enumerate().step_by(LABEL_STEP);
        (clip.labels.0)
            .extend(labels.map(|(n, &hz)| (start_s + n as f64 / f64::from(RATE_HZ), hz)));
    }
    clip
}

/// One vowel, from a wavetable.
fn phrase(rng: &mut Rng, pitches_hz: &[f32]) -> Vec<f32> {
    let highest_hz = pitches_hz.iter().copied().fold(0.0, f32::max);
    let formants =
        FORMANTS_HZ.map(|(low, high)| (between(rng, low, high), between(rng, 60.0, 250.0)));
    let (slope, lift, scatter) = (
        between(rng, 0.5, 1.8),
        log_between(rng, 1.0, 20.0),
        rng.f32(),
    );
    let mut table = [0.0; TABLE + 1];
    for k in (1..=(TOP_HZ / highest_hz) as u8).map(f32::from) {
        let resonance = |(hz, width_hz): (f32, f32)| {
            (1.0 + ((k * pitches_hz[0] - hz) / width_hz).powi(2)).recip()
        };
        let level = k.powf(-slope) * (1.0 + lift * formants.map(resonance).iter().sum::<f32>());
        let phase = scatter * rng.f32();
        for (n, point) in table.iter_mut().enumerate() {
            *point += level * (TAU * (k * n as f32 / TABLE as f32 + phase)).sin();
        }
    }
    let gain = log_between(rng, 0.5, 1.0) / rms(&table);
    let (edge, mut turns) = (log_between(rng, 0.005, 0.04) * RATE_HZ, 0.0);
    let sample = |(n, hz): (usize, &f32)| {
        turns = (turns + hz / RATE_HZ).fract();
        let place = turns * TABLE as f32;
        let [before, after] = [0, 1].map(|next| table[place as usize + next]);
        let fade = (n.min(pitches_hz.len() - n) as f32 / edge).min(1.0);
        gain * fade * (before + (after - before) * place.fract())
    };
    pitches_hz.iter().enumerate().map(sample).collect()
}
