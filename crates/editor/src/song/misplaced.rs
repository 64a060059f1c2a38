//! Edits whose audio has moved or changed, and sliding them after it.

use std::collections::VecDeque;

use fanwarp_dsp::NoteEdit;

use super::curve::STEP_S;
use super::edit_list::to_millisecond;
use super::{EditList, Song, Timed, cents_above, median, over};

/// The curve is sampled this often along an edit, which is cheap enough for every repaint.
const SAMPLES: u8 = 12;
/// A voice within this of an edit's pitch may be its note, sung again.
const NEAR_CENTS: f32 = 70.0;
/// A note that has only moved keeps its pitch and its edges to within these.
const SAME_CENTS: f32 = 30.0;
const SAME_S: f64 = 0.05;
/// How many edits propose offsets, and how many vote on each. They bound the search's time.
const PROPOSERS: usize = 8;
const VOTERS: usize = 64;

impl Song {
    /// Whether the edit's span has been heard, and is mostly a rest or another pitch. This is
    /// stricter than the engine, which would apply the edit to a neighbouring note of the scale.
    pub(crate) fn is_misplaced(&self, edit: &NoteEdit) -> bool {
        let is_near = |hz: f32| cents_above(hz, edit.f0_hz).abs() < NEAR_CENTS;
        if edit.f0_hz == 0.0
            || self
                .note_of(edit)
                .is_some_and(|note| is_near(note.centre_hz))
        {
            return false;
        }
        self.sample(edit).is_some_and(|mut pitches_hz| {
            pitches_hz.retain(|&hz| hz > 0.0);
            3 * pitches_hz.len() < SAMPLES.into()
                || !median(pitches_hz.into_iter()).is_some_and(is_near)
        })
    }

    /// The misplaced edits that would change the sound.
    pub(crate) fn misplaced(&self) -> Vec<NoteEdit> {
        let edits = self.edits.iter().copied();
        (edits.filter(|edit| !edit.is_neutral() && self.is_misplaced(edit))).collect()
    }

    /// How far the notes of `misplaced` have moved, if at least half of them are heard again.
    pub(crate) fn find_offset_s(&self, misplaced: &[NoteEdit]) -> Option<f64> {
        let spread = |count: usize| (misplaced.iter()).step_by(misplaced.len() / count + 1);
        let votes = |offset_s| spread(VOTERS).filter_map(move |edit| self.lag_s(edit, offset_s));
        let proposed = spread(PROPOSERS).flat_map(|edit| {
            let offsets_s = (self.sung.notes.iter()).map(|note| note.start_s - edit.start_s);
            offsets_s.filter(|&offset_s| self.lag_s(edit, offset_s).is_some())
        });
        // A chorus that is sung twice fits in two places. The nearer is the likelier.
        let (count, offset_s) = (proposed.map(|offset_s| (votes(offset_s).count(), offset_s)))
            .max_by(|a, b| a.0.cmp(&b.0).then(b.1.abs().total_cmp(&a.1.abs())))?;
        median(votes(offset_s)).filter(|_| 2 * count >= spread(VOTERS).count())
    }

    /// The edits, with the misplaced ones moved by `offset_s`. Any other edit goes along if its note is
    /// heard there and not here, or if it is in the way, so that none is lost.
    pub(crate) fn slid(&self, offset_s: f64) -> EditList {
        // In whole milliseconds, so that rounding makes no two edits overlap.
        let offset_s = to_millisecond(offset_s);
        let has_moved = |edit: &NoteEdit| {
            self.is_misplaced(edit)
                || self.lag_s(edit, offset_s).is_some() && self.lag_s(edit, 0.0).is_none()
        };
        let mut order = self.edits.to_vec();
        if offset_s < 0.0 {
            order.reverse();
        }
        // In the direction of the slide, so that an edit comes after all that could land on it.
        let (mut stay, mut moved) = (Vec::new(), VecDeque::new());
        for edit in order {
            let (first, second) = moved.as_slices();
            let is_hit = [first, second].map(|part| over(part, edit.span_s()).len()) != [0; 2];
            match is_hit || has_moved(&edit) {
                true if offset_s < 0.0 => moved.push_front(later(edit, offset_s)),
                true => moved.push_back(later(edit, offset_s)),
                false => stay.push(edit),
            }
        }
        EditList::new(stay.into_iter().chain(moved))
    }

    /// The pitch at even steps along the edit, or `None` if some of that has not been heard.
    fn sample(&self, edit: &NoteEdit) -> Option<Vec<f32>> {
        let pitch_hz = |sample| {
            let share = (f64::from(sample) + 0.5) / f64::from(SAMPLES);
            let index = ((edit.start_s + share * edit.length_s()) / STEP_S).round() as i64;
            self.sung.curve.get(index).map(|point| point.sung_hz)
        };
        (0..SAMPLES).map(pitch_hz).collect()
    }

    /// If the edit's own note is heard about `offset_s` later, exactly how much later it starts.
    fn lag_s(&self, edit: &NoteEdit, offset_s: f64) -> Option<f64> {
        let there = later(*edit, offset_s);
        let note = over(&self.sung.notes, there.span_s()).iter().find(|note| {
            let edges_s = [note.start_s - there.start_s, note.end_s - there.end_s];
            edges_s.iter().all(|error_s| error_s.abs() < SAME_S)
                && cents_above(note.centre_hz, edit.f0_hz).abs() < SAME_CENTS
        });
        Some(note?.start_s - edit.start_s)
    }
}

fn later(mut edit: NoteEdit, by_s: f64) -> NoteEdit {
    (edit.start_s, edit.end_s) = (
        to_millisecond(edit.start_s + by_s),
        to_millisecond(edit.end_s + by_s),
    );
    edit
}
