//! Chooses the fit window's length from the pitch's recent curvature.
//!
//! The error of a cubic warp grows with the fourth power of the window's length, so the long window
//! that suits a held note would smear a vibrato.

use crate::transform::Warp;

/// With this window and this peak curvature, the warp's error is about -50 dB.
const REFERENCE_S: f32 = 0.04;
const REFERENCE_CURVATURE_PER_S2: f32 = 110.0;
/// The release of the peak curvature. It bridges the zero crossings of a vibrato's curvature.
const RELEASE_S: f32 = 0.2;

#[derive(Clone, Copy)]
pub(super) struct Steadiness {
    peak_curvature_per_s2: f32,
}

impl Steadiness {
    /// The state at an onset, which assumes a vibrato.
    pub(super) const UNKNOWN: Self = Self {
        peak_curvature_per_s2: REFERENCE_CURVATURE_PER_S2,
    };

    /// The state after one more voiced frame.
    pub(super) fn after(self, warp: Warp, hop_s: f32) -> Self {
        let released = self.peak_curvature_per_s2 * (1.0 - hop_s / RELEASE_S);
        Self {
            peak_curvature_per_s2: released.max(warp.curvature_per_s2.abs()).max(1.0),
        }
    }

    pub(super) fn window_s(self) -> f32 {
        REFERENCE_S
            * (REFERENCE_CURVATURE_PER_S2 / self.peak_curvature_per_s2)
                .sqrt()
                .sqrt()
    }
}
