//! One unbroken run of the transport, which replaces what was heard there before.

use std::ops::Range;
use std::sync::Arc;

use fanwarp_dsp::{Frame, Note};

use super::curve::{Curve, points_between};
use super::{Song, Timed, cents_above, over};
use crate::feed::delayed;
use crate::model::{NoteList, is_held};

/// A larger change in the offset between the song's clock and the feed's is a jump.
const JUMP_S: f64 = 0.002;
/// Frames further apart than this had others dropped between them.
const GAP_S: f64 = 0.1;
/// The tracker may take this long to find a pitch that is under way when the pass starts.
const WARM_UP_S: f64 = 0.1;
/// Two passes that differ by less heard the same note.
const SAME_NOTE_CENTS: f32 = 70.0;

pub(super) struct Pass {
    /// Song time less the feed's.
    offset_s: f64,
    start_s: f64,
    /// The newest frame, in song time.
    last: Frame,
    notes: NoteList,
    /// The song's notes when the pass began.
    earlier: Arc<Vec<Note>>,
}

impl Pass {
    pub(super) fn begin(frame: &Frame, song_s: f64, earlier: Arc<Vec<Note>>) -> Self {
        let offset_s = song_s - frame.time_s;
        Self {
            offset_s,
            start_s: song_s,
            last: delayed(frame, offset_s),
            notes: NoteList::default(),
            earlier,
        }
    }

    pub(super) fn is_continued_by(&self, frame: &Frame, song_s: f64) -> bool {
        (song_s - frame.time_s - self.offset_s).abs() < JUMP_S
            && (song_s - self.last.time_s).abs() < GAP_S
    }

    /// Takes in the next frame, and writes its pitch to `curve`. With `keeps_input`, only the
    /// output is written.
    pub(super) fn follow(&mut self, frame: &Frame, curve: &mut Curve, keeps_input: bool) {
        let frame = delayed(frame, self.offset_s);
        if frame.time_s <= self.last.time_s {
            return;
        }
        let is_warm = frame.time_s > self.start_s + WARM_UP_S;
        for (index, mut point) in points_between(self.last, frame) {
            match curve.get(index) {
                Some(known) if keeps_input && point.sung_hz > 0.0 => point.sung_hz = known.sung_hz,
                _ if keeps_input => continue,
                Some(_) if !is_warm && point.sung_hz == 0.0 => continue,
                _ => {}
            }
            curve.set(index, point);
        }
        self.notes.follow(&frame);
        self.last = frame;
    }

    /// The song's notes: this pass's, between the earlier ones. An earlier note that the pass has
    /// heard only a part of stays whole, unless that part was another note.
    pub(super) fn merged_notes(&self) -> Vec<Note> {
        let span_s = self.start_s..self.last.time_s;
        let heard: Vec<Note> = (self.notes.over(Song::WHOLE))
            .filter_map(|note| clipped(*note, span_s.clone()))
            .collect();
        let is_replaced = |old: &Note| {
            let differs = |new: &Note| {
                let is_within = old.span_s().contains(&new.middle_s()) && is_held(new);
                is_within && cents_above(new.centre_hz, old.centre_hz).abs() > SAME_NOTE_CENTS
            };
            over(&heard, old.span_s()).iter().any(differs)
        };
        let kept = |side_s: Range<f64>| -> Vec<Note> {
            let notes = over(&self.earlier, side_s.clone()).iter();
            (notes.filter_map(|&old| match is_replaced(&old) {
                true => clipped(old, side_s.clone()),
                false => Some(old),
            }))
            .collect()
        };
        let (mut notes, after) = (kept(f64::MIN..span_s.start), kept(span_s.end..f64::MAX));
        let free_s = notes.last().map_or(f64::MIN, |last| last.end_s)
            ..after.first().map_or(f64::MAX, |first| first.start_s);
        let new = heard.iter().filter(|new| free_s.contains(&new.middle_s()));
        notes.extend(new.filter_map(|&new| clipped(new, free_s.clone())));
        // A note that holds the whole pass is on both sides.
        notes.extend(after.into_iter().filter(|old| old.start_s >= free_s.start));
        notes
    }
}

fn clipped(mut note: Note, span_s: Range<f64>) -> Option<Note> {
    (note.start_s, note.end_s) = (note.start_s.max(span_s.start), note.end_s.min(span_s.end));
    (note.start_s < note.end_s).then_some(note)
}
