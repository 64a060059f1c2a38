//! A frame's candidates for the singer's pitch, and their links to those of another frame.

use super::matrix::Matrix;

/// More offer the true pitch more often under a loud band. Each costs a pass of the network.
pub const CANDIDATES: usize = 12;
pub const FEATURES: usize = super::features::FEATURES;
/// A link has a quarter of its weight at this distance.
const LINK_OCTAVES: f32 = 0.04;
/// The weight of having no link, which wins from a little over a semitone.
const UNLINKED: f32 = 0.02;

/// For each candidate, a weight for each of another frame. A row sums to less than 1.
pub type Links = Matrix<CANDIDATES, CANDIDATES>;

#[derive(Clone, Copy, Default)]
pub struct Pitches {
    octaves: [f32; CANDIDATES],
    count: usize,
}

impl Pitches {
    pub fn count(&self) -> usize {
        self.count
    }

    /// The binary logarithm of each pitch in hertz.
    pub fn octaves(&self) -> &[f32] {
        &self.octaves[..self.count]
    }

    /// There must be room.
    pub fn push(&mut self, octave: f32) {
        self.octaves[self.count] = octave;
        self.count += 1;
    }

    /// How many octaves this pitch lies above the nearest one, within ±1.
    pub fn offset(&self, octave: f32) -> f32 {
        let offsets = self.octaves().iter().map(|other| octave - other);
        offsets.fold(1.0, |a, b| if b.abs() < a.abs() { b } else { a })
    }

    pub(super) fn links_to(&self, other: &Self) -> Links {
        let mut links = Links::default();
        for (row, octave) in links.0.iter_mut().zip(self.octaves()) {
            *row = (other.octaves)
                .map(|other| (1.0 + ((octave - other) * LINK_OCTAVES.recip()).powi(2)).powi(-2));
            row[other.count..].fill(0.0);
            let scale = (UNLINKED + row.iter().sum::<f32>()).recip();
            *row = row.map(|link| link * scale);
        }
        links
    }
}

/// The network's input. Rows beyond the pitches' count are ignored.
#[derive(Clone, Default)]
pub struct Candidates {
    /// At the instant that the frame describes.
    pub pitches: Pitches,
    pub features: Matrix<CANDIDATES, FEATURES>,
}
