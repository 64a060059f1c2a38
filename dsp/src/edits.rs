//! Changes to single notes, by their place in the song.

use std::ops::RangeInclusive;

/// What is done to the note that lies between two times of the song.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NoteEdit {
    /// Where the note starts, on the clock of [`Frame::song_s`](crate::Frame::song_s).
    pub start_s: f64,
    /// Where it ends.
    pub end_s: f64,
    /// The pitch that it was sung at, or zero if that is not known. While the voice is nowhere near
    /// it, the edit belongs to other audio and is left out.
    pub f0_hz: f32,
    /// Moves it.
    pub shift_cents: f32,
    /// Scales its vibrato.
    pub vibrato_percent: f32,
    /// Scales its slow wander about its pitch.
    pub drift_percent: f32,
    /// Moves its vowel, in semitones.
    pub formant_st: f32,
    /// Its level. The lowest value silences it.
    pub gain_db: f32,
}

impl NoteEdit {
    /// The values of [`shift_cents`](Self::shift_cents).
    pub const SHIFT_CENTS: RangeInclusive<f32> = -1200.0..=1200.0;
    /// The values of [`vibrato_percent`](Self::vibrato_percent).
    pub const VIBRATO_PERCENT: RangeInclusive<f32> = 0.0..=200.0;
    /// The values of [`drift_percent`](Self::drift_percent).
    pub const DRIFT_PERCENT: RangeInclusive<f32> = 0.0..=100.0;
    /// The values of [`formant_st`](Self::formant_st).
    pub const FORMANT_ST: RangeInclusive<f32> = -12.0..=12.0;
    /// The values of [`gain_db`](Self::gain_db).
    pub const GAIN_DB: RangeInclusive<f32> = -60.0..=18.0;

    /// An edit that changes nothing.
    pub fn new(start_s: f64, end_s: f64) -> Self {
        Self {
            start_s,
            end_s,
            f0_hz: 0.0,
            shift_cents: 0.0,
            vibrato_percent: 100.0,
            drift_percent: 100.0,
            formant_st: 0.0,
            gain_db: 0.0,
        }
    }

    /// Whether it changes nothing.
    pub fn is_neutral(&self) -> bool {
        *self
            == Self {
                f0_hz: self.f0_hz,
                ..Self::new(self.start_s, self.end_s)
            }
    }

    fn is_valid(&self) -> bool {
        self.start_s < self.end_s
            && (self.end_s - self.start_s).is_finite()
            && (0.0..=f32::MAX).contains(&self.f0_hz)
            && Self::SHIFT_CENTS.contains(&self.shift_cents)
            && Self::VIBRATO_PERCENT.contains(&self.vibrato_percent)
            && Self::DRIFT_PERCENT.contains(&self.drift_percent)
            && Self::FORMANT_ST.contains(&self.formant_st)
            && Self::GAIN_DB.contains(&self.gain_db)
    }
}

/// Why edits make no list. An index is a place among the edits as they were given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EditError {
    /// There are more than [`NoteEdits::MAX_LEN`].
    #[error("there are more than {} edits", NoteEdits::MAX_LEN)]
    TooMany,
    /// An edit has a value out of range, or does not end after its start.
    #[error("edit {0} has a value out of range")]
    Invalid(usize),
    /// Two edits overlap.
    #[error("edits {0} and {1} overlap")]
    Overlap(usize, usize),
}

/// Valid edits, in the order of time. Include the notes that are not changed: an edit glides across
/// the border with a listed neighbour, and otherwise outside its own span.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NoteEdits {
    edits: Vec<NoteEdit>,
    changes_anything: bool,
}

impl NoteEdits {
    /// The most edits in a list.
    pub const MAX_LEN: usize = 100_000;
    /// Neighbours may overlap by this much, which covers the rounding of their times.
    const OVERLAP_S: f64 = 1e-6;

    /// Checks and sorts `edits`.
    pub fn new(edits: Vec<NoteEdit>) -> Result<Self, EditError> {
        if edits.len() > Self::MAX_LEN {
            return Err(EditError::TooMany);
        }
        if let Some(index) = edits.iter().position(|edit| !edit.is_valid()) {
            return Err(EditError::Invalid(index));
        }
        let mut order = Vec::from_iter(0..edits.len());
        order.sort_by(|&a, &b| edits[a].start_s.total_cmp(&edits[b].start_s));
        let overlaps = |&&[a, b]: &&[usize; 2]| edits[a].end_s > edits[b].start_s + Self::OVERLAP_S;
        if let Some(&[a, b]) = order.array_windows().find(overlaps) {
            return Err(EditError::Overlap(a, b));
        }
        Ok(Self {
            changes_anything: !edits.iter().all(NoteEdit::is_neutral),
            edits: order.into_iter().map(|index| edits[index]).collect(),
        })
    }

    /// The edits, earliest first.
    pub fn as_slice(&self) -> &[NoteEdit] {
        &self.edits
    }

    pub(crate) fn changes_anything(&self) -> bool {
        self.changes_anything
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_sorted_and_its_errors_name_the_edits_as_they_were_given() {
        let [early, late, across] =
            [(0.0, 1.0), (1.0, 2.0), (1.5, 3.0)].map(|(a, b)| NoteEdit::new(a, b));
        assert_eq!(
            NoteEdits::new(vec![late, early]).unwrap().as_slice(),
            [early, late]
        );
        assert_eq!(
            NoteEdits::new(vec![across, early, late]),
            Err(EditError::Overlap(2, 0))
        );
        for bad in [
            NoteEdit::new(2.0, 2.0),
            NoteEdit::new(2.0, f64::INFINITY),
            NoteEdit {
                shift_cents: 1201.0,
                ..late
            },
            NoteEdit {
                gain_db: f32::NAN,
                ..late
            },
        ] {
            assert_eq!(NoteEdits::new(vec![early, bad]), Err(EditError::Invalid(1)));
        }
    }
}
