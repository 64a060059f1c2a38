//! The gathered log-spectrum (Trzos 3.3): how well each pitch explains a spectrum.

use std::ops::{Range, RangeInclusive};

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::fan::{BAND_HZ, Fan};
use super::log_axis::LogAxis;
use super::whiten::band_weight;
use crate::simd::{LANES, dot, greatest, load, padded, splat, store, vectorized};
use crate::transform::Interpolator;
use crate::transform::interpolate::{Source, four_point};

/// On a logarithmic axis every pitch has its harmonics at the same distances, so gathering is a
/// sum of shifted vectors. A step must be narrower than the peak of the highest harmonic.
const STEPS_PER_OCTAVE: usize = 128;
/// The axis starts an octave under the lowest pitch.
const AXIS_START_HZ: f32 = 14.0;
/// More harmonics favour the octave below and cost time; fewer lose a bass whose low harmonics are
/// weak.
const HARMONICS: usize = 20;
/// The comb has a positive tooth at each harmonic, and a negative one in the gap below it.
const TEETH: usize = 2 * HARMONICS;
/// The weight of the negative teeth, which reject the octave above. More would also reject a voice
/// in noise.
const GAP_WEIGHT: f32 = 0.6;

/// Noise seldom reaches this salience.
pub(super) const CLEAR_SALIENCE: f32 = 4.5;

/// The comb's weight at `halves / 2` times the pitch. `halves` counts from 1.
fn tooth_weight(halves: usize) -> f32 {
    let harmonic = |k: usize| {
        if k == 0 {
            0.0
        } else {
            (k as f32).sqrt().recip()
        }
    };
    match halves {
        _ if halves > TEETH => 0.0,
        _ if halves.is_multiple_of(2) => harmonic(halves / 2),
        _ => -GAP_WEIGHT * (harmonic(halves / 2) + harmonic(halves / 2 + 1)) / 2.0,
    }
}

pub(super) fn step_of(hz: f32) -> f32 {
    (hz / AXIS_START_HZ).log2() * STEPS_PER_OCTAVE as f32
}

pub(crate) fn hz_at(step: f32) -> f32 {
    AXIS_START_HZ * (step / STEPS_PER_OCTAVE as f32).exp2()
}

/// A bit for each step of the widest range, in words of one vector.
const MASK_WORDS: usize = Salience::MAX_STEPS / LANES;

/// The steps that are gathered together, so that each tooth is read once for several vectors.
const BLOCK: usize = 4 * LANES;

/// A comb tooth: its offset in steps from half the pitch, and its weight.
type Tap = (usize, f32);

pub(crate) struct Salience {
    axis: LogAxis,
    spectrum: Vec<f32>,
    comb: [Tap; TEETH],
    /// Equalises the noise variance of pitches with many and with few harmonics in the band.
    norms: Vec<f32>,
    steps: Range<usize>,
    curve: Vec<f32>,
    /// The serial number of the spectra that `curve` was gathered from, and its greatest value.
    gathered: Option<(u64, f32)>,
    weights: [f32; padded(TEETH)],
}

impl Salience {
    /// Room for the widest range.
    pub(super) const MAX_STEPS: usize = 8 * STEPS_PER_OCTAVE;

    /// For spectra whose bins are `bin_hz` apart.
    pub(crate) fn new(bin_hz: f32) -> Self {
        let len = padded(step_of(BAND_HZ) as usize);
        let place = |step: usize| hz_at(step as f32).min(BAND_HZ) / bin_hz;
        let tap = |halves: usize| {
            let distance = (halves as f32).log2() * STEPS_PER_OCTAVE as f32;
            (distance.round() as usize, tooth_weight(halves))
        };
        let norm = |step| {
            let heard = |k: usize| tooth_weight(2 * k) * band_weight(k as f32 * hz_at(step as f32));
            (1..=HARMONICS)
                .map(|k| heard(k).powi(2))
                .sum::<f32>()
                .max(0.1)
                .sqrt()
                .recip()
        };
        Self {
            axis: LogAxis::new(&(0..len).map(place).collect::<Vec<_>>()),
            spectrum: vec![0.0; len + BLOCK],
            comb: std::array::from_fn(|i| tap(i + 1)),
            norms: (0..len + BLOCK).map(norm).collect(),
            steps: 0..0,
            curve: vec![0.0; len + BLOCK],
            gathered: None,
            weights: std::array::from_fn(|i| tooth_weight(i + 1)),
        }
    }

    pub(crate) fn set_range(&mut self, pitches_hz: RangeInclusive<f32>) {
        // Two steps more, so that a pitch at either end is still a peak.
        self.steps =
            step_of(*pitches_hz.start()) as usize - 2..step_of(*pitches_hz.end()) as usize + 4;
        self.gathered = None;
    }

    /// Gathers the fan's current spectrum, and returns the greatest salience.
    pub(crate) fn gather(&mut self, fan: &Fan) -> f32 {
        if let Some((_, greatest)) = self.gathered.filter(|last| last.0 == fan.serial()) {
            return greatest;
        }
        let greatest = self.gather_prominence(fan.prominence());
        self.gathered = Some((fan.serial(), greatest));
        greatest
    }

