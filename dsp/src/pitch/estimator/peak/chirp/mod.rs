//! The chirp rate of one partial, from the shape of its peak in a Hann-windowed spectrum
//! (Master and Liu).
//!
//! Rates are given as a *sweep*: the paper's `alpha * N^2`, which does not depend on the window's
//! length. A partial that rises by `r` Hz per second has the sweep `pi * r * T^2` in a window of
//! `T` seconds.

mod network;
mod trained;

use std::f32::consts::{PI, TAU};

pub use network::Network;

use crate::transform::Complex32;

/// The least size of the Fresnel integrals' limits, `c` in (18).
const FRESNEL_LIMIT: f32 = 2.5;
/// Without noise, the Taylor estimate is within 2 % up to this sweep.
const TAYLOR_TOP_SWEEP: f32 = 6.5;
/// The Taylor estimate folds back for large sweeps, so it is not used for a peak this wide.
const TAYLOR_TOP_WIDTH: f32 = 20.0;
/// Without noise, the magnitude estimate is within 2 % from this sweep up.
const FRESNEL_LOWEST_SWEEP: f32 = 26.0;

/// One peak's signed sweep by each of the three models.
#[derive(Clone, Copy, Debug)]
pub struct Sweeps {
    /// From the peak's width at half height, (16). Never less than 4 pi, the window's own width.
    pub fresnel_magnitude: f32,
    /// From the mean curvature of the phase across the peak, (17).
    pub fresnel_phase: f32,
    /// From the curvature of the phase at the top, (19).
    pub taylor: f32,
}

impl Sweeps {
    /// The estimate of whichever model holds for this peak, or the network's where none does.
    pub fn joined(&self) -> f32 {
        let width = self.fresnel_magnitude.abs();
        if width >= FRESNEL_LOWEST_SWEEP {
            self.fresnel_magnitude
        } else if width < TAYLOR_TOP_WIDTH && self.taylor.abs() < TAYLOR_TOP_SWEEP {
            self.taylor
        } else {
            Network::TRAINED.sweep(self)
        }
    }
}

/// Measures peaks in spectra whose phases refer to the centre of the window.
#[derive(Clone, Copy, Debug)]
pub struct PeakChirp {
    padding: f32,
    /// The window's second moment, `-W''/W` at the top of the peak.
    spread: f32,
    /// The second moment's drop to the two neighbouring bins: the second difference of the phase
    /// per unit of sweep.
    bend: f32,
}

impl PeakChirp {
    /// For a transform `padding` times as long as the window: `K / N`.
    pub fn new(padding: f32) -> Self {
        const POINTS: usize = 64;
        let spread_at = |bin: f32| {
            let (mut moment, mut total) = (0.0, 0.0);
            for point in 0..POINTS {
                let t = (point as f32 + 0.5) / POINTS as f32 - 0.5;
                let weight = (1.0 + (TAU * t).cos()) * (TAU * t * bin / padding).cos();
                moment += weight * t * t;
                total += weight;
            }
            moment / total
        };
        let spread = spread_at(0.0);
        Self {
            padding,
            spread,
            bend: 2.0 * (spread - spread_at(1.0)),
        }
    }

    /// The sweeps of the peak at bin `top`. `None` unless it falls to half its height on both
    /// sides within `spectrum`, so a caller keeps other peaks out by slicing. It does not allocate.
    pub fn measure(&self, spectrum: &[Complex32], top: usize) -> Option<Sweeps> {
        let above = half_height_bins(spectrum.get(top..)?.iter())?;
        let below = half_height_bins(spectrum.get(..=top)?.iter().rev())?;
        let half_width = 0.5 * (above + below);
        // A wide peak is flat on top, so its flanks locate it better than its highest bin.
        let centre = (top as f32 + 0.5 * (above - below)).round() as usize;

        let width_sweep = 2.0 * TAU * half_width / self.padding;
        // Master and Liu (18).
        let valid_fraction = 2.0 - 2.0 * FRESNEL_LIMIT * (TAU / width_sweep).sqrt();
        let reach = (valid_fraction.clamp(0.0, 1.0) * half_width) as usize;
        let mean_curvature = phase_curvature(spectrum, centre, reach)?;
        Some(Sweeps {
            fresnel_magnitude: width_sweep.copysign(-mean_curvature),
            fresnel_phase: -2.0 * PI * PI / (self.padding.powi(2) * mean_curvature),
            taylor: self.taylor(phase_curvature(spectrum, centre, 0)?),
        })
    }

    /// Master and Liu (19), rationalised so that no curvature gives no sweep rather than 0/0.
    fn taylor(&self, curvature: f32) -> f32 {
        let discriminant = self.bend.powi(2) - (2.0 * self.spread * curvature).powi(2);
        -2.0 * curvature / (self.bend + discriminant.max(0.0).sqrt())
    }
}

/// How far from the first bin of `flank` the magnitude has fallen to half.
fn half_height_bins<'a>(flank: impl Iterator<Item = &'a Complex32>) -> Option<f32> {
    let mut heights = flank.map(|bin| bin.norm_sqr().sqrt());
    let mut previous = heights.next().filter(|top| top.is_normal())?;
    let half = 0.5 * previous;
    for (passed, height) in heights.enumerate() {
        if height < half {
            return Some(passed as f32 + (previous - half) / (previous - height));
        }
        previous = height;
    }
    None
}

/// The mean second difference of the phase over the bins within `reach` of `centre`.
fn phase_curvature(spectrum: &[Complex32], centre: usize, reach: usize) -> Option<f32> {
    let bins = spectrum.get(centre.checked_sub(reach + 1)?..=centre + reach + 1)?;
    let sum: f32 = bins
        .windows(3)
        .map(|near| ((near[0] / near[1]) * (near[2] / near[1])).arg())
        .sum();
    Some(sum / (2 * reach + 1) as f32).filter(|mean| mean.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    const PADDING: f32 = 4.0;

    /// The peak of a chirp that lies `offset` bins above the middle of 129.
    fn peak(sweep: f32, offset: f32) -> Vec<Complex32> {
        let bin = |bin: f32| {
            (-100..=100)
                .map(|n| {
                    let t = n as f32 / 201.0;
                    let phase = 1.0 + sweep * t * t + TAU * t * (offset - bin) / PADDING;
                    Complex32::from_polar(1.0 + (TAU * t).cos(), phase)
                })
                .sum()
        };
        (-64..=64).map(|index| bin(index as f32)).collect()
    }

    #[test]
    fn the_joined_estimate_holds_for_either_sign_between_bins() {
        for sweep in [0.1, -2.0, 5.0, -9.0, 14.0, -21.0, 30.0, -100.0] {
            let found = PeakChirp::new(PADDING).measure(&peak(sweep, 0.3), 64);
            let found = found.unwrap().joined();
            assert!((found / sweep - 1.0).abs() < 0.04, "{found} for {sweep}");
        }
    }

    #[test]
    fn what_is_not_a_whole_peak_gives_no_estimate() {
        let chirp = PeakChirp::new(PADDING);
        assert!(chirp.measure(&peak(100.0, 0.0)[50..], 14).is_none());
        assert!(chirp.measure(&[Complex32::ZERO; 9], 4).is_none());
        assert!(chirp.measure(&[Complex32::ONE; 9], 9).is_none());
    }
}
