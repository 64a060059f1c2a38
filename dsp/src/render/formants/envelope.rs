//! A frame's spectral envelope, that of its harmonics and that of the noise between them.

use crate::harmonics::{Spectrum, harmonic_capacity};
use crate::render::smoothing::{smooth, value_at};

/// The envelope's floor, relative to its peak: -90 dB.
const FLOOR: f32 = 3e-5;
/// A harmonic far under both neighbours is a trait of the source, not of the vowel. So the envelope
/// dips at most 8 dB under their mean.
const DEEPEST_NOTCH: f32 = 0.4;
/// If every other harmonic lies this far under its neighbours, -14 dB, the sound is a clarinet's or
/// the pitch is an octave too low. A voice with one strong harmonic comes to about -8 dB.
const ALTERNATING: f32 = 0.2;
/// Limits the spline's undershoot between two harmonics.
const DEEPEST_DIP: f32 = 0.7;
/// Noise is measured in single bins, which vary. Wider smoothing blurs its formants.
const NOISE_DETAIL_HZ: f32 = 150.0;

/// In all tables, index `k` is harmonic `k`.
pub(super) struct Envelope {
    /// The fourth roots of powers, in which a strong peak does not swamp its neighbours.
    peaks: Vec<f32>,
    noise: Vec<f32>,
    end: usize,
    /// Whether every other harmonic is weak, and left out of the envelope.
    pub(super) alternates: bool,
}

impl Envelope {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let table = || vec![0.0; harmonic_capacity(sample_rate_hz)];
        Self {
            peaks: table(),
            noise: table(),
            end: 0,
            alternates: false,
        }
    }

    /// `spectrum` has at least one harmonic.
    pub(super) fn trace(&mut self, spectrum: Spectrum<'_>, f0_hz: f32) {
        self.end = spectrum.end();
        let (peaks, noise) = (&mut self.peaks[..self.end], &mut self.noise[..self.end]);
        for (k, (peak, noise)) in peaks.iter_mut().zip(noise.iter_mut()).enumerate().skip(1) {
            (*peak, *noise) = (
                spectrum.power_near(k).sqrt().sqrt(),
                spectrum.noise_near(k).sqrt().sqrt(),
            );
        }
        (peaks[0], noise[0]) = (peaks[1], noise[1]);
        let floor = peaks.iter().copied().fold(0.0, f32::max) * FLOOR.sqrt() + 1e-12;
        for root in peaks.iter_mut().chain(noise.iter_mut()) {
            *root = root.max(floor);
        }
        let weak = [2, 3].into_iter().find(|&first| is_weak(peaks, first));
        self.alternates = weak.is_some();
        if weak == Some(3) {
            (peaks[0], peaks[1]) = (peaks[2], peaks[2]);
        }
        let mut below = peaks[0];
        for k in 2..self.end - 1 {
            let notch = if weak.is_some_and(|first| first % 2 == k % 2) {
                1.0
            } else {
                DEEPEST_NOTCH
            };
            let floor = (notch * below * peaks[k + 1]).sqrt();
            below = peaks[k];
            peaks[k] = below.max(floor);
        }
        smooth(noise, 1.0 / (1.0 + NOISE_DETAIL_HZ / f0_hz));
    }

    /// The gain that takes harmonic `source` to the envelope at `place` harmonics. The curve is a
    /// Catmull-Rom spline, since a straight line would shave every formant that falls between two.
    pub(super) fn harmonic_gain(&self, source: usize, place: f32) -> f32 {
        let last = self.end - 1;
        let index = (place as usize).min(last);
        let x = (place - index as f32).min(1.0);
        let [a, b, c, d] =
            [index.max(1) - 1, index, index + 1, index + 2].map(|k| self.peaks[k.min(last)]);
        let bend = 0.5 * x * (1.0 - x) * ((1.0 - x) * (2.0 * b - a - c) + x * (2.0 * c - b - d));
        let root = (b + x * (c - b) + bend).max(DEEPEST_DIP.sqrt() * b.min(c));
        (root / self.peaks[source]).powi(2)
    }

    /// The gain that takes the noise around harmonic `source` to that at `place` harmonics.
    pub(super) fn noise_gain(&self, source: usize, place: f32) -> f32 {
        (value_at(&self.noise[..self.end], place) / self.noise[source]).powi(2)
    }
}

/// Whether every other one of `roots`, from `first` on, lies far under its neighbours.
fn is_weak(roots: &[f32], first: usize) -> bool {
    let (mut own, mut around) = (0.0, 0.0);
    for [below, root, above] in roots[first - 1..].array_windows().step_by(2) {
        own += root * root;
        around += below * above;
    }
    own < ALTERNATING * around
}
