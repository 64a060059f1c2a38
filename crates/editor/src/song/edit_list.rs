//! The user's note edits, as a value that is cheap to copy.

use std::ops::{Deref, Range};
use std::sync::Arc;

use fanwarp_dsp::{NoteEdit, NoteEdits};

use super::{Timed, over};

/// No shorter than the engine's glide at the edge of an edit.
const GLIDE_S: f64 = 0.07;

/// In order of time, with no overlaps. A neutral edit holds the edges of a split or joined note, or
/// of an edited note's neighbour.
#[derive(Clone, Debug, Default)]
pub(crate) struct EditList(Arc<[NoteEdit]>);

impl EditList {
    /// `edits` are rounded as the edits file rounds them, so that an export sounds the same. One
    /// that is impossible, or overlaps the one before it, is left out.
    pub(crate) fn new(edits: impl IntoIterator<Item = NoteEdit>) -> Self {
        let rounded = edits.into_iter().map(|mut edit| {
            [edit.start_s, edit.end_s] = [edit.start_s, edit.end_s].map(to_millisecond);
            edit.f0_hz = (100.0 * edit.f0_hz).round() / 100.0;
            edit
        });
        let mut edits: Vec<NoteEdit> = rounded.filter(Timed::is_possible).collect();
        edits.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
        edits.dedup_by(|later, earlier| later.start_s < earlier.end_s);
        Self(edits.into())
    }

    /// With `edits` in place of those that they overlap.
    pub(crate) fn with(&self, edits: impl IntoIterator<Item = NoteEdit>) -> Self {
        let new = Self::new(edits);
        let kept = (self.iter()).filter(|old| over(&new, old.span_s()).is_empty());
        Self::new(kept.chain(new.iter()).copied())
    }

    /// Without `edits`, which are in order of time.
    pub(crate) fn without(&self, edits: &[NoteEdit]) -> Self {
        Self(self.missing_from(edits).collect())
    }

    pub(crate) fn changes_the_sound(&self) -> bool {
        self.iter().any(|edit| !edit.is_neutral())
    }

    /// Whether an edit that changes the sound overlaps `item` or glides into it.
    pub(crate) fn changes_sound_near(&self, item: &impl Timed) -> bool {
        over(self, within_glide(item))
            .iter()
            .any(|edit| !edit.is_neutral())
    }

    /// What the engine plays. `None` if it would refuse the list.
    pub(super) fn for_engine(&self) -> Option<NoteEdits> {
        NoteEdits::new(self.to_vec()).ok()
    }

    fn missing_from(&self, others: &[NoteEdit]) -> impl Iterator<Item = NoteEdit> {
        (self.iter().copied()).filter(|edit| !over(others, edit.span_s()).contains(edit))
    }
}

impl Deref for EditList {
    type Target = [NoteEdit];

    fn deref(&self) -> &[NoteEdit] {
        &self.0
    }
}

impl PartialEq for EditList {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

/// The difference between two lists. It takes less room than they do, and can be undone after
/// another window has changed other notes.
#[derive(Clone, Default)]
pub(crate) struct Patch {
    removed: Vec<NoteEdit>,
    added: Vec<NoteEdit>,
}

impl Patch {
    pub(crate) fn between(before: &EditList, after: &EditList) -> Self {
        Self {
            removed: before.missing_from(after).collect(),
            added: after.missing_from(before).collect(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.removed.is_empty() && self.added.is_empty()
    }

    pub(crate) fn apply(&self, list: &EditList) -> EditList {
        list.without(&self.removed).with(self.added.iter().copied())
    }

    pub(crate) fn revert(&self, list: &EditList) -> EditList {
        list.without(&self.added).with(self.removed.iter().copied())
    }

    pub(super) fn edits(&self) -> impl Iterator<Item = &NoteEdit> {
        self.removed.iter().chain(&self.added)
    }
}

pub(super) fn within_glide(item: &impl Timed) -> Range<f64> {
    item.span_s().start - GLIDE_S..item.span_s().end + GLIDE_S
}

pub(super) fn to_millisecond(time_s: f64) -> f64 {
    (1e3 * time_s).round() / 1e3
}
