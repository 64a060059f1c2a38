//! Labelling a note of which only the name is known.

use crate::contour::{Contour, UNKNOWN};

pub(crate) const STEP_S: f64 = 0.01;
/// An attack is mostly noise, for about so many steps.
const ATTACK_STEPS: usize = 4;
/// A note is sure to have its pitch down to 30 dB under its peak, and none from 60.
const SOUNDING: f32 = 1e-3;
const SILENT: f32 = 1e-6;

pub(crate) fn key_hz(key: u8) -> f32 {
    440.0 * ((f32::from(key) - 69.0) / 12.0).exp2()
}

/// The power at each step, over the 50 ms around it.
pub(crate) fn powers(samples: &[f32], sample_rate_hz: u32) -> Vec<f32> {
    let step = STEP_S * f64::from(sample_rate_hz);
    let place = |steps: f64| ((steps * step) as usize).min(samples.len());
    let power = |index: u32| {
        let part = &samples[place(f64::from(index) - 2.5)..place(f64::from(index) + 2.5)];
        part.iter().map(|sample| sample * sample).sum()
    };
    (0..(samples.len() as f64 / step) as u32)
        .map(power)
        .collect()
}

/// A label for each of the `powers` of a note that starts with them, and is held for some steps.
pub(crate) fn labels(powers: &[f32], f0_hz: f32, held_steps: usize) -> Vec<f32> {
    let peak = powers.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    let label = |(step, power): (usize, &f32)| match power / peak {
        SOUNDING.. if (ATTACK_STEPS..held_steps).contains(&step) => f0_hz,
        SILENT.. => UNKNOWN,
        _ => 0.0,
    };
    powers.iter().enumerate().map(label).collect()
}

/// Those of a recording of one note, which is cut off at its end.
pub(crate) fn recorded(samples: &[f32], sample_rate_hz: u32, key: u8) -> Contour {
    let powers = powers(samples, sample_rate_hz);
    let held_steps = powers.len().saturating_sub(ATTACK_STEPS);
    contour(labels(&powers, key_hz(key), held_steps))
}

pub(crate) fn contour(labels: Vec<f32>) -> Contour {
    Contour(
        (0..)
            .map(|step| f64::from(step) * STEP_S)
            .zip(labels)
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neither_an_attack_nor_a_faint_tail_is_judged() {
        let powers = [1.0, 1.0, 1.0, 1.0, 1.0, 2e-3, 1e-4, 1.0, 1e-7];
        let labels = labels(&powers, 440.0, 7);
        assert_eq!([labels[4], labels[5], labels[8]], [440.0, 440.0, 0.0]);
        assert!([0, 3, 6, 7].iter().all(|&step| labels[step].is_nan()));
    }
}
