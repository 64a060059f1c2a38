//! One frame's spectrum at any pitch rate.

use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use crate::simd::{LANES, Vector, dot, fast_ln, greatest, load, padded, store, vectorized};
use crate::timing::{TICKS_PER_S, seconds};
use crate::transform::fir::correlate;
use crate::transform::interpolate::Source;
use crate::transform::sinc::{self, SincTable};
use crate::transform::warp::source_positions;
use crate::transform::{Warp, hann};

/// The top of the band that is searched.
pub(crate) const BAND_HZ: f32 = 5000.0;
/// The envelope is the mean log-power over this width, which holds a few harmonics of a voice.
const ENVELOPE_WIDTH_HZ: f32 = 750.0;
/// Whitening stops 55 dB under the strongest peak, or it would raise window leakage to a signal.
const FLOOR: f32 = 3e-6;
/// A frame that varies less than this against its offset holds only rounding errors.
const LEAST_VARIATION: f32 = 1e-4;
const MARGIN: usize = 2 * sinc::REACH;

/// The fan-chirp spectra of one frame on the analysis clock. The frame is scaled to unit power, so
/// nothing that follows depends on the input's level.
pub(crate) struct Fan {
    window: Vec<f32>,
    /// The windowed frame, between silent margins.
    frame: Vec<f32>,
    level_db: f32,
    fft: Arc<dyn RealToComplex<f32>>,
    table: &'static SincTable,
    positions: Vec<f32>,
    warped: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
    /// The rate that the spectra below were taken at.
    rate_per_s: Option<f32>,
    power: Vec<f32>,
    log_power: Vec<f32>,
    contrast: Vec<f32>,
    /// From the frame's first spectrum, so that all rates are compared alike.
    floor: f32,
    envelope: Vec<f32>,
    smoother: Vec<f32>,
}

impl Fan {
    pub(crate) fn new(window_ticks: usize) -> Self {
        let fft_len = Self::fft_len(window_ticks);
        let fft = RealFftPlanner::new().plan_fft_forward(fft_len);
        let bins_in = |hz: f32| padded((hz * fft_len as f32 / TICKS_PER_S as f32) as usize);
        let bins = bins_in(BAND_HZ);
        let smoother = hann(bins_in(ENVELOPE_WIDTH_HZ));
        let scale = 2.0 / smoother.len() as f32;
        Self {
            window: hann(window_ticks),
            frame: vec![0.0; window_ticks + 2 * MARGIN],
            level_db: 0.0,
            table: SincTable::wide(),
            positions: vec![0.0; window_ticks],
            warped: fft.make_input_vec(),
            spectrum: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            rate_per_s: None,
            power: vec![0.0; bins],
            log_power: vec![0.0; bins],
            contrast: vec![0.0; bins],
            floor: 0.0,
            envelope: vec![0.0; bins],
            smoother: smoother.iter().map(|tap| tap * scale).collect(),
            fft,
        }
    }

    pub(crate) fn fft_len(window_ticks: usize) -> usize {
        (2 * window_ticks).next_power_of_two()
    }

    /// Takes a new frame, as long as the window. Returns whether it holds any sound.
    pub(crate) fn load(&mut self, samples: &[f32]) -> bool {
        let len = self.window.len() as f32;
        let offset = vectorized!(dot(&self.window, samples)) * 2.0 / len;
        let frame = &mut self.frame[MARGIN..][..self.window.len()];
        for ((out, sample), weight) in frame.iter_mut().zip(samples).zip(&self.window) {
            *out = (sample - offset) * weight;
        }
        let rms = (vectorized!(dot(frame, frame)) / len).sqrt();
        if rms <= (LEAST_VARIATION * offset.abs()).max(1e-12) {
            return false;
        }
        let scale = rms.recip();
        frame.iter_mut().for_each(|sample| *sample *= scale);
        (self.level_db, self.rate_per_s) = (20.0 * rms.log10(), None);
        true
    }

    /// Takes the spectra of the frame warped at this rate.
    pub(crate) fn transform(&mut self, rate_per_s: f32) {
        if self.rate_per_s == Some(rate_per_s) {
            return;
        }
        self.warp(rate_per_s);
        let done =
            self.fft
                .process_with_scratch(&mut self.warped, &mut self.spectrum, &mut self.scratch);
        debug_assert!(done.is_ok());
        vectorized!(power(&self.spectrum, &mut self.power));
        if self.rate_per_s.is_none() {
            self.measure_envelope();
        }
        vectorized!(whiten(
            &self.power,
            self.floor,
            &self.envelope,
            &mut self.log_power,
            &mut self.contrast
        ));
        self.rate_per_s = Some(rate_per_s);
    }

