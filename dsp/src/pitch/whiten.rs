//! Spectral whitening, so that peaks count by their height over the envelope and not by the timbre.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use realfft::num_complex::Complex32;

use crate::simd::{
    LANES, Vector, count_from, fast_ln, greatest, load, padded, splat, store, sum_each, vectorized,
};
use crate::transform::hann;

/// The top of the search band: above the highest pitch, and below the decimator's transition band.
pub(crate) const BAND_HZ: f32 = 5000.0;
/// The band is tapered from here. With a hard edge, a wrong rate would score by smearing in a
/// harmonic from above it.
const FADE_HZ: f32 = 2500.0;
/// The envelope is the mean log-power over this width, which holds a few harmonics of a voice.
const ENVELOPE_WIDTH_HZ: f32 = 750.0;
/// The envelope is smooth, so it is computed at this many points in that width and interpolated.
const ENVELOPE_POINTS: usize = 16;
/// The floor, 55 dB under the strongest peak, keeps whitening from amplifying window leakage.
const FLOOR: f32 = 3e-6;
/// Prominence grows as the square of the contrast up to this, so that a few clear harmonics
/// outweigh many peaks of noise.
const CLEAR_CONTRAST: f32 = 4.0;

/// How much a frequency counts in the search.
pub(super) fn band_weight(hz: f32) -> f32 {
    ((BAND_HZ - hz) / (BAND_HZ - FADE_HZ)).clamp(0.0, 1.0)
}

/// One spectrum at each stage of whitening. All but `bins` stop at `BAND_HZ`.
pub(super) struct Spectra {
    pub(super) bins: Vec<Complex32>,
    pub(super) power: Vec<f32>,
    pub(super) log_power: Vec<f32>,
    pub(super) contrast: Vec<f32>,
    pub(super) prominence: Vec<f32>,
}

impl Spectra {
    pub(super) fn measure_power(&mut self) {
        vectorized!(power(&self.bins, &mut self.power));
    }
}

/// Which envelope a spectrum is whitened by.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Envelope {
    Own,
    /// Reuses the last measured envelope. This is faster, but valid only at a nearby rate: a
    /// distant one would score by smearing into the gaps between partials.
    Last,
}

pub(super) struct Whitener {
    band: Vec<f32>,
    floor: f32,
    envelope: Vec<f32>,
    /// The envelope at every few bins.
    coarse: Vec<f32>,
    smoother: Vec<f32>,
    /// The log-power, mirrored at both ends.
    extended: Vec<f32>,
}

impl Whitener {
    pub(super) fn new(bin_hz: f32) -> Self {
        let [bins, width] = [BAND_HZ, ENVELOPE_WIDTH_HZ].map(|hz| padded((hz / bin_hz) as usize));
        let stride = width / ENVELOPE_POINTS;
        let coarse_len = padded(bins.div_ceil(stride) + 1);
        Self {
            band: (0..bins)
                .map(|bin| band_weight(bin as f32 * bin_hz))
                .collect(),
            floor: 0.0,
            envelope: vec![0.0; bins + LANES],
            coarse: vec![0.0; coarse_len],
            smoother: hann(width)
                .iter()
                .map(|tap| tap * 2.0 / width as f32)
                .collect(),
            extended: vec![0.0; coarse_len * stride + width],
        }
    }

    pub(super) fn make_spectra(&self, all_bins: usize) -> Spectra {
        let band = || vec![0.0; self.band.len()];
        Spectra {
            bins: vec![Complex32::ZERO; all_bins],
            power: band(),
            log_power: band(),
            contrast: band(),
            prominence: band(),
        }
    }

    /// Fills the rest of `spectra` from its power.
    pub(super) fn run(&mut self, spectra: &mut Spectra, envelope: Envelope) {
        if envelope == Envelope::Own {
            self.floor = FLOOR * vectorized!(greatest(&spectra.power)).max(1.0);
        }
        vectorized!(logarithm(
            &spectra.power,
            self.floor,
            &mut spectra.log_power
        ));
        if envelope == Envelope::Own {
            self.measure_envelope(&spectra.log_power);
        }
        vectorized!(whiten(self, spectra));
    }

