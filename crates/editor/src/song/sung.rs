//! The notes and the pitch curve that have been heard.

use std::ops::Range;
use std::sync::Arc;

use fanwarp_dsp::{Frame, Note};

use super::Timed;
use super::curve::{Curve, Point, points_between};
use crate::feed::delayed;

/// The picture of a song, without its edits.
#[derive(Clone, Default)]
pub struct Sung {
    /// In order of time, and with no overlaps.
    pub(crate) notes: Arc<Vec<Note>>,
    pub(crate) curve: Curve,
}

impl Sung {
    /// These notes, which must be in order of time, with no curve.
    pub fn of_notes(notes: impl IntoIterator<Item = Note>) -> Self {
        let mut sung = Self::default();
        sung.append_notes(notes);
        sung
    }

    /// Adds what lies between two successive frames of an analysis, whose clock began at `start_s`
    /// in the song.
    pub fn extend(&mut self, previous: &Frame, frame: &Frame, start_s: f64) {
        let [a, b] = [previous, frame].map(|frame| delayed(frame, start_s));
        for (index, point) in points_between(a, b) {
            let shift_cents = None;
            let point = Point {
                shift_cents,
                ..point
            };
            self.curve.set(index, point);
        }
        self.append_notes(b.ended_note);
    }

    /// Continues with the analysis of `span_s`, which began earlier and ended later than that so
    /// as to hear the notes at its ends whole.
    pub fn append(&mut self, part: &Self, span_s: Range<f64>) {
        let indices = Curve::indices(span_s.clone());
        for (index, point) in (part.curve.points()).filter(|point| indices.contains(&point.0)) {
            self.curve.set(index, point);
        }
        let known_s = self.notes.last().map_or(f64::MIN, |last| last.end_s);
        let notes = super::over(&part.notes, span_s).iter().copied();
        self.append_notes(notes.filter(|note| note.middle_s() > known_s));
    }

    /// The notes, in order of time.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    fn append_notes(&mut self, notes: impl IntoIterator<Item = Note>) {
        for mut note in notes {
            note.start_s = (note.start_s).max(self.notes.last().map_or(0.0, |last| last.end_s));
            if note.start_s < note.end_s {
                Arc::make_mut(&mut self.notes).push(note);
            }
        }
    }
}
