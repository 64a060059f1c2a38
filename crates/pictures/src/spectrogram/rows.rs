//! From spectra to columns of pixels.

use std::sync::LazyLock;

use super::{Axis, Spectrum};

/// The tilt leaves this frequency's level as it is.
const TILT_PIVOT_HZ: f32 = 1000.0;
/// From black to white: a voice's strongest harmonics down to its breath.
pub const RANGE_DB: f32 = 66.0;

/// How levels become shades.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shading {
    /// Lifts the high frequencies, where a voice is weak.
    pub tilt_db_per_octave: f32,
    /// The level that is drawn brightest.
    pub top_db: f32,
}

impl Default for Shading {
    fn default() -> Self {
        Self {
            tilt_db_per_octave: 3.0,
            top_db: -18.0,
        }
    }
}

/// The rows of a picture, with what is the same for all of its columns worked out once.
pub struct Rows {
    axis: Axis,
    shading: Shading,
    rows: Vec<Row>,
}

/// In the axis's own unit.
struct Row {
    low: f32,
    high: f32,
    tilt_db: f32,
}

impl Rows {
    /// Divides `axis` into `count` rows.
    pub fn new(axis: Axis, shading: Shading, count: usize) -> Self {
        let row = |from_top: usize| {
            let edge = |index: usize| axis.value_at(1.0 - index as f32 / count as f32);
            let (low, high) = (edge(from_top + 1), edge(from_top));
            let tilt_db = shading.tilt_db_per_octave * (0.5 * (low + high)).log2();
            Row { low, high, tilt_db }
        };
        Self {
            axis,
            shading,
            rows: (0..count).map(row).collect(),
        }
    }

    /// Draws `spectrum` into a column of shades, top row first.
    ///
    /// The brighter shade stays, so several spectra can share a column that starts at zero.
    /// `f0_hz` is the pitch at that instant, or 0 for none.
    pub fn draw(&self, spectrum: &Spectrum, f0_hz: f32, shades: &mut [u8]) {
        let Some(unit_hz) = self.axis.unit_hz(f0_hz) else {
            return;
        };
        let unit_bins = unit_hz / spectrum.bin_hz;
        let unit_tilt_db = self.shading.tilt_db_per_octave * (unit_hz / TILT_PIVOT_HZ).log2();
        let black_db = self.shading.top_db - RANGE_DB - unit_tilt_db;
        for (row, shade) in self.rows.iter().zip(shades) {
            if let Some(level_db) = spectrum.peak_db(row.low * unit_bins, row.high * unit_bins) {
                let brightness = (level_db + row.tilt_db - black_db) * (255.0 / RANGE_DB);
                *shade = (*shade).max(brightness as u8);
            }
        }
    }
}

/// The sRGB colour of a shade, from a map whose lightness rises evenly.
pub fn colour(shade: u8) -> [u8; 3] {
    static COLOURS: LazyLock<[[u8; 3]; 256]> = LazyLock::new(|| {
        std::array::from_fn(|shade| colorous::MAGMA.eval_rational(shade, 256).as_array())
    });
    COLOURS[usize::from(shade)]
}
