//! Counting a track's errors by kind, on the labels' own instants.

use std::ops::AddAssign;

use crate::clip::Labels;
use crate::contour::{Contour, cents};

const RIGHT_CENTS: f32 = 50.0;
/// A miss this near the start or end of a labelled note is a matter of timing.
const EDGE_S: f64 = 0.04;

#[derive(Clone, Copy)]
pub(crate) enum Outcome {
    Right,
    OctaveUp,
    OctaveDown,
    OtherPitch,
    LateOnset,
    EarlyRelease,
    Dropout,
    FalseVoicing,
}

pub(crate) const ERROR_NAMES: [&str; 7] = [
    "Octave up",
    "Octave down",
    "Other pitch",
    "Late onset",
    "Early release",
    "Dropout",
    "False voicing",
];

#[derive(Clone, Copy, Default)]
pub(crate) struct Tally([f64; 8]);

impl Tally {
    pub(crate) fn new(track: &Contour, labels: &Contour) -> Self {
        let mut tally = Self::default();
        for &(time_s, true_hz) in labels.0.iter().filter(|row| !row.1.is_nan()) {
            let found_hz = track.at(time_s);
            let outcome = match (true_hz > 0.0, found_hz > 0.0, cents(found_hz, true_hz)) {
                (false, false, _) => continue,
                (false, true, _) => Outcome::FalseVoicing,
                (true, false, _) if labels.at(time_s - EDGE_S) == 0.0 => Outcome::LateOnset,
                (true, false, _) if labels.at(time_s + EDGE_S) == 0.0 => Outcome::EarlyRelease,
                (true, false, _) => Outcome::Dropout,
                (true, true, off) if off.abs() < RIGHT_CENTS => Outcome::Right,
                (true, true, 1000.0..) => Outcome::OctaveUp,
                (true, true, ..-1000.0) => Outcome::OctaveDown,
                (true, true, _) => Outcome::OtherPitch,
            };
            tally.0[outcome as usize] += 1.0;
        }
        tally
    }

    fn labelled(&self) -> f64 {
        self.0[..Outcome::FalseVoicing as usize].iter().sum()
    }

    /// F1, or recall where the labels cannot say that there is no pitch.
    pub(crate) fn score(&self, labels: Labels) -> f64 {
        let found = self.0[..=Outcome::OtherPitch as usize].iter().sum::<f64>()
            + self.0[Outcome::FalseVoicing as usize];
        self.0[Outcome::Right as usize]
            / match labels {
                Labels::Whole => (self.labelled() + found) / 2.0,
                Labels::PitchOnly | Labels::Nominal => self.labelled(),
            }
    }

    /// Each kind of error, in per cent of the labelled pitches.
    pub(crate) fn error_percentages(&self) -> impl Iterator<Item = f64> {
        self.0[1..]
            .iter()
            .map(|count| 100.0 * count / self.labelled())
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.0
            .iter_mut()
            .zip(other.0)
            .for_each(|(count, more)| *count += more);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_are_sorted_by_kind() {
        let contour = |pitches: [f32; 6]| {
            Contour(
                (0..)
                    .map(|row| f64::from(row) * 0.03)
                    .zip(pitches)
                    .collect(),
            )
        };
        let tally = Tally::new(
            &contour([90.0, 0.0, 101.0, 200.0, 50.0, 0.0]),
            &contour([0.0, 100.0, 100.0, 100.0, 100.0, 0.0]),
        );
        assert_eq!(
            tally.error_percentages().collect::<Vec<_>>(),
            [25.0, 25.0, 0.0, 25.0, 0.0, 0.0, 25.0]
        );
        assert_eq!(tally.score(Labels::Whole), 0.25);
    }
}
