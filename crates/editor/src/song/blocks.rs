//! The notes as the user sees and edits them: each edit, and what is left of the heard notes.

use std::ops::Range;

use fanwarp_dsp::{Note, NoteEdit, Settings};

use super::edit_list::{to_millisecond, within_glide};
use super::{EditList, Song, Timed, cents_above, median, over, shifted_hz};

/// No shorter part of a note is shown, or split off.
const MIN_PART_S: f64 = 0.06;
/// An edit and a heard note are the same if each covers this much of the other.
const SAME_SPAN_SHARE: f64 = 0.8;
/// Two measurements of one pitch differ by up to this, which is not worth showing.
pub(super) const TOLERANCE_CENTS: f32 = 5.0;
/// The engine applies the whole of an edit up to this far from its pitch.
const MAX_SPREAD_CENTS: f32 = 160.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Block {
    /// What was sung in the edit's span.
    pub(crate) sung: Note,
    /// Neutral if the note has not been edited.
    pub(crate) edit: NoteEdit,
}

impl Timed for Block {
    fn span_s(&self) -> Range<f64> {
        self.edit.span_s()
    }
}

impl Block {
    /// The pitch that the edit puts it at.
    pub(crate) fn hz(&self) -> f32 {
        shifted_hz(self.sung.centre_hz, self.edit.shift_cents)
    }

    pub(crate) fn is_edited(&self) -> bool {
        !self.edit.is_neutral()
    }

    /// Moved by `cents` from where it is, as far as the range allows.
    pub(crate) fn moved(mut self, cents: f32) -> Self {
        let (min, max) = NoteEdit::SHIFT_CENTS.into_inner();
        // Rounded to keep the edits file readable. Adding zero turns -0 into 0.
        let shift_cents = (10.0 * (self.edit.shift_cents + cents)).round() / 10.0 + 0.0;
        self.edit.shift_cents = shift_cents.clamp(min, max);
        self
    }

    pub(crate) fn tuned(self, settings: &Settings) -> Self {
        self.moved(settings.cents_to_scale(self.hz()).unwrap_or(0.0))
    }

    pub(crate) fn reset(mut self) -> Self {
        self.edit = NoteEdit::new(self.edit.start_s, self.edit.end_s);
        self
    }

    pub(crate) fn can_split_at(&self, time_s: f64) -> bool {
        (self.edit.start_s + MIN_PART_S..self.edit.end_s - MIN_PART_S).contains(&time_s)
    }
}

impl Song {
    /// The blocks that overlap `span_s`, in order. Misplaced edits are not among them.
    pub(crate) fn blocks(&self, span_s: Range<f64>) -> Vec<Block> {
        let placed = |span_s| {
            let edits = over(&self.edits, span_s).iter();
            edits.filter(|edit| !self.is_misplaced(edit))
        };
        let mut blocks: Vec<Block> = (placed(span_s.clone()))
            .filter_map(|&edit| self.block_of(edit))
            .collect();
        for note in over(&self.sung.notes, span_s) {
            let [mut start_s, end_s] = [note.start_s, note.end_s].map(to_millisecond);
            let (mut parts, mut is_whole) = (Vec::new(), true);
            for edit in placed(start_s..end_s) {
                parts.push(NoteEdit::new(start_s, edit.start_s));
                (start_s, is_whole) = (edit.end_s, false);
            }
            parts.push(NoteEdit::new(start_s, end_s));
            parts.retain(|part| part.length_s() > if is_whole { 0.0 } else { MIN_PART_S });
            blocks.extend(parts.into_iter().filter_map(|part| self.block_of(part)));
        }
        blocks.sort_by(|a, b| a.edit.start_s.total_cmp(&b.edit.start_s));
        blocks
    }

