//! The gathered log-spectrum (Trzos 3.3): how well each pitch explains a spectrum.

use std::ops::{Range, RangeInclusive};

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::fan::{BAND_HZ, Fan};
use crate::simd::{LANES, greatest, load, padded, splat, store, vectorized};
use crate::transform::Interpolator;
use crate::transform::interpolate::{Source, four_point};

/// On a logarithmic axis every pitch has its harmonics at the same distances, so gathering is a
/// sum of shifted vectors.
const STEPS_PER_OCTAVE: usize = 128;
/// The axis starts an octave under the lowest pitch.
const AXIS_START_HZ: f32 = 14.0;
const HARMONICS: usize = 20;

fn step_of(hz: f32) -> f32 {
    (hz / AXIS_START_HZ).log2() * STEPS_PER_OCTAVE as f32
}

pub(crate) fn hz_at(step: f32) -> f32 {
    AXIS_START_HZ * (step / STEPS_PER_OCTAVE as f32).exp2()
}

/// A distance on the axis from half the pitch, and its weight.
type Tap = (usize, f32);

pub(crate) struct Salience {
    /// The frequency of each step.
    axis_hz: Vec<f32>,
    spectrum: Vec<f32>,
    /// For each harmonic, the gap below it and itself.
    comb: [[Tap; 2]; HARMONICS],
    /// Evens out the noise of pitches with many and few harmonics in the band.
    norms: Vec<f32>,
    steps: Range<usize>,
    curve: Vec<f32>,
}

impl Salience {
    pub(crate) fn new() -> Self {
        let len = padded(step_of(BAND_HZ) as usize);
        let weight = |k: usize| {
            if k == 0 {
                0.0
            } else {
                (k as f32).sqrt().recip()
            }
        };
        let distance =
            |harmonic: f32| ((2.0 * harmonic).log2() * STEPS_PER_OCTAVE as f32).round() as usize;
        let norm = |step| {
            let in_band = ((BAND_HZ / hz_at(step as f32)) as usize).clamp(1, HARMONICS);
            (1..=in_band)
                .map(|k| weight(k).powi(2))
                .sum::<f32>()
                .sqrt()
                .recip()
        };
        Self {
            axis_hz: (0..len)
                .map(|step| hz_at(step as f32).min(BAND_HZ))
                .collect(),
            spectrum: vec![0.0; len + 4 * LANES],
            // Subtracting what lies between the harmonics rules out the octave above.
            comb: std::array::from_fn(|i| {
                let k = i + 1;
                [
                    (distance(k as f32 - 0.5), -(weight(k - 1) + weight(k)) / 2.0),
                    (distance(k as f32), weight(k)),
                ]
            }),
            norms: (0..len + LANES).map(norm).collect(),
            steps: 0..0,
            curve: vec![0.0; len + LANES],
        }
    }

    pub(crate) fn set_range(&mut self, pitches_hz: RangeInclusive<f32>) {
        // Two steps more, so that a pitch at either end is still a peak.
        self.steps =
            step_of(*pitches_hz.start()) as usize - 2..step_of(*pitches_hz.end()) as usize + 4;
    }

    /// Gathers the fan's current spectrum, and returns the greatest salience.
    pub(crate) fn gather(&mut self, fan: &Fan) -> f32 {
        let lowest = (self.steps.start - STEPS_PER_OCTAVE) / LANES * LANES;
        let source = Source {
            samples: fan.contrast(),
            origin: 0,
            scale: fan.bin_hz().recip(),
        };
        vectorized!(four_point(
            Interpolator::Cubic,
            source,
            &self.axis_hz[lowest..],
            &mut self.spectrum[lowest..]
        ));

        let (start, len) = (self.steps.start, self.steps.len());
        let curve = &mut self.curve[..padded(len)];
        vectorized!(gather(
            &self.spectrum[start - STEPS_PER_OCTAVE..],
            &self.comb,
            &self.norms[start..],
            curve
        ));
        curve[len..].fill(f32::MIN);
        vectorized!(greatest(curve))
    }

    /// Each local maximum of the last gathering above `least`: its pitch and its salience.
    pub(crate) fn peaks(&self, least: f32) -> impl Iterator<Item = (f32, f32)> {
        let curve = &self.curve[..self.steps.len()];
        (self.steps.start + 1..)
            .zip(curve.array_windows())
            .filter(move |(_, [below, at, above])| *at > least && at > below && at >= above)
            .map(|(step, &[below, at, above])| (hz_at(step as f32 + vertex(below, at, above)), at))
    }
}

/// Where the parabola through three equally spaced values peaks, from the middle one.
pub(crate) fn vertex(below: f32, at: f32, above: f32) -> f32 {
    let bend = 2.0 * at - below - above;
    if bend > 0.0 {
        (0.5 * (above - below) / bend).clamp(-1.0, 1.0)
    } else {
        0.0
    }
}

#[simd]
fn gather<S: Simd>(simd: S, spectrum: &[f32], comb: &[[Tap; 2]], norms: &[f32], curve: &mut [f32]) {
    for step in (0..curve.len()).step_by(LANES) {
        let mut sums = [splat(simd, 0.0); 2];
        for taps in comb {
            for (sum, &(distance, weight)) in sums.iter_mut().zip(taps) {
                // Past the band there is silence.
                let start = (step + distance).min(spectrum.len() - LANES);
                *sum = load(simd, spectrum, start).mul_add(weight, *sum);
            }
        }
        store((sums[0] + sums[1]) * load(simd, norms, step), curve, step);
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::simd::levels;

    #[test]
    fn vector_gathering_equals_the_plain_sum() {
        let salience = Salience::new();
        let mut spectrum: Vec<f32> = (0..900u16).map(|n| f32::from(n * 7 % 11)).collect();
        spectrum[900 - LANES..].fill(0.0);
        for level in levels() {
            let mut curve = [0.0; 640];
            dispatch!(level, simd => gather(simd, &spectrum, &salience.comb, &salience.norms, &mut curve));
            for (step, value) in curve.into_iter().enumerate() {
                let taps = salience.comb.as_flattened().iter();
                let plain: f32 = taps
                    .map(|(distance, weight)| {
                        weight * spectrum.get(step + distance).unwrap_or(&0.0)
                    })
                    .sum();
                assert!((value - plain * salience.norms[step]).abs() < 1e-4);
            }
        }
    }
}
