//! A spectral slice: the mean of some spectra, and the envelope through their harmonics.

use std::f32::consts::LN_10;
use std::ops::Range;

use super::Spectrum;

/// Without a pitch, the envelope goes through the highest level of each band this wide.
const NOISE_BAND_HZ: f32 = 250.0;
/// A formant is the envelope's highest point for this far to either side. Less would name the
/// ripple of a low voice's harmonics, and more would join the first two formants of an "o".
const FORMANT_REACH_HZ: f32 = 220.0;
/// The least prominence of a formant: how far the envelope falls on the way to a higher one.
const PROMINENCE_DB: f32 = 3.0;
/// Further under the highest point there is only noise.
const FORMANT_RANGE_DB: f32 = 50.0;

/// Levels by frequency. A full-scale sine reads 0 dB.
pub struct Slice {
    bin_hz: f32,
    levels_db: Vec<f32>,
    envelope_db: Vec<f32>,
}

impl Slice {
    /// The mean power of `spectra` up to `top_hz`. Each comes with its pitch, or 0 for none.
    pub fn mean(spectra: &[(&Spectrum, f32)], top_hz: f32) -> Option<Self> {
        let first = spectra.first()?.0;
        let len = (first.powers().len()).min((top_hz / first.bin_hz) as usize + 2);
        let (mut powers, mut envelope) = (vec![0.0; len], vec![0.0; len]);
        for &(spectrum, f0_hz) in spectra {
            (powers.iter_mut().zip(spectrum.powers())).for_each(|(sum, power)| *sum += power);
            add_envelope(&mut envelope, spectrum, f0_hz);
        }
        let mean_db = |sum: f32| 10.0 * (sum / spectra.len() as f32).log10();
        Some(Self {
            bin_hz: first.bin_hz,
            levels_db: powers.into_iter().map(mean_db).collect(),
            envelope_db: envelope.into_iter().map(mean_db).collect(),
        })
    }

    /// The frequency and the level of the highest bin in a band, or `None` beyond the top.
    pub fn peak_in(&self, band_hz: Range<f32>) -> Option<(f32, f32)> {
        let bins = self.bin_at(band_hz.start)..=self.bin_at(band_hz.end);
        let levels = bins.filter_map(|bin| Some((self.hz_of(bin), *self.levels_db.get(bin)?)));
        levels.max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The envelope's level, or `None` beyond the top.
    pub fn envelope_db(&self, hz: f32) -> Option<f32> {
        let bin = hz / self.bin_hz;
        let pair = self.envelope_db.get(bin as usize..bin as usize + 2)?;
        Some(pair[0] + (pair[1] - pair[0]) * bin.fract())
    }

    /// The frequencies of the envelope's clear peaks, rising.
    pub fn formants_hz(&self) -> Vec<f32> {
        let (envelope, reach) = (&self.envelope_db, self.bin_at(FORMANT_REACH_HZ));
        let floor_db = envelope.iter().copied().fold(f32::MIN, f32::max) - FORMANT_RANGE_DB;
        let is_formant = |&bin: &usize| {
            let (level_db, below, above) = (envelope[bin], &envelope[..bin], &envelope[bin + 1..]);
            level_db > floor_db
                && stands_out(level_db, below.iter().rev(), reach)
                && stands_out(level_db, above.iter(), reach)
        };
        let bins = (0..envelope.len()).filter(is_formant);
        bins.map(|bin| self.hz_of(bin)).collect()
    }

    fn bin_at(&self, hz: f32) -> usize {
        (hz / self.bin_hz).round() as usize
    }

    fn hz_of(&self, bin: usize) -> f32 {
        bin as f32 * self.bin_hz
    }
}

/// Whether the levels to one side of a peak fall away, and stay under it for `reach` bins.
fn stands_out<'a>(peak_db: f32, side: impl Iterator<Item = &'a f32> + Clone, reach: usize) -> bool {
    let mut lower = side.clone().take_while(|&&level_db| level_db < peak_db);
    side.take(reach).all(|&level_db| level_db < peak_db)
        && lower.any(|&level_db| level_db < peak_db - PROMINENCE_DB)
}

