//! Sinewave analysis and synthesis from the peaks of a fan-chirp spectrum (Dunn et al., 4).

use std::f64::consts::TAU;

use crate::transform::{Complex32, Warp};

/// One partial, at the centre of its frame.
#[derive(Clone, Copy, Debug)]
pub struct Sinewave {
    /// Its frequency.
    pub frequency_hz: f64,
    /// Its peak amplitude.
    pub amplitude: f64,
    /// The phase of its cosine.
    pub phase_rad: f64,
}

/// Every local maximum of `spectrum`, refined by parabolic interpolation of the log
/// magnitudes. `window_sum` is the sum of the window that the frame was multiplied by.
pub fn find_sinewaves(spectrum: &[Complex32], bin_hz: f64, window_sum: f64) -> Vec<Sinewave> {
    let peak = |(first, near): (usize, &[Complex32])| {
        let [below, top, above] = [0, 1, 2].map(|bin| f64::from(near[bin].norm()).max(1e-30).ln());
        (top > below && top >= above).then(|| {
            let offset = 0.5 * (above - below) / (2.0 * top - below - above);
            let neighbour = if offset > 0.0 { near[2] } else { near[0] };
            let turn = f64::from((neighbour * near[1].conj()).arg());
            Sinewave {
                frequency_hz: (first as f64 + 1.0 + offset) * bin_hz,
                amplitude: 2.0 * (top + 0.25 * (above - below) * offset).exp() / window_sum,
                phase_rad: f64::from(near[1].arg()) + offset.abs() * turn,
            }
        })
    };
    spectrum.windows(3).enumerate().filter_map(peak).collect()
}

/// The sum of `sinewaves` at `t_s` from the centre of their frame, all gliding with `warp`.
pub fn sum_sinewaves(sinewaves: &[Sinewave], warp: Warp, t_s: f64) -> f64 {
    let angle_per_hz = TAU * warp.phi(t_s);
    sinewaves
        .iter()
        .map(|wave| wave.amplitude * (wave.frequency_hz * angle_per_hz + wave.phase_rad).cos())
        .sum()
}