    /// The edits, with those of `blocks` put in.
    pub(crate) fn edits_with(&self, blocks: impl IntoIterator<Item = Block>) -> EditList {
        let blocks = Vec::from_iter(blocks);
        let edits = self
            .edits
            .with(blocks.iter().map(|block| self.edit_of(block)));
        // The engine keeps the glide of an edit out of a neighbour only if that is listed too.
        let edited = blocks.iter().filter(|block| block.is_edited());
        let neighbours = (edited.flat_map(|block| self.blocks(within_glide(block))))
            .filter(|neighbour| over(&edits, neighbour.span_s()).is_empty());
        self.tidied(&edits.with(neighbours.map(|block| self.edit_of(&block))))
    }

    /// Without the neutral edits that neither border on an edited note nor hold a split or a join.
    pub(crate) fn tidied(&self, edits: &EditList) -> EditList {
        let is_needed = |edit: &NoteEdit| {
            edits.changes_sound_near(edit)
                || self.note_of(edit).is_none() && !self.is_misplaced(edit)
        };
        EditList::new(edits.iter().copied().filter(is_needed))
    }

    /// The engine applies an edit only near its pitch, so one over several pitches is given none.
    fn edit_of(&self, block: &Block) -> NoteEdit {
        let is_apart = |note: &Note| {
            block.span_s().contains(&note.middle_s())
                && cents_above(note.centre_hz, block.sung.centre_hz).abs() > MAX_SPREAD_CENTS
        };
        let notes = over(&self.sung.notes, block.span_s());
        let is_spread = notes.len() > 1 && notes.iter().any(is_apart);
        let mut edit = block.edit;
        edit.f0_hz = if is_spread { 0.0 } else { block.sung.centre_hz };
        edit
    }

    /// Both parts keep the block's changes, so the sound stays until one is edited.
    pub(crate) fn split(&self, block: Block, time_s: f64) -> EditList {
        let (mut first, mut second) = (block.edit, block.edit);
        (first.end_s, second.start_s) = (time_s, time_s);
        let parts = [first, second].map(|mut part| {
            part.f0_hz = self.median_hz(&part).unwrap_or(block.sung.centre_hz);
            part
        });
        self.edits.with(parts)
    }

    /// One block from the first to the last, with the changes of the longest.
    pub(crate) fn joined(&self, blocks: &[Block]) -> Option<Block> {
        let mut longest = *(blocks.iter()).max_by(|a, b| a.length_s().total_cmp(&b.length_s()))?;
        let edit = &mut longest.edit;
        (edit.start_s, edit.end_s) = (blocks.first()?.edit.start_s, blocks.last()?.edit.end_s);
        self.block_of(*edit)
    }

    /// `None` if nothing tells its pitch.
    fn block_of(&self, edit: NoteEdit) -> Option<Block> {
        let middle_s = edit.middle_s();
        let whole = self.note_of(&edit);
        let around = over(&self.sung.notes, middle_s..middle_s).first();
        let mut sung = whole.or(around).copied().unwrap_or_default();
        let heard_hz = (whole.map(|note| note.centre_hz)).or_else(|| self.median_hz(&edit));
        let differs = |&hz: &f32| cents_above(edit.f0_hz, hz).abs() > TOLERANCE_CENTS;
        sung.centre_hz = heard_hz.filter(differs).unwrap_or(edit.f0_hz);
        (sung.start_s, sung.end_s) = (edit.start_s, edit.end_s);
        (sung.centre_hz > 0.0).then_some(Block { sung, edit })
    }

    /// The heard note that has the edit's span.
    pub(super) fn note_of(&self, edit: &NoteEdit) -> Option<&Note> {
        over(&self.sung.notes, edit.span_s()).iter().find(|note| {
            let shared_s = note.end_s.min(edit.end_s) - note.start_s.max(edit.start_s);
            shared_s >= SAME_SPAN_SHARE * note.length_s().max(edit.length_s())
        })
    }

    fn median_hz(&self, edit: &NoteEdit) -> Option<f32> {
        median((self.sung.curve.voiced(edit.span_s())).map(|point| point.sung_hz))
    }
}