/// Adds the power of a Catmull-Rom spline through the harmonics' levels. Unlike straight lines, it
/// can peak between two harmonics, as a formant does.
fn add_envelope(sums: &mut [f32], spectrum: &Spectrum, f0_hz: f32) {
    let spacing_hz = if f0_hz > 0.0 { f0_hz } else { NOISE_BAND_HZ };
    let per_bin = spectrum.bin_hz / spacing_hz;
    let numbers = (1..=(sums.len() as f32 * per_bin) as usize + 2).map(|number| number as f32);
    let band_hz = |number: f32| (number - 0.5) * spacing_hz..(number + 0.5) * spacing_hz;
    let peaks_db = Vec::from_iter(numbers.map_while(|number| spectrum.peak_in(band_hz(number))));
    let Some(last) = peaks_db.len().checked_sub(1) else {
        return;
    };
    for (bin, sum) in sums.iter_mut().enumerate() {
        let place = (bin as f32 * per_bin - 1.0).clamp(0.0, last as f32);
        let (index, t) = (place as usize, place - (place as usize) as f32);
        let [a, b, c, d] =
            [index.saturating_sub(1), index, index + 1, index + 2].map(|at| peaks_db[at.min(last)]);
        let cubic = 2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a);
        let level_db = b + 0.5 * t * (c - a + t * cubic);
        *sum += (level_db * LN_10 / 10.0).exp();
    }
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use fanwarp_dsp::transform::{Interpolator, Oversampling, Warp};

    use super::*;
    use crate::spectrogram::Analyzer;

    const RATE_HZ: u32 = 16_000;
    const FORMANTS_HZ: [f32; 3] = [700.0, 1250.0, 2600.0];

    /// A source that falls by 6 dB an octave, through three resonators 100 Hz wide.
    fn vowel(hz: f32) -> f32 {
        let resonance = |at: f32| at * at / (at * at - hz * hz).hypot(100.0 * hz);
        FORMANTS_HZ.map(resonance).iter().product::<f32>() * 5.0 / hz
    }

    fn spectrum(f0_hz: f32, amplitude_at: impl Fn(f32) -> f32) -> Spectrum {
        let mut analyzer = Analyzer::new(RATE_HZ, Interpolator::Linear, Oversampling::X1);
        let sample = |n: usize| {
            let harmonics_hz = (1..(4000.0 / f0_hz) as u16).map(|k| f32::from(k) * f0_hz);
            let wave = |hz: f32| amplitude_at(hz) * (TAU * hz * n as f32 / RATE_HZ as f32).sin();
            harmonics_hz.map(wave).sum()
        };
        let frame = Vec::from_iter((0..analyzer.frame_len()).map(sample));
        analyzer.spectrum(&frame, Warp::NONE)
    }

    #[test]
    fn a_peak_has_its_level_wherever_it_lies_between_bins() {
        for f0_hz in [400.0, 403.0, 406.25] {
            let level_db = spectrum(f0_hz, |_| 0.1).peak_in(300.0..500.0).unwrap();
            assert!((level_db + 20.0).abs() <= 0.3, "{f0_hz}: {level_db}");
        }
    }

    #[test]
    fn the_envelope_passes_through_the_harmonics_and_peaks_near_each_formant() {
        // From about 220 Hz on, no harmonic of this vowel rises at the second formant.
        for f0_hz in [98.0, 131.0, 175.0, 208.0] {
            let slice = Slice::mean(&[(&spectrum(f0_hz, vowel), f0_hz)], 3500.0).unwrap();
            for hz in [3.0 * f0_hz, 10.0 * f0_hz] {
                let error_db = slice.envelope_db(hz).unwrap() - 20.0 * vowel(hz).log10();
                assert!(error_db.abs() < 0.5, "{hz}: {error_db}");
            }
            let found_hz = slice.formants_hz();
            let is_near = |(found, hz): (&f32, f32)| (found - hz).abs() < f0_hz / 2.0;
            assert!(
                found_hz.len() == 3 && found_hz.iter().zip(FORMANTS_HZ).all(is_near),
                "{f0_hz}: {found_hz:?}"
            );
        }
    }

    #[test]
    fn the_mean_is_one_of_powers() {
        let [loud, silent] = [0.1, 0.0].map(|amplitude| spectrum(400.0, |_| amplitude));
        let slice = Slice::mean(&[(&loud, 400.0), (&silent, 0.0)], 1000.0).unwrap();
        let (hz, level_db) = slice.peak_in(300.0..500.0).unwrap();
        assert!((hz - 400.0).abs() <= loud.bin_hz / 2.0);
        assert!((level_db - loud.level_db(hz).unwrap() + 3.01).abs() < 0.01);
        assert!(slice.peak_in(2000.0..3000.0).is_none());
    }
}
