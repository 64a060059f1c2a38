//! For how long one warp can follow the pitch.
//!
//! What a cubic warp misses grows with the fourth power of the window, so the long window that
//! suits a held note would smear a vibrato.

use crate::transform::Warp;

/// A window of this length follows a vibrato that peaks at this curvature to about -50 dB.
const REFERENCE_S: f32 = 0.04;
const REFERENCE_CURVATURE_PER_S2: f32 = 110.0;
/// Long enough to bridge the instants at which a vibrato's curvature passes through zero.
const MEMORY_S: f32 = 0.2;

#[derive(Clone, Copy)]
pub(super) struct Steadiness {
    peak_curvature_per_s2: f32,
}

impl Steadiness {
    /// Until a note has shown that it is steadier.
    pub(super) const UNKNOWN: Self = Self {
        peak_curvature_per_s2: REFERENCE_CURVATURE_PER_S2,
    };

    /// After one more frame of a note.
    pub(super) fn after(self, warp: Warp, hop_s: f32) -> Self {
        let remembered = self.peak_curvature_per_s2 * (1.0 - hop_s / MEMORY_S);
        Self {
            peak_curvature_per_s2: remembered.max(warp.curvature_per_s2.abs()).max(1.0),
        }
    }

    pub(super) fn window_s(self) -> f32 {
        REFERENCE_S
            * (REFERENCE_CURVATURE_PER_S2 / self.peak_curvature_per_s2)
                .sqrt()
                .sqrt()
    }
}
