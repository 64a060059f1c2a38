//! What was sung and how the user has edited it, on the song's timeline.
//!
//! A [`SharedSong`] outlives every window. It takes in each pass, hands the edits to the audio
//! thread, and is what a project stores. A repaint works on a `Song`, which is a cheap copy of it.

mod blocks;
mod curve;
mod edit_list;
mod misplaced;
mod output;
mod pass;
mod shared;
mod stored;
mod sung;
mod target;
mod voices;

use std::ops::Range;

pub(crate) use blocks::Block;
pub(crate) use curve::{Curve, STEP_S};
pub(crate) use edit_list::{EditList, Patch};
use fanwarp_dsp::{Note, NoteEdit};
pub use shared::SharedSong;
pub use stored::Stored;
pub use sung::Sung;
pub use target::Target;

/// A time beyond this, over four days, is a host's placeholder or damage.
const MAX_POSITION_S: f64 = 100.0 * 3600.0;

/// The song at one moment.
#[derive(Clone, Default)]
pub(crate) struct Song {
    pub(crate) sung: Sung,
    pub(crate) edits: EditList,
    /// Counts the recordings that the standalone program has opened. It stays 0 in a host.
    pub(crate) recording: u64,
    /// Counts the states that a host has loaded.
    pub(crate) loads: u64,
}

impl Song {
    pub(crate) const WHOLE: Range<f64> = f64::MIN..f64::MAX;

    /// From the first note or edit to the last, if there is any.
    pub(crate) fn extent_s(&self) -> Option<Range<f64>> {
        let notes = self.sung.notes.first().zip(self.sung.notes.last());
        let edits = self.edits.first().zip(self.edits.last());
        let notes = notes.map(|(first, last)| first.start_s..last.end_s);
        let edits = edits.map(|(first, last)| first.start_s..last.end_s);
        (notes.into_iter().chain(edits)).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    }
}

/// Something that takes up a span of the song.
pub(crate) trait Timed {
    fn span_s(&self) -> Range<f64>;

    fn middle_s(&self) -> f64 {
        self.span_s().start.midpoint(self.span_s().end)
    }

    /// Whether it has a length, and lies where a song can.
    fn is_possible(&self) -> bool {
        let Range { start, end } = self.span_s();
        -MAX_POSITION_S < start && start < end && end < MAX_POSITION_S
    }

    fn length_s(&self) -> f64 {
        self.span_s().end - self.span_s().start
    }
}

impl Timed for Note {
    fn span_s(&self) -> Range<f64> {
        self.start_s..self.end_s
    }
}

impl Timed for NoteEdit {
    fn span_s(&self) -> Range<f64> {
        self.start_s..self.end_s
    }
}

/// The items that overlap `span_s`, of a list in order of time.
pub(crate) fn over<T: Timed>(items: &[T], span_s: Range<f64>) -> &[T] {
    let first = items.partition_point(|item| item.span_s().end <= span_s.start);
    let count = items[first..].partition_point(|item| item.span_s().start < span_s.end);
    &items[first..first + count]
}

/// How far `hz` lies above `reference_hz`.
pub(crate) fn cents_above(hz: f32, reference_hz: f32) -> f32 {
    1200.0 * (hz / reference_hz).log2()
}

pub(crate) fn shifted_hz(hz: f32, cents: f32) -> f32 {
    hz * (cents / 1200.0).exp2()
}

fn median<T: Copy + Into<f64>>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut values: Vec<T> = values.collect();
    let middle = values.len().checked_sub(1)? / 2;
    let order = |a: &T, b: &T| f64::total_cmp(&(*a).into(), &(*b).into());
    Some(*values.select_nth_unstable_by(middle, order).1)
}
