//! Random voices, instruments and noises with exact labels, for what the recordings lack.

use std::f32::consts::TAU;

use fastrand::Rng;

use super::timbre::Timbre;
use crate::clip::Clip;
use crate::contour::{Contour, UNKNOWN, cents};
use crate::degrade::{between, gaussian, log_between, noise, resonate, rms};

pub(super) const RATE_HZ: f32 = 16_000.0;
const CLIP_S: f32 = 3.0;
const LABEL_STEP: usize = 32;
/// The edge of a note, 30 ms.
const EDGE: usize = 480;
const LOWEST_HZ: f32 = 29.5;
const HIGHEST_HZ: f32 = 4250.0;

/// Notes of one instrument, with rests and noises between them, and that instrument.
pub(super) fn clip(rng: &mut Rng) -> (Clip, Timbre) {
    let mut clip = Clip {
        name: "synthetic".into(),
        samples: Vec::new(),
        sample_rate_hz: RATE_HZ as u32,
        labels: Contour::default(),
    };
    // The recordings have few low notes, and those are the hardest.
    let highest_hz = if rng.u8(..6) == 0 { 130.0 } else { HIGHEST_HZ };
    let home_hz = log_between(rng, LOWEST_HZ, highest_hz);
    let timbre = Timbre::new(rng, home_hz);
    let only_noise = rng.f32() < 0.12;
    let mut in_phrase = rng.bool();
    while clip.seconds() < CLIP_S.into() {
        in_phrase = !in_phrase && !only_noise;
        let (samples, pitches) = if in_phrase {
            let pitches: Vec<f32> = melody(rng, home_hz)
                .iter()
                .map(|hz| hz.clamp(LOWEST_HZ, HIGHEST_HZ))
                .collect();
            (timbre.play(rng, &pitches), labels(&timbre, pitches))
        } else {
            let samples = rest(rng, only_noise);
            let pitches = vec![0.0; samples.len()];
            (samples, pitches)
        };
        let start_s = clip.seconds();
        let labels = pitches.iter().enumerate().step_by(LABEL_STEP);
        clip.labels
            .0
            .extend(labels.map(|(n, &hz)| (start_s + n as f64 / f64::from(RATE_HZ), hz)));
        let gain = log_between(rng, 0.3, 1.0);
        clip.samples
            .extend(samples.iter().map(|sample| sample * gain));
    }
    (clip, timbre)
}

fn labels(timbre: &Timbre, pitches_hz: Vec<f32>) -> Vec<f32> {
    if !timbre.is_fragile() {
        return pitches_hz;
    }
    let label = |(n, &hz): (usize, &f32)| {
        let is_near = |other: usize| {
            pitches_hz
                .get(other)
                .is_some_and(|&other_hz| cents(other_hz, hz).abs() < 80.0)
        };
        if n.checked_sub(EDGE).is_some_and(is_near) && is_near(n + EDGE) {
            hz
        } else {
            UNKNOWN
        }
    };
    pitches_hz.iter().enumerate().map(label).collect()
}

/// A pitch for each sample: held notes, a fast run, a glide, or the swings of speech.
pub(super) fn melody(rng: &mut Rng, home_hz: f32) -> Vec<f32> {
    let len = (log_between(rng, 0.12, 1.8) * RATE_HZ) as usize;
    let style = rng.u8(..10);
    let note_len = (if style == 0 {
        between(rng, 0.07, 0.14)
    } else {
        log_between(rng, 0.2, 2.0)
    } * RATE_HZ) as usize;
    let (swing_hz, swing_octaves) = match style {
        1 => (between(rng, 2.0, 6.0), between(rng, 0.1, 0.6)),
        2..=3 => (between(rng, 3.0, 8.5), log_between(rng, 0.005, 0.05)),
        4..=5 => (between(rng, 4.0, 8.0), between(rng, 0.04, 0.17)),
        _ => (0.0, 0.0),
    };
    let glide_per_s = if style == 6 {
        between(rng, -2.5, 2.5)
    } else {
        0.0
    };
    let (slur, jitter) = (
        (log_between(rng, 0.001, 0.025) * RATE_HZ).recip(),
        log_between(rng, 1e-6, 8e-4),
    );
    let (mut target, mut octaves, mut wander, phase) = (0.0, 0.0, 0.0, rng.f32());
    (0..len)
        .map(|n| {
            if n > 0 && n % note_len == 0 {
                let reach = if style == 0 { 3 } else { 12 };
                target = (target + f32::from(rng.i8(-reach..=reach)) / 12.0).clamp(-1.0, 1.0);
            }
            octaves += slur * (target - octaves);
            wander = 0.997 * wander + jitter * gaussian(rng);
            let t_s = n as f32 / RATE_HZ;
            home_hz
                * (octaves
                    + wander
                    + glide_per_s * t_s
                    + swing_octaves * (TAU * (swing_hz * t_s + phase)).sin())
                .exp2()
        })
        .collect()
}

/// Silence, or a consonant, a drum, rumble, wind or rain.
fn rest(rng: &mut Rng, only_noise: bool) -> Vec<f32> {
    let len = (log_between(rng, 0.05, 0.5) * RATE_HZ * if only_noise { 6.0 } else { 1.0 }) as usize;
    if !only_noise && rng.bool() {
        return vec![0.0; len];
    }
    let slope = between(rng, -0.5, 2.0);
    let mut samples = noise(rng, len, RATE_HZ as u32, slope);
    if rng.u8(..4) == 0 {
        samples
            .iter_mut()
            .for_each(|sample| *sample *= if rng.u16(..200) == 0 { 20.0 } else { 0.3 });
    }
    if rng.bool() {
        resonate(
            &mut samples,
            log_between(rng, 40.0, 6000.0) / RATE_HZ,
            between(rng, 0.7, 4.0),
        );
    }
    let (gain, decay) = (
        log_between(rng, 0.03, 1.0) / rms(&samples),
        if rng.bool() { 0.0 } else { 6.0 / len as f32 },
    );
    samples
        .iter()
        .enumerate()
        .map(|(n, sample)| sample * gain * (-decay * n as f32).exp())
        .collect()
}
