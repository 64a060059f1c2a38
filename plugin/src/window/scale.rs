//! The scale factor between points and pixels.

use std::ops::RangeInclusive;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;

/// On macOS, hosts measure in points and only the system scales.
const HOST_USES_POINTS: bool = cfg!(target_os = "macos");
/// No screen is outside this range, so a host's figure that is must be a mistake.
const HOST_SCALES: RangeInclusive<f64> = 0.5..=8.0;

/// The host's scale if it has given one, and otherwise the system's. The host's thread and the
/// window's both read it.
pub(crate) struct Scale {
    /// Zero until the host gives one.
    host: AtomicF32,
    /// Known only once a window has opened.
    system: AtomicF32,
    min_size: [f32; 2],
}

impl Scale {
    /// For an application that needs at least `min_size`, in points.
    pub(crate) fn new(min_size: [f32; 2]) -> Self {
        Self {
            host: 0.0.into(),
            system: 1.0.into(),
            min_size,
        }
    }

    /// Returns whether the scale was accepted.
    pub(crate) fn set_from_host(&self, scale: f64) -> bool {
        let is_usable = !HOST_USES_POINTS && HOST_SCALES.contains(&scale);
        if is_usable {
            self.host.store(scale as f32, Relaxed);
        }
        is_usable
    }

    pub(super) fn set_from_system(&self, scale: f64) {
        self.system.store(scale as f32, Relaxed);
    }

    #[cfg(feature = "standalone")]
    pub(super) fn min_size(&self) -> [f32; 2] {
        self.min_size
    }

    /// A size in the host's units.
    pub(crate) fn to_native(&self, points: [f32; 2]) -> [u32; 2] {
        points.map(|side| (side * self.native_per_point()).round() as u32)
    }

    pub(crate) fn to_points(&self, native: [u32; 2]) -> [f32; 2] {
        native.map(|side| side as f32 / self.native_per_point())
    }

    /// The scale to draw a window at: smaller than asked if the application would not fit otherwise.
    pub(super) fn pixels_per_point(&self, window_pixels: [u32; 2]) -> f32 {
        // With one pixel more, a size that was rounded down still gets the whole scale.
        let max = [0, 1].map(|side| (window_pixels[side] + 1) as f32 / self.min_size[side]);
        let smallest = *HOST_SCALES.start() as f32;
        self.asked().min(max[0].min(max[1]).max(smallest))
    }

    fn asked(&self) -> f32 {
        match self.host.load(Relaxed) {
            0.0 => self.system.load(Relaxed),
            scale => scale,
        }
    }

    fn native_per_point(&self) -> f32 {
        if HOST_USES_POINTS { 1.0 } else { self.asked() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_too_small_for_the_scale_shrinks_the_picture_to_fit() {
        let scale = Scale::new([900.0, 560.0]);
        scale.set_from_system(2.0);
        assert_eq!(scale.pixels_per_point([1800, 1120]), 2.0);
        assert_eq!(scale.pixels_per_point([1349, 1120]), 1.5);
    }

    #[test]
    #[cfg(not(target_os = "macos"))]
    fn a_sane_scale_from_the_host_overrules_the_system() {
        let scale = Scale::new([900.0, 560.0]);
        scale.set_from_system(2.0);
        for mistake in [0.0, -1.0, f64::NAN, 1e9] {
            assert!(!scale.set_from_host(mistake));
        }
        assert_eq!(scale.to_native([1000.0, 600.0]), [2000, 1200]);
        assert!(scale.set_from_host(1.25));
        assert_eq!(scale.to_native([1000.0, 600.0]), [1250, 750]);
    }
}
