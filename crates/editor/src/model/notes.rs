//! The notes that were sung. The newest are provisional: the engine may still revise them.

use std::collections::VecDeque;
use std::ops::Range;

use fanwarp_dsp::{Frame, Note};

/// The engine finalises a note within this time of its end, or never.
const OVERDUE_S: f64 = 0.5;
/// A note that was never finalised is kept if it is this long, since a reset cut it off. A shorter
/// one is taken to be withdrawn by the engine.
const MIN_CUT_OFF_S: f64 = 0.15;
/// The centre pitch of a shorter note is unreliable, and still moves while the note is sung.
const MIN_HELD_S: f64 = 0.12;
/// Times that differ by less are the same instant, rounded.
const ROUNDING_S: f64 = 0.001;

/// In order of time, and with no overlaps.
#[derive(Clone, Default)]
pub(crate) struct NoteList {
    notes: VecDeque<Note>,
    /// How many notes at the start of the list are final.
    settled: usize,
}

impl NoteList {
    pub(crate) fn follow(&mut self, frame: &Frame) {
        if let Some(ended) = frame.ended_note {
            self.settle_before(ended.start_s);
            let mut waiting = self.notes.split_off(self.settled);
            waiting.retain(|note| note.start_s > ended.end_s - ROUNDING_S);
            self.append(ended);
            self.settled = self.notes.len();
            self.notes.append(&mut waiting);
        }
        if let Some(open) = frame.note {
            let is_earlier = |note: &Note| note.start_s < open.start_s - ROUNDING_S;
            let kept = self.notes.partition_point(is_earlier).max(self.settled);
            self.notes.truncate(kept);
            self.append(open);
        }
        self.settle_before(frame.time_s - OVERDUE_S);
    }

    pub(super) fn forget_before(&mut self, time_s: f64) {
        let count = self.count_before(time_s);
        self.notes.drain(..count);
        self.settled = self.settled.saturating_sub(count);
    }

    /// The notes that overlap `span_s`.
    pub(crate) fn over(&self, span_s: Range<f64>) -> impl Iterator<Item = &Note> {
        let notes = self.notes.range(self.count_before(span_s.start)..);
        notes.take_while(move |note| note.start_s < span_s.end)
    }

    pub(crate) fn last_held(&self) -> Option<&Note> {
        self.notes.iter().rfind(|note| is_held(note))
    }

    /// Adds a note, which ends the one before it.
    fn append(&mut self, mut note: Note) {
        let is_final = self.notes.len() == self.settled;
        match self.notes.back_mut() {
            Some(last) if is_final => note.start_s = note.start_s.max(last.end_s),
            Some(last) => last.end_s = last.end_s.min(note.start_s),
            None => {}
        }
        if note.end_s > note.start_s {
            self.notes.push_back(note);
        }
    }

    /// Keeps or drops the provisional notes that ended by `time_s`.
    fn settle_before(&mut self, time_s: f64) {
        while let Some(note) = (self.notes.get(self.settled)).filter(|note| note.end_s <= time_s) {
            if note.end_s - note.start_s >= MIN_CUT_OFF_S {
                self.settled += 1;
            } else {
                self.notes.remove(self.settled);
            }
        }
    }

    fn count_before(&self, time_s: f64) -> usize {
        self.notes.partition_point(|note| note.end_s <= time_s)
    }
}

/// Whether a note is long enough for its pitch to be given in figures.
pub(crate) fn is_held(note: &Note) -> bool {
    note.end_s - note.start_s >= MIN_HELD_S
}

#[cfg(test)]
mod tests {
    use fanwarp_dsp::{Engine, Mode, Settings};

    use super::*;

    fn spans(list: &NoteList) -> Vec<[f64; 2]> {
        let span = |note: &Note| [note.start_s, note.end_s];
        list.over(0.0..f64::MAX).map(span).collect()
    }

    fn hear(list: &mut NoteList, time_s: f64, start_s: Option<f64>) {
        let mut frame = Frame::default();
        frame.time_s = time_s;
        frame.note = start_s.map(|start_s| {
            let mut note = Note::default();
            (note.start_s, note.end_s) = (start_s, time_s);
            note
        });
        list.follow(&frame);
    }

    #[test]
    fn a_split_and_a_withdrawal_are_followed_and_a_note_cut_off_by_a_reset_stays() {
        let mut list = NoteList::default();
        hear(&mut list, 1.0, Some(0.0));
        hear(&mut list, 1.1, Some(0.9));
        assert_eq!(spans(&list), [[0.0, 0.9], [0.9, 1.1]]);
        hear(&mut list, 1.2, Some(0.0));
        hear(&mut list, 1.4, Some(1.3));
        assert_eq!(spans(&list), [[0.0, 1.2], [1.3, 1.4]]);
        hear(&mut list, 2.0, None);
        assert_eq!(spans(&list), [[0.0, 1.2]]);
    }

    #[test]
    fn in_the_end_it_holds_the_engines_final_notes_and_never_an_overlap() {
        for mode in [Mode::Live, Mode::Balanced] {
            let mut engine = Engine::new(16_000, 1).unwrap();
            engine.set_settings(&Settings::default().with_mode(mode));
            let mut song = fanwarp_singer::sing(16_000);
            song.resize(song.len() + engine.note_delay_samples(), 0.0);
            let (mut list, mut ended) = (NoteList::default(), Vec::new());
            engine.process_observed(&mut [&mut song], |frame| {
                list.follow(frame);
                ended.extend(frame.ended_note);
                let apart = |a: &[f64; 2], b: &[f64; 2]| a[1] <= b[0] + ROUNDING_S;
                assert!(spans(&list).is_sorted_by(apart));
            });
            let centres = |notes: &[Note]| notes.iter().map(|n| n.centre_hz).collect::<Vec<_>>();
            assert!(ended.len() > 5);
            assert_eq!(centres(list.notes.make_contiguous()), centres(&ended));
        }
    }
}
