//! The fan-chirp transform: one frame's spectrum at any pitch rate.

use realfft::num_complex::Complex32;
use rustfft::FftPlanner;

pub(crate) use super::whiten::BAND_HZ;
use super::whiten::{Envelope, Spectra, Whitener};
use crate::simd::{dot, vectorized};
use crate::timing::{TICKS_PER_S, seconds};
use crate::transform::interpolate::Source;
use crate::transform::real_fft::RealFft;
use crate::transform::sinc::{self, SincTable};
use crate::transform::warp::source_positions;
use crate::transform::{Warp, hann};

/// A frame whose RMS is under this fraction of its DC offset holds only rounding errors.
const MIN_VARIATION: f32 = 1e-4;
/// Two rates are equivalent if their difference smears a partial by less than this, a quarter of
/// its main lobe.
const SMEAR_BINS_PER_KHZ: f32 = 1.0;
const MARGIN: usize = 2 * sinc::REACH;

/// The fan-chirp spectra of one frame on the analysis clock. The frame is scaled to unit power, so
/// nothing that follows depends on the input's level.
pub(crate) struct Fan {
    window: Vec<f32>,
    /// The windowed frame, between silent margins.
    frame: Vec<f32>,
    rms: f32,
    fft: RealFft,
    table: &'static SincTable,
    positions: Vec<f32>,
    warped: Vec<f32>,
    scratch: Vec<Complex32>,
    whitener: Whitener,
    /// The rate of `spectra`, and a number that changes whenever they do.
    rate_per_s: Option<f32>,
    serial: u64,
    spectra: Spectra,
    probed: Spectra,
}

impl Fan {
    pub(crate) fn new(window_ticks: usize) -> Self {
        let fft_len = Self::fft_len(window_ticks);
        let fft = RealFft::new(&mut FftPlanner::new(), fft_len);
        let whitener = Whitener::new(TICKS_PER_S as f32 / fft_len as f32);
        Self {
            window: hann(window_ticks),
            frame: vec![0.0; window_ticks + 2 * MARGIN],
            rms: 1.0,
            table: SincTable::wide(),
            positions: vec![0.0; window_ticks],
            warped: vec![0.0; fft_len],
            scratch: vec![Complex32::ZERO; fft.scratch_len()],
            rate_per_s: None,
            serial: 0,
            spectra: whitener.make_spectra(fft_len / 2 + 1),
            probed: whitener.make_spectra(fft_len / 2 + 1),
            whitener,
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
        if rms <= (MIN_VARIATION * offset.abs()).max(1e-12) {
            return false;
        }
        let scale = rms.recip();
        frame.iter_mut().for_each(|sample| *sample *= scale);
        (self.rms, self.rate_per_s) = (rms, None);
        true
    }

    /// Takes the spectra of the frame warped at this rate.
    pub(crate) fn transform(&mut self, rate_per_s: f32) {
        if self.rate_per_s != Some(rate_per_s) {
            self.take_spectrum(rate_per_s);
            self.whitener.run(&mut self.probed, Envelope::Own);
            std::mem::swap(&mut self.spectra, &mut self.probed);
            (self.rate_per_s, self.serial) = (Some(rate_per_s), self.serial.wrapping_add(1));
        }
    }

    /// Like [`transform`](Self::transform), but keeps the current spectra if their rate is
    /// equivalent.
    pub(crate) fn transform_near(&mut self, rate_per_s: f32) {
        let smear_bins =
            |other: f32| (other - rate_per_s).abs() * seconds(self.window.len()).powi(2) * 1000.0;
        if self
            .rate_per_s
            .is_none_or(|last| smear_bins(last) > SMEAR_BINS_PER_KHZ)
        {
            self.transform(rate_per_s);
        }
    }

    /// The prominence at a rate near the current one, without replacing the current spectra.
    pub(crate) fn probe(&mut self, rate_per_s: f32) -> &[f32] {
        self.take_spectrum(rate_per_s);
        self.whitener.run(&mut self.probed, Envelope::Last);
        &self.probed.prominence
    }

    /// The power spectrum at any rate, without replacing the current spectra.
    pub(crate) fn probe_power(&mut self, rate_per_s: f32) -> &[f32] {
        self.take_spectrum(rate_per_s);
        &self.probed.power
    }

    fn take_spectrum(&mut self, rate_per_s: f32) {
        self.warp(rate_per_s);
        (self.fft).process(&self.warped, &mut self.probed.bins, &mut self.scratch);
        self.probed.measure_power();
    }

    fn warp(&mut self, rate_per_s: f32) {
        let half = self.window.len() / 2;
        if rate_per_s == 0.0 {
            self.warped[..2 * half].copy_from_slice(&self.frame[MARGIN..][..2 * half]);
            return;
        }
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
    }

    /// The windowed frame before any warp, at unit power.
    pub(crate) fn frame(&self) -> &[f32] {
        &self.frame[MARGIN..][..self.window.len()]
    }

    /// The frame's level before normalisation.
    pub(crate) fn rms(&self) -> f32 {
        self.rms
    }

    pub(crate) fn level_db(&self) -> f32 {
        20.0 * self.rms.log10()
    }

    pub(crate) fn bin_hz(&self) -> f32 {
        TICKS_PER_S as f32 / self.warped.len() as f32
    }

    pub(crate) fn serial(&self) -> u64 {
        self.serial
    }

    /// The bins in the band, at the last rate. Their phases refer to the warped frame's start.
    pub(crate) fn spectrum(&self) -> &[Complex32] {
        &self.spectra.bins[..self.spectra.power.len()]
    }

    /// The power spectrum in the band.
    pub(crate) fn power(&self) -> &[f32] {
        &self.spectra.power
    }

    /// The natural logarithm of the power, with a floor.
    pub(crate) fn log_power(&self) -> &[f32] {
        &self.spectra.log_power
    }

    /// The whitened log-spectrum: the log-power over its envelope, clipped at zero.
    pub(crate) fn contrast(&self) -> &[f32] {
        &self.spectra.contrast
    }

    /// What each bin adds to the salience of a pitch that has a harmonic there.
    pub(crate) fn prominence(&self) -> &[f32] {
        &self.spectra.prominence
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
        // With a Hann window at unit power, the peak is (512/4)² over a mean square of 3/16.
        let line = 128.0 * 128.0 * 16.0 / 3.0f32;
        assert!((fan.log_power()[256] - line.ln()).abs() < 0.01);
        fan.transform(0.0);
        assert!(fan.power()[256] < line / 5.0);
    }
}
