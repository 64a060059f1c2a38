//! From a frame of audio to the levels of one spectrogram column.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::LazyLock;

use fanwarp_dsp::transform::{Complex32, HarmonicTransform, Interpolator, Oversampling, Warp};

/// Nothing above hearing is kept, so a column's size does not grow with the sample rate.
const HIGHEST_HZ: f64 = 20_000.0;
/// Levels are stored as bytes, counted up from this floor.
const FLOOR_DB: f32 = -127.5;
const STEP_DB: f32 = 0.5;

/// The level of each frequency at one instant. A full-scale sine reads 0 dB.
#[derive(Clone, Debug)]
pub struct Spectrum {
    pub(super) bin_hz: f32,
    steps: Box<[u8]>,
}

impl Spectrum {
    /// The level at a frequency, or `None` beyond the spectrum's ends.
    pub fn level_db(&self, hz: f32) -> Option<f32> {
        let bin = hz / self.bin_hz;
        self.peak_db(bin, bin)
    }

    /// The highest level in a band, or `None` beyond the spectrum's ends. A peak that lies between
    /// two bins is found by parabolic interpolation.
    pub fn peak_in(&self, band_hz: Range<f32>) -> Option<f32> {
        let [low, high] =
            [band_hz.start, band_hz.end].map(|hz| (hz / self.bin_hz).round() as usize);
        let bin =
            (low.max(1)..=high.min(self.steps.len() - 2)).max_by_key(|&bin| self.steps[bin])?;
        let [left, top, right] = [bin - 1, bin, bin + 1].map(|bin| f32::from(self.steps[bin]));
        let is_peak = top >= left.max(right) && top > left.min(right);
        let rise = (right - left).powi(2) / (8.0 * (2.0 * top - left - right));
        Some(FLOOR_DB + STEP_DB * if is_peak { top + rise } else { top })
    }

    /// The power of each bin.
    pub(super) fn powers(&self) -> impl ExactSizeIterator<Item = f32> {
        static POWERS: LazyLock<[f32; 256]> = LazyLock::new(|| {
            std::array::from_fn(|step| 10_f32.powf((FLOOR_DB + STEP_DB * step as f32) / 10.0))
        });
        let powers = &*POWERS;
        self.steps.iter().map(|&step| powers[usize::from(step)])
    }

    /// The highest level between two fractional bins, so that no thin line falls between rows.
    pub(super) fn peak_db(&self, low_bin: f32, high_bin: f32) -> Option<f32> {
        let middle = 0.5 * (low_bin + high_bin);
        let below = middle as usize;
        let pair = self.steps.get(below..below.checked_add(2)?)?;
        let (left, right) = (f32::from(pair[0]), f32::from(pair[1]));
        let between = left + (right - left) * (middle - below as f32);
        let inside = self.steps.get(low_bin as usize + 1..=high_bin as usize);
        let peak = inside.and_then(|steps| steps.iter().max()).unwrap_or(&0);
        Some(FLOOR_DB + STEP_DB * between.max(f32::from(*peak)))
    }
}

/// The energies of a frame and of what the forward and inverse transform changed in it.
#[derive(Clone, Copy, Debug, Default)]
pub struct RoundTrip {
    /// The windowed frame's energy.
    pub signal: f32,
    /// The energy of the difference.
    pub error: f32,
}

/// Computes spectra with the engine's own transform.
pub struct Analyzer {
    transform: HarmonicTransform,
    quality: (Interpolator, Oversampling),
    window: Vec<f32>,
    windowed: Vec<f32>,
    bins: Vec<Complex32>,
}

impl Analyzer {
    /// Long enough to part a low voice's harmonics, short enough for one warp to hold throughout.
    pub const WINDOW_S: f64 = 0.08;

    /// An analyzer that warps with the given interpolator and oversampling.
    pub fn new(
        sample_rate_hz: u32,
        interpolator: Interpolator,
        oversampling: Oversampling,
    ) -> Self {
        let frame_len = 2 * (0.5 * Self::WINDOW_S * f64::from(sample_rate_hz)).round() as usize;
        let transform = HarmonicTransform::new(f64::from(sample_rate_hz), frame_len);
        Self {
            quality: (interpolator, oversampling),
            window: blackman(frame_len),
            windowed: vec![0.0; frame_len],
            bins: Vec::new(),
            transform,
        }
    }

    /// Changes the interpolator and oversampling of later spectra.
    pub fn set_quality(&mut self, interpolator: Interpolator, oversampling: Oversampling) {
        self.quality = (interpolator, oversampling);
    }

    /// The samples in a frame. Its spectrum describes the sample at `frame_len() / 2`.
    pub fn frame_len(&self) -> usize {
        self.window.len()
    }

    /// The spectrum of `frame` on a warped time axis. `Warp::NONE` gives the Fourier spectrum.
    pub fn spectrum(&mut self, frame: &[f32], warp: Warp) -> Spectrum {
        self.forward(frame, warp);
        let bin_hz = self.transform.bin_hz();
        let audible = self.bins.iter().take((HIGHEST_HZ / bin_hz) as usize + 2);
        let step =
            |bin: &Complex32| ((10.0 * bin.norm_sqr().log10() - FLOOR_DB) / STEP_DB + 0.5) as u8;
        Spectrum {
            bin_hz: bin_hz as f32,
            steps: audible.map(step).collect(),
        }
    }

    /// Sends `frame` through the transform and back, and measures what was lost.
    pub fn round_trip(&mut self, frame: &[f32], warp: Warp) -> RoundTrip {
        self.forward(frame, warp);
        let mut restored = vec![0.0; self.frame_len()];
        self.transform.inverse(&self.bins, warp, &mut restored);
        let pairs = self.windowed.iter().zip(&restored);
        RoundTrip {
            signal: self.windowed.iter().map(|x| x * x).sum(),
            error: pairs.map(|(x, y)| (x - y) * (x - y)).sum(),
        }
    }

    fn forward(&mut self, frame: &[f32], warp: Warp) {
        assert_eq!(frame.len(), self.frame_len(), "a frame of the wrong length");
        for ((windowed, sample), weight) in self.windowed.iter_mut().zip(frame).zip(&self.window) {
            *windowed = sample * weight;
        }
        // With no warp every point falls on a sample, where the cheapest quality is exact.
        let (interpolator, oversampling) = if warp == Warp::NONE {
            (Interpolator::Linear, Oversampling::X1)
        } else {
            self.quality
        };
        self.transform.set_quality(interpolator, oversampling);
        self.bins.resize(self.transform.bins(), Complex32::ZERO);
        self.transform.forward(&self.windowed, warp, &mut self.bins);
    }
}

/// Blackman's window, whose side lobes lie too low to thicken a line. A unit sine peaks at 1.
fn blackman(len: usize) -> Vec<f32> {
    let gain = 2.0 / (0.42 * len as f64);
    let weight = |angle: f64| 0.42 - 0.5 * angle.cos() + 0.08 * (2.0 * angle).cos();
    (0..len)
        .map(|n| (gain * weight(TAU * n as f64 / len as f64)) as f32)
        .collect()
}
