//! The notes that the user has selected, and what can be done to them.

use fanwarp_dsp::Settings;

use super::{Edits, Naming, NoteProperty, Turn, semitones_in_steps};
use crate::song::{Block, EditList, Song, Timed};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Command {
    /// Acts on every note if none is selected.
    Tune,
    /// Acts on every note if none is selected.
    Reset,
    Split,
    SelectAll,
    SelectNone,
    /// Selects the note before the selection, or with 1 the one after it.
    SelectNeighbour(i32),
    /// Moves the selected notes up by this many notes of the scale.
    Step(i32),
    Join,
    Set(NoteProperty, Turn),
}

/// A note is known by an instant within it, since a new pass moves its edges a little.
#[derive(Clone, Default)]
pub(crate) struct Selection {
    /// In order.
    times_s: Vec<f64>,
    /// Where the last click on a note was, and where it would be split.
    pub(crate) caret_s: Option<f64>,
}

impl Selection {
    pub(crate) fn of(blocks: impl IntoIterator<Item = Block>) -> Self {
        let mut selection = Self::default();
        blocks.into_iter().for_each(|block| selection.add(&block));
        selection
    }

    pub(crate) fn contains(&self, block: &Block) -> bool {
        let span_s = block.span_s();
        let first = (self.times_s).partition_point(|&time_s| time_s < span_s.start);
        (self.times_s.get(first)).is_some_and(|time_s| span_s.contains(time_s))
    }

    pub(crate) fn add(&mut self, block: &Block) {
        if !self.contains(block) {
            let place = (self.times_s).partition_point(|&time_s| time_s < block.middle_s());
            self.times_s.insert(place, block.middle_s());
        }
    }

    pub(crate) fn toggle(&mut self, block: &Block) {
        if self.contains(block) {
            (self.times_s).retain(|time_s| !block.span_s().contains(time_s));
        } else {
            self.add(block);
        }
    }

    pub(crate) fn blocks(&self, song: &Song) -> Vec<Block> {
        let Some((&first_s, &last_s)) = self.times_s.first().zip(self.times_s.last()) else {
            return Vec::new();
        };
        let mut blocks = song.blocks(first_s..last_s.next_up());
        blocks.retain(|block| self.contains(block));
        blocks
    }

    /// Where the one selected note would be split.
    pub(crate) fn split_s(&self, selected: &[Block]) -> Option<f64> {
        let [block] = selected else { return None };
        let caret_s = (self.caret_s).filter(|caret_s| block.span_s().contains(caret_s));
        Some(caret_s.unwrap_or(block.middle_s())).filter(|&time_s| block.can_split_at(time_s))
    }

    /// Carries out `command`, as one step to undo.
    pub(crate) fn run(&mut self, command: Command, song: &Song, edits: &mut Edits) {
        let Some(list) = self.outcome(command, song, edits.settings()) else {
            return;
        };
        match command {
            Command::Set(_, Turn::Drag(_)) => edits.drag_notes(list),
            Command::Set(property, Turn::Step(_)) => {
                edits.step_notes(list, (property, self.times_s.clone()));
            }
            _ => edits.set_notes(list),
        }
    }

    /// The new edits, if the command changes them.
    fn outcome(&mut self, command: Command, song: &Song, settings: &Settings) -> Option<EditList> {
        let selected = self.blocks(song);
        Some(match command {
            Command::Tune if selected.is_empty() => {
                let all = song.blocks(Song::WHOLE).into_iter();
                song.edits_with(all.map(|block| block.tuned(settings)))
            }
            Command::Tune => song.edits_with(selected.iter().map(|block| block.tuned(settings))),
            Command::Reset if selected.is_empty() => EditList::default(),
            Command::Reset => song.edits_with(selected.into_iter().map(Block::reset)),
            Command::Split => {
                let time_s = self.split_s(&selected)?;
                // The later part stays selected, ready to be dragged.
                self.times_s = vec![time_s.midpoint(selected[0].edit.end_s)];
                self.caret_s = None;
                song.split(selected[0], time_s)
            }
            Command::SelectAll => {
                *self = Self::of(song.blocks(Song::WHOLE));
                return None;
            }
            Command::SelectNone => {
                *self = Self::default();
                return None;
            }
            Command::SelectNeighbour(side) => {
                let all = song.blocks(Song::WHOLE);
                let index = match side {
                    ..0 => all
                        .iter()
                        .position(|it| self.contains(it))?
                        .checked_sub(1)?,
                    _ => all.iter().rposition(|it| self.contains(it))? + 1,
                };
                *self = Self::of([*all.get(index)?]);
                return None;
            }
            Command::Step(_) if selected.is_empty() => return None,
            Command::Step(steps) => song.edits_with(selected.iter().map(|block| {
                let key = Naming::of(settings).nearest(block.hz()).0.0;
                block.moved(100.0 * semitones_in_steps(key, steps, settings) as f32)
            })),
            Command::Join => song.edits_with([song.joined(&selected)?]),
            Command::Set(property, turn) => {
                song.edits_with(property.set_all(selected, turn.value()))
            }
        })
    }
}
