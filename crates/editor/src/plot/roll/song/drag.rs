//! What a drag in the roll does: it moves notes, selects them, or slides misplaced edits.

use egui::{Modifiers, Pos2, Rect};
use fanwarp_dsp::NoteEdit;

use super::notes::{block_at, is_on_misplaced};
use super::{Roll, SongScene};
use crate::model::{Edits, Selection, semitones_in_steps};
use crate::song::{Block, Song};

/// The sensitivity of a fine drag.
const FINE_CENTS_PER_POINT: f32 = 1.0;
/// Misplaced edits snap to their notes from this near.
const SNAP_POINTS: f64 = 8.0;

pub(super) enum Drag {
    Notes(NoteDrag),
    /// A rectangle from an instant and a height, which adds to `before`.
    Marquee {
        from: (f64, f32),
        before: Selection,
    },
    /// The misplaced edits of `song` as it was, and the offset at which they fit.
    Slide {
        song: Song,
        from_s: f64,
        fitting_s: Option<f64>,
    },
}

pub(super) struct NoteDrag {
    /// As they were before the drag.
    pub(super) grabbed: Block,
    blocks: Vec<Block>,
    /// The pointer's travel with and without the fine modifier. Each adds to the other, so that
    /// pressing or releasing it moves nothing.
    coarse_semitones: f32,
    fine_cents: f32,
    /// The steps of the scale and the cents that the notes have been moved by.
    applied: (i32, f32),
}

impl Drag {
    pub(super) fn start(
        origin: Pos2,
        modifiers: Modifiers,
        roll: &Roll,
        scene: &SongScene,
        blocks: &[Block],
        selection: &mut Selection,
    ) -> Self {
        let (song, from_s) = (scene.song, roll.pane.time_at(origin.x));
        if let Some(grabbed) = block_at(roll, blocks, origin) {
            if !selection.contains(&grabbed) {
                *selection = Selection::of([grabbed]);
            }
            Self::Notes(NoteDrag {
                grabbed,
                blocks: selection.blocks(song),
                coarse_semitones: 0.0,
                fine_cents: 0.0,
                applied: (0, 0.0),
            })
        } else if is_on_misplaced(roll, scene.misplaced, origin) {
            Self::Slide {
                song: song.clone(),
                from_s,
                fitting_s: song.find_offset_s(scene.misplaced),
            }
        } else {
            Self::Marquee {
                from: (from_s, origin.y),
                before: if modifiers.shift {
                    selection.clone()
                } else {
                    Selection::default()
                },
            }
        }
    }

    /// Follows the pointer from `last` to `pointer`.
    pub(super) fn follow(
        &mut self,
        [last, pointer]: [Pos2; 2],
        modifiers: Modifiers,
        (roll, song, blocks): (&Roll, &Song, &[Block]),
        selection: &mut Selection,
        edits: &mut Edits,
    ) {
        match self {
            Self::Notes(drag) => {
                drag.travel(last.y - pointer.y, roll, modifiers.alt || modifiers.shift);
                if let Some(moved) = drag.moved(roll) {
                    edits.drag_notes(song.edits_with(moved));
                }
            }
            Self::Marquee { from, before } => {
                *selection = before.clone();
                let marquee = marquee(roll, *from, pointer);
                let is_inside = |block: &&Block| marquee.intersects(roll.rect_of(block));
                (blocks.iter().filter(is_inside)).for_each(|block| selection.add(block));
            }
            Self::Slide {
                song,
                from_s,
                fitting_s,
            } => {
                let offset_s = roll.pane.time_at(pointer.x) - *from_s;
                let snap_s = SNAP_POINTS * roll.pane.seconds_per_point();
                let snapped_s = fitting_s.filter(|fit_s| (fit_s - offset_s).abs() < snap_s);
                edits.drag_notes(song.slid(snapped_s.unwrap_or(offset_s)));
            }
        }
    }
}

impl NoteDrag {
    fn travel(&mut self, rise: f32, roll: &Roll, is_fine: bool) {
        if is_fine {
            self.fine_cents += rise * FINE_CENTS_PER_POINT;
        } else {
            self.coarse_semitones += rise / roll.row_height();
        }
    }

    /// Every note moves by as many steps of the scale as take the grabbed one nearest to the
    /// pointer, and keeps its distance from its row. `None` if they are there already.
    fn moved(&mut self, roll: &Roll) -> Option<Vec<Block>> {
        let cents = |block: &Block, steps| {
            let key = roll.pane.naming.nearest(block.hz()).0.0;
            100.0 * semitones_in_steps(key, steps, roll.settings) as f32
        };
        let miss = |steps| (cents(&self.grabbed, steps) - 100.0 * self.coarse_semitones).abs();
        let mut candidates = Vec::from_iter(-24..=24);
        candidates.sort_by(|&a, &b| miss(a).total_cmp(&miss(b)));
        let is_in_range = |&steps: &i32| {
            let shift_cents = |block: &Block| block.edit.shift_cents + cents(block, steps);
            (self.blocks.iter()).all(|block| NoteEdit::SHIFT_CENTS.contains(&shift_cents(block)))
        };
        let steps = candidates.into_iter().find(is_in_range).unwrap_or(0);
        let wanted = (steps, self.fine_cents.round());
        let moved = |block: &Block| block.moved(cents(block, steps) + wanted.1);
        let is_new = std::mem::replace(&mut self.applied, wanted) != wanted;
        is_new.then(|| self.blocks.iter().map(moved).collect())
    }
}

pub(super) fn marquee(roll: &Roll, (from_s, from_y): (f64, f32), pointer: Pos2) -> Rect {
    Rect::from_two_pos(Pos2::new(roll.pane.x_of(from_s), from_y), pointer)
}
