//! The scale factor between points and pixels, and how large a window the screen has room for.

use std::ops::RangeInclusive;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;

use super::native;
use crate::fault::lock;

/// On macOS, hosts measure in points and only the system scales.
const HOST_USES_POINTS: bool = cfg!(target_os = "macos");
/// No screen is outside this range, so a host's figure that is must be a mistake.
const HOST_SCALES: RangeInclusive<f64> = 0.5..=8.0;
/// The room left around the editor, in points: borders, a title bar and a host's row of buttons.
const FRAME_SIZE: [f32; 2] = [24.0, 110.0];
const MIN_WORK_AREA: u32 = 320;

/// The host's scale if it has given one, and otherwise the system's. The host's thread and the
/// window's both read it.
pub(crate) struct Scale {
    /// Zero until the host gives one.
    host: AtomicF32,
    /// Known only once a window has opened.
    system: AtomicF32,
    min_size: [f32; 2],
    room: Mutex<Room>,
}

/// What limits a window's size, in the host's units.
#[derive(Clone, Copy, Default)]
struct Room {
    /// The screen without its task bar or Dock, if known.
    work_area: Option<[u32; 2]>,
    /// The largest size that the user has chosen, perhaps on another screen.
    chosen: [u32; 2],
}

impl Scale {
    /// For an application that needs at least `min_size`, in points.
    pub(crate) fn new(min_size: [f32; 2]) -> Self {
        Self {
            host: 0.0.into(),
            system: 1.0.into(),
            min_size,
            room: Mutex::default(),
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

    /// Call before a window opens, on the UI thread.
    pub(crate) fn measure_screen(&self) {
        self.set_work_area(native::work_area());
    }

    fn set_work_area(&self, work_area: Option<[u32; 2]>) {
        *lock(&self.room) = Room {
            // Remote and headless desktops may report an area too small to be real.
            work_area: work_area.filter(|area| area.iter().all(|&side| side >= MIN_WORK_AREA)),
            chosen: [0; 2],
        };
    }

    /// Exempts a size that the user chose from the screen's limit, until the next measurement.
    pub(crate) fn allow(&self, size: [u32; 2]) {
        let mut room = lock(&self.room);
        room.chosen = [0, 1].map(|side| room.chosen[side].max(size[side]));
    }

    /// A size in the host's units, reduced to what fits on the screen.
    pub(crate) fn to_fitted(&self, points: [f32; 2]) -> [u32; 2] {
        let (size, room) = (self.to_native(points), *lock(&self.room));
        let Some(area) = room.work_area else {
            return size;
        };
        let frame = self.to_native(FRAME_SIZE);
        [0, 1].map(|side| {
            let free = area[side].saturating_sub(frame[side]).max(area[side] / 2);
            size[side].min(free.max(room.chosen[side]))
        })
    }

    /// The smallest window. On a small screen it is less than the application needs, which is then
    /// drawn at a smaller scale.
    pub(crate) fn min_native_size(&self) -> [u32; 2] {
        self.to_fitted(self.min_size)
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

    #[test]
    #[cfg(not(target_os = "macos"))]
    fn a_window_and_its_frame_fit_on_the_screen_at_any_scale() {
        for (work_area, factor, expected) in [
            ([2560, 1400], 1.0, [1180, 740]),
            ([1366, 728], 1.0, [1180, 728 - 110]),
            ([1920, 1008], 1.5, [1770, 1008 - 165]),
            ([1920, 984], 2.0, [1920 - 48, 984 - 220]),
            ([0, 0], 1.0, [1180, 740]),
        ] {
            let scale = Scale::new([900.0, 560.0]);
            scale.set_from_host(factor);
            scale.set_work_area(Some(work_area));
            let size = scale.to_fitted([1180.0, 740.0]);
            assert_eq!(size, expected);
            assert!(scale.min_native_size()[1] <= size[1]);
        }
    }

    #[test]
    fn the_user_may_exceed_the_screen_until_the_window_is_opened_again() {
        let scale = Scale::new([900.0, 560.0]);
        scale.set_work_area(Some([1366, 768]));
        scale.allow([2000, 1200]);
        assert_eq!(scale.to_fitted([2000.0, 1200.0]), [2000, 1200]);
        scale.set_work_area(Some([1366, 768]));
        assert_eq!(scale.to_fitted([2000.0, 1200.0]), [1366 - 24, 768 - 110]);
    }
}