    /// Like [`gather`](Self::gather), for any spectrum of prominence.
    pub(super) fn gather_prominence(&mut self, prominence: &[f32]) -> f32 {
        self.gathered = None;
        let lowest = self.steps.start - STEPS_PER_OCTAVE;
        self.axis.resample(prominence, lowest, &mut self.spectrum);

        let (start, len) = (self.steps.start, self.steps.len());
        let curve = &mut self.curve[..len.next_multiple_of(BLOCK)];
        vectorized!(gather(
            &self.spectrum[start - STEPS_PER_OCTAVE..],
            &self.comb,
            &self.norms[start..],
            curve
        ));
        curve[len..].fill(f32::MIN);
        vectorized!(greatest(curve))
    }

    /// The first step of the last gathered curve, and the curve.
    pub(super) fn curve(&self) -> (usize, &[f32]) {
        (self.steps.start, &self.curve[..self.steps.len()])
    }

    /// The salience of one pitch alone, in a spectrum of `prominence`.
    pub(crate) fn of_pitch(&self, f0_hz: f32, prominence: &[f32], bin_hz: f32) -> f32 {
        let source = Source {
            samples: prominence,
            origin: 0,
            scale: bin_hz.recip(),
        };
        let teeth_hz: [f32; padded(TEETH)] =
            std::array::from_fn(|i| ((i + 1) as f32 * f0_hz / 2.0).min(BAND_HZ));
        let mut values = [0.0; padded(TEETH)];
        let in_band = padded(((2.0 * BAND_HZ / f0_hz) as usize).min(TEETH));
        vectorized!(four_point(
            Interpolator::Cubic,
            source,
            &teeth_hz[..in_band],
            &mut values
        ));
        vectorized!(dot(&values, &self.weights)) * self.norms[step_of(f0_hz) as usize]
    }

    /// The pitch and salience of each local maximum above `threshold`, in the last gathered curve.
    pub(crate) fn peaks(&self, threshold: f32) -> impl Iterator<Item = (f32, f32)> {
        let curve = &self.curve[..self.steps.len()];
        let mut mask = [0; MASK_WORDS];
        vectorized!(mark_peaks(
            &self.curve,
            curve.len() - 2,
            threshold,
            &mut mask
        ));
        let bits = |(word, mask): (usize, u16)| {
            std::iter::successors(Some(mask), |mask| Some(mask & mask.wrapping_sub(1)))
                .take_while(|&mask| mask != 0)
                .map(move |mask| word * LANES + mask.trailing_zeros() as usize)
        };
        mask.into_iter()
            .enumerate()
            .flat_map(bits)
            .filter_map(|index| {
                let &[below, at, above] = curve.get(index..)?.first_chunk()?;
                let step = (self.steps.start + index + 1) as f32;
                Some((hz_at(step + vertex(below, at, above)), at))
            })
    }
}

/// Parabolic interpolation: the peak's offset from the middle of three equally spaced values.
pub(crate) fn vertex(below: f32, at: f32, above: f32) -> f32 {
    let bend = 2.0 * at - below - above;
    if bend > 0.0 {
        (0.5 * (above - below) / bend).clamp(-1.0, 1.0)
    } else {
        0.0
    }
}

#[simd]
fn gather<S: Simd>(simd: S, spectrum: &[f32], comb: &[Tap], norms: &[f32], curve: &mut [f32]) {
    for (step, curve) in (0..).step_by(BLOCK).zip(curve.as_chunks_mut::<BLOCK>().0) {
        let mut sums = [splat(simd, 0.0); BLOCK / LANES];
        for &(distance, weight) in comb {
            // The spectrum is zero above the band.
            let Some(block) = spectrum.get(step + distance..step + distance + BLOCK) else {
                break;
            };
            for (index, sum) in sums.iter_mut().enumerate() {
                *sum = load(simd, block, index * LANES).mul_add(weight, *sum);
            }
        }
        for (start, sum) in (0..).step_by(LANES).zip(sums) {
            store(sum * load(simd, norms, step + start), curve, start);
        }
    }
}

/// Sets bit `n`, of the first `len`, if `curve[n + 1]` is a local maximum above `threshold`.
#[simd]
fn mark_peaks<S: Simd>(simd: S, curve: &[f32], len: usize, threshold: f32, mask: &mut [u16]) {
    for (start, word) in (0..len).step_by(LANES).zip(mask) {
        let [below, at, above] = [
            load(simd, curve, start),
            load(simd, curve, start + 1),
            load(simd, curve, start + 2),
        ];
        *word = (at.simd_gt(below.max(threshold)) & at.simd_ge(above)).to_bitmask() as u16;
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::simd::levels;

    #[test]
    fn vector_gathering_equals_the_plain_sum() {
        let salience = Salience::new(10.0);
        let mut spectrum: Vec<f32> = (0..900u16).map(|n| f32::from(n * 7 % 11)).collect();
        spectrum[900 - BLOCK..].fill(0.0);
        for level in levels() {
            let mut curve = [0.0; 640];
            dispatch!(level, simd => gather(simd, &spectrum, &salience.comb, &salience.norms, &mut curve));
            for (step, value) in curve.into_iter().enumerate() {
                let taps = salience.comb.iter();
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