    fn warp(&mut self, rate_per_s: f32) {
        let half = self.window.len() / 2;
        let reach = half as f32;
        let warp = Warp::new(rate_per_s, 0.0)
            .clamped(seconds(half))
            .in_samples(TICKS_PER_S as f32);
        vectorized!(source_positions(
            warp,
            warp.phi(-reach) as isize,
            1.0,
            (-reach, reach),
            &mut self.positions
        ));
        let source = Source {
            samples: &self.frame,
            origin: MARGIN + half,
            scale: 1.0,
        };
        vectorized!(sinc::interpolate(
            self.table,
            source,
            &self.positions,
            &mut self.warped
        ));
        self.warped[2 * half..].fill(0.0);
    }

    fn measure_envelope(&mut self) {
        self.floor = FLOOR * vectorized!(greatest(&self.power)).max(1.0);
        vectorized!(whiten(
            &self.power,
            self.floor,
            &self.envelope,
            &mut self.log_power,
            &mut self.contrast
        ));
        // The band, mirrored at both ends.
        let (bins, reach) = (self.power.len(), self.smoother.len() / 2);
        let extended = &mut self.warped;
        extended[reach..reach + bins].copy_from_slice(&self.log_power);
        for i in 0..reach {
            extended[i] = self.log_power[reach - i];
            extended[reach + bins + i] = self.log_power[bins - 1 - i];
        }
        vectorized!(correlate(
            extended,
            self.smoother.as_chunks().0,
            &mut self.envelope
        ));
    }

    /// The windowed frame before any warp, at unit power.
    pub(crate) fn frame(&self) -> &[f32] {
        &self.frame[MARGIN..][..self.window.len()]
    }

    /// The level that the frame had.
    pub(crate) fn level_db(&self) -> f32 {
        self.level_db
    }

    pub(crate) fn bin_hz(&self) -> f32 {
        TICKS_PER_S as f32 / self.warped.len() as f32
    }

    /// The bins in the band, at the last rate. Their phases refer to the warped frame's start.
    pub(crate) fn spectrum(&self) -> &[Complex32] {
        &self.spectrum[..self.power.len()]
    }

    /// Their power.
    pub(crate) fn power(&self) -> &[f32] {
        &self.power
    }

    /// Its natural logarithm, above a floor.
    pub(crate) fn log_power(&self) -> &[f32] {
        &self.log_power
    }

    /// How far that stands above its envelope, or zero: the whitened log-spectrum.
    pub(crate) fn contrast(&self) -> &[f32] {
        &self.contrast
    }
}

#[simd]
fn power<S: Simd>(_: S, spectrum: &[Complex32], power: &mut [f32]) {
    for (out, bin) in power.iter_mut().zip(spectrum) {
        *out = bin.norm_sqr();
    }
}

#[simd]
fn whiten<S: Simd>(
    simd: S,
    power: &[f32],
    floor: f32,
    envelope: &[f32],
    log_power: &mut [f32],
    contrast: &mut [f32],
) {
    for bin in (0..power.len()).step_by(LANES) {
        let log: Vector<S> = fast_ln(load(simd, power, bin) + floor);
        store(log, log_power, bin);
        store((log - load(simd, envelope, bin)).max(0.0), contrast, bin);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chirp_is_one_line_at_its_own_rate() {
        let warp = Warp::new(6.0, 0.0);
        let chirp: Vec<f32> = (-256..256)
            .map(|n| (std::f64::consts::TAU * 3000.0 * warp.phi(f64::from(n) / 12e3)).cos() as f32)
            .collect();
        let mut fan = Fan::new(512);
        assert!(fan.load(&chirp));
        fan.transform(6.0);
        // A Hann window at unit power: the line is (512/4)² over a mean square of 3/16.
        let line = 128.0 * 128.0 * 16.0 / 3.0f32;
        assert!((fan.log_power()[256] - line.ln()).abs() < 0.01);
        fan.transform(0.0);
        assert!(fan.power()[256] < line / 5.0);
    }
}
