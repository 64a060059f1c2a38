//! A pitch over time, as labelled or as tracked.

use std::path::Path;

use anyhow::Result;
use fanwarp_tracks::labels;

/// The label of an instant that is neither learned from nor scored.
pub(crate) const UNKNOWN: f32 = f32::NAN;

/// A pitch over time, with 0 where there is none.
#[derive(Clone, Default)]
pub(crate) struct Contour(pub(crate) Vec<(f64, f32)>);

pub(crate) fn cents(a_hz: f32, b_hz: f32) -> f32 {
    1200.0 * (a_hz / b_hz).log2()
}

impl Contour {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let rows = labels::read(path)?.into_iter();
        Ok(Self(
            rows.map(|row| (row.time_s, row.f0_hz as f32)).collect(),
        ))
    }

    /// The line between two rows of one note, otherwise the nearer row. Rows may be 20 ms apart, in
    /// which a glide goes further than the quarter tone that the tracker allows a note.
    pub(crate) fn at(&self, time_s: f64) -> f32 {
        if self.0.len() < 2 {
            return 0.0;
        }
        let next = self
            .0
            .partition_point(|row| row.0 < time_s)
            .clamp(1, self.0.len() - 1);
        let ((start_s, before), (end_s, after)) = (self.0[next - 1], self.0[next]);
        let fraction = ((time_s - start_s) / (end_s - start_s)).clamp(0.0, 1.0) as f32;
        if cents(before, after).abs() < 200.0 {
            before + (after - before) * fraction
        } else if fraction < 0.5 {
            before
        } else {
            after
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_contour_joins_a_note_but_not_a_rest_or_a_leap() {
        let contour = Contour(vec![(0.0, 0.0), (1.0, 100.0), (2.0, 104.0), (3.0, 208.0)]);
        assert_eq!(
            [0.4, 0.6, 1.5, 2.4, 9.0].map(|t| contour.at(t)),
            [0.0, 100.0, 102.0, 104.0, 208.0]
        );
    }
}
