//! Master and Liu's test signal: one complex chirp in noise, under a Hann window.

use std::f64::consts::TAU;
use std::sync::Arc;

use fanwarp_dsp::papers::{PeakChirp, Sweeps};
use rustfft::num_complex::{Complex32, Complex64};
use rustfft::{Fft, FftPlanner};

use crate::stats::normal;

/// The paper's `N`.
pub(crate) const WINDOW_LEN: usize = 201;
/// The paper's `K`.
const FFT_LEN: usize = 1024;

/// Makes chirps and measures them.
pub(crate) struct ChirpBench {
    pub(crate) rng: fastrand::Rng,
    fft: Arc<dyn Fft<f32>>,
    peak: PeakChirp,
}

impl ChirpBench {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            rng: fastrand::Rng::with_seed(seed),
            fft: FftPlanner::new().plan_fft_forward(FFT_LEN),
            peak: PeakChirp::new(FFT_LEN as f32 / WINDOW_LEN as f32),
        }
    }

    /// The estimates for a chirp of unit amplitude that lies `offset_bins` from a bin.
    pub(crate) fn measure(&mut self, sweep: f64, offset_bins: f64, snr_db: f64) -> Option<Sweeps> {
        let deviation = noise_variance(snr_db).sqrt();
        let mut buffer = vec![Complex32::ZERO; FFT_LEN];
        for (index, out) in buffer[..WINDOW_LEN].iter_mut().enumerate() {
            let n = index as f64 - (WINDOW_LEN / 2) as f64;
            let t = n / WINDOW_LEN as f64;
            let chirp = Complex64::cis(sweep * t * t + TAU * offset_bins * n / FFT_LEN as f64);
            let noise = Complex64::new(normal(&mut self.rng), normal(&mut self.rng));
            let sample = (chirp + noise * deviation) * (0.5 + 0.5 * (TAU * t).cos());
            *out = Complex32::new(sample.re as f32, sample.im as f32);
        }
        buffer.rotate_left(WINDOW_LEN / 2);
        self.fft.process(&mut buffer);
        buffer.rotate_right(FFT_LEN / 2);
        self.peak.measure(&buffer, FFT_LEN / 2)
    }
}

/// The least variance of an unbiased estimate of the sweep, from Master and Liu (21).
pub(crate) fn cramer_rao_bound(snr_db: f64) -> f64 {
    let n = WINDOW_LEN as f64;
    let information =
        (n.powi(5) / 80.0 - n.powi(3) / 24.0 + 7.0 * n / 240.0) / noise_variance(snr_db);
    n.powi(4) / information
}

/// Of the real part, and of the imaginary part.
fn noise_variance(snr_db: f64) -> f64 {
    0.5 * 10f64.powf(-snr_db / 10.0)
}