    fn measure_envelope(&mut self, log_power: &[f32]) {
        let (bins, reach) = (log_power.len(), self.smoother.len() / 2);
        self.extended[reach..reach + bins].copy_from_slice(log_power);
        for i in 0..reach {
            self.extended[i] = log_power[reach - i];
            self.extended[reach + bins + i] = log_power[bins - 1 - i];
        }
        let stride = self.smoother.len() / ENVELOPE_POINTS;
        vectorized!(smooth(
            &self.extended,
            &self.smoother,
            stride,
            &mut self.coarse
        ));
        vectorized!(join(&self.coarse, stride, &mut self.envelope));
    }
}

/// `out[n]` is the dot product of `taps` with `input[n * stride..]`.
#[simd]
fn smooth<S: Simd>(simd: S, input: &[f32], taps: &[f32], stride: usize, out: &mut [f32]) {
    for (block, out) in out.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        sum_each(
            #[inline(always)]
            |lane| {
                let input = &input[(block * LANES + lane) * stride..][..taps.len()];
                let mut sum = splat(simd, 0.0);
                for (taps, input) in taps.as_chunks().0.iter().zip(input.as_chunks().0) {
                    sum = Vector::load_array_ref(simd, taps)
                        .mul_add(Vector::load_array_ref(simd, input), sum);
                }
                sum
            },
        )
        .store_array(out);
    }
}

/// Joins `points` that are `stride` apart by straight lines. The last vector of `out` is spare.
#[simd]
fn join<S: Simd>(simd: S, points: &[f32], stride: usize, out: &mut [f32]) {
    let ramp = count_from(simd, 0.0) * (stride as f32).recip();
    // Each line is a whole vector long, and the next overwrites its excess.
    let starts = (0..out.len() - LANES).step_by(stride);
    for (start, &[from, to]) in starts.zip(points.array_windows()) {
        store(ramp.mul_add(to - from, from), out, start);
    }
}

#[simd]
fn power<S: Simd>(_: S, spectrum: &[Complex32], power: &mut [f32]) {
    for (out, bin) in power.iter_mut().zip(spectrum) {
        *out = bin.norm_sqr();
    }
}

#[simd]
fn logarithm<S: Simd>(simd: S, power: &[f32], floor: f32, log_power: &mut [f32]) {
    for bin in (0..power.len()).step_by(LANES) {
        store(fast_ln(load(simd, power, bin) + floor), log_power, bin);
    }
}

#[simd]
fn whiten<S: Simd>(simd: S, whitener: &Whitener, spectra: &mut Spectra) {
    for bin in (0..whitener.band.len()).step_by(LANES) {
        let contrast: Vector<S> =
            (load(simd, &spectra.log_power, bin) - load(simd, &whitener.envelope, bin)).max(0.0);
        let clearness = (contrast.min(CLEAR_CONTRAST) + 0.5) * (CLEAR_CONTRAST - 0.5).recip();
        let prominence = contrast * clearness * load(simd, &whitener.band, bin);
        store(contrast, &mut spectra.contrast, bin);
        store(prominence, &mut spectra.prominence, bin);
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::simd::levels;

    #[test]
    fn the_envelope_of_a_slope_is_that_slope() {
        for bin_hz in [12e3 / 1024.0, 12e3 / 2048.0] {
            let mut whitener = Whitener::new(bin_hz);
            let (bins, reach) = (whitener.band.len(), whitener.smoother.len() / 2);
            let slope: Vec<f32> = (0..bins).map(|bin| 0.01 * bin as f32).collect();
            whitener.measure_envelope(&slope);
            for (found, wanted) in whitener
                .envelope
                .iter()
                .zip(&slope[..bins - reach])
                .skip(reach)
            {
                assert!((found - wanted).abs() < 1e-3, "{found} for {wanted}");
            }
        }
    }

    #[test]
    fn a_peak_stands_as_far_over_a_flat_spectrum_as_plain_arithmetic_says() {
        let mut whitener = Whitener::new(10.0);
        let mut spectra = whitener.make_spectra(601);
        spectra.bins.fill(Complex32::new(3.0, 4.0));
        spectra.measure_power();
        whitener.run(&mut spectra, Envelope::Own);
        spectra.bins[100] *= 3.0;
        for level in levels() {
            dispatch!(level, simd => {
                power(simd, &spectra.bins, &mut spectra.power);
                logarithm(simd, &spectra.power, 0.0, &mut spectra.log_power);
                whiten(simd, &whitener, &mut spectra);
            });
            for (bin, contrast) in spectra.contrast.iter().enumerate() {
                let plain = if bin == 100 { 9f32.ln() } else { 0.0 };
                assert!((contrast - plain).abs() < 2e-3, "bin {bin}");
            }
        }
    }
}
