//! Selecting notes and dragging them.

use egui::{
    CursorIcon, Modifiers, PointerButton, Popup, Pos2, Rect, Response, Stroke, StrokeKind, vec2,
};
use fanwarp_dsp::NoteEdit;

use super::{Roll, SongScene};
use crate::model::{Command, Edits, Selection, semitones_in_steps};
use crate::song::{Block, Song, Timed, over};
use crate::theme::{MUTED, TEXT};
use crate::widgets::menu_item;

/// A note can be grabbed this far outside it, which matters when the view is zoomed out.
const REACH: f32 = 4.0;
/// The sensitivity of a fine drag.
const FINE_CENTS_PER_POINT: f32 = 1.0;
/// Misplaced edits snap to their notes from this near.
const SNAP_POINTS: f64 = 8.0;
const MENU_WIDTH: f32 = 130.0;

#[derive(Default)]
pub(super) struct Gestures {
    drag: Option<Drag>,
    /// Where the pointer was when the drag was last followed.
    pointer: Pos2,
}

enum Drag {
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

struct NoteDrag {
    /// As they were before the drag.
    grabbed: Block,
    blocks: Vec<Block>,
    /// The pointer's travel with and without the fine modifier. Each adds to the other, so that
    /// pressing or releasing it moves nothing.
    coarse_semitones: f32,
    fine_cents: f32,
}

impl Gestures {
    pub(super) fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    /// Handles the pointer over the roll, and returns the note that it points at or holds.
    pub(super) fn run(
        &mut self,
        response: &Response,
        roll: &Roll,
        scene: &SongScene,
        blocks: &[Block],
        selection: &mut Selection,
        edits: &mut Edits,
    ) -> Option<Block> {
        let (modifiers, origin) =
            (response.ctx).input(|input| (input.modifiers, input.pointer.press_origin()));
        if let Some(origin) = origin.filter(|_| response.drag_started_by(PointerButton::Primary)) {
            self.pointer = origin;
            self.drag = Some(Drag::start(
                origin, modifiers, roll, scene, blocks, selection,
            ));
        }
        if let (Some(drag), Some(pointer)) = (&mut self.drag, response.interact_pointer_pos()) {
            let rise = std::mem::replace(&mut self.pointer, pointer).y - pointer.y;
            match drag {
                Drag::Notes(drag) => {
                    drag.travel(rise, roll, modifiers.alt || modifiers.shift);
                    edits.drag_notes(scene.song.edits_with(drag.moved(roll)));
                }
                Drag::Marquee { from, before } => {
                    *selection = before.clone();
                    let marquee = marquee(roll, *from, pointer);
                    let inside = blocks
                        .iter()
                        .filter(|b| marquee.intersects(roll.rect_of(b)));
                    inside.for_each(|block| selection.add(block));
                }
                Drag::Slide {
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
        self.drag.take_if(|_| !response.dragged());

        let pointer = response.hover_pos().filter(|_| self.drag.is_none());
        let pointed = pointer.and_then(|pointer| block_at(roll, blocks, pointer));
        if let Some(pointer) = pointer {
            click(response, roll.pane.time_at(pointer.x), pointed, selection);
            if pointed.is_some() {
                response.ctx.set_cursor_icon(CursorIcon::ResizeVertical);
            } else if is_on_misplaced(roll, scene.misplaced, pointer) {
                response.ctx.set_cursor_icon(CursorIcon::ResizeHorizontal);
            }
        }
        let tune = (response.double_clicked() && pointed.is_some() && !modifiers.shift)
            .then_some(Command::Tune);
        if let Some(command) = tune.or_else(|| context_menu(response, scene.song, selection)) {
            selection.run(command, scene.song, edits);
        }
        match &self.drag {
            Some(Drag::Notes(drag)) => {
                response.ctx.set_cursor_icon(CursorIcon::ResizeVertical);
                let middle_s = drag.grabbed.middle_s();
                over(blocks, middle_s..middle_s).first().copied()
            }
            _ => pointed,
        }
    }

    /// Draws the marquee, and the caret at which the selected note would be split.
    pub(super) fn paint(&self, roll: &Roll, selection: &Selection, song: &Song) {
        let painter = roll.pane.painter.with_clip_rect(roll.pane.area);
        if let Some(Drag::Marquee { from, .. }) = self.drag {
            let (fill, outline) = (TEXT.gamma_multiply(0.06), Stroke::new(1.0, MUTED));
            painter.rect(
                marquee(roll, from, self.pointer),
                0,
                fill,
                outline,
                StrokeKind::Inside,
            );
        }
        let selected = selection.blocks(song);
        if let Some(caret_s) = selection.split_s(&selected).filter(|_| self.drag.is_none()) {
            let (x, block) = (roll.pane.x_of(caret_s), roll.rect_of(&selected[0]));
            let y = block.bottom() - 0.3 * block.height()..=block.bottom() + 3.0;
            painter.vline(painter.round_to_pixel_center(x), y, Stroke::new(1.0, TEXT));
        }
    }
}

impl Drag {
    fn start(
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
    /// pointer, and keeps its distance from its row.
    fn moved(&self, roll: &Roll) -> impl Iterator<Item = Block> {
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
        (self.blocks.iter())
            .map(move |block| block.moved(cents(block, steps) + self.fine_cents.round()))
    }
}

fn click(response: &Response, time_s: f64, pointed: Option<Block>, selection: &mut Selection) {
    let is_menu = response.secondary_clicked();
    if !response.clicked() && !is_menu {
        return;
    }
    let adds = (response.ctx).input(|input| input.modifiers.shift || input.modifiers.command);
    match pointed {
        Some(block) if is_menu && selection.contains(&block) => {}
        Some(block) if adds => selection.toggle(&block),
        None if adds || is_menu => {}
        _ => *selection = Selection::of(pointed),
    }
    selection.caret_s = pointed.map(|_| time_s);
    response.ctx.request_repaint();
}

fn context_menu(response: &Response, song: &Song, selection: &Selection) -> Option<Command> {
    let selected = selection.blocks(song);
    if selected.is_empty() {
        return None;
    }
    let offers = [
        ("Put in tune", Command::Tune, true),
        (
            "Split here",
            Command::Split,
            selection.split_s(&selected).is_some(),
        ),
        ("Join notes", Command::Join, selected.len() > 1),
        (
            "Back to as sung",
            Command::Reset,
            selected.iter().any(Block::is_edited),
        ),
    ];
    let shown = Popup::context_menu(response).show(|ui| {
        let mut picked = None;
        for (name, command, _) in offers.into_iter().filter(|offer| offer.2) {
            let item = menu_item(ui, MENU_WIDTH, name, "", false);
            picked = picked.or(item.clicked().then_some(command));
        }
        picked
    });
    shown?.inner
}

fn block_at(roll: &Roll, blocks: &[Block], pointer: Pos2) -> Option<Block> {
    let distances =
        (blocks.iter()).map(|block| (roll.rect_of(block).distance_to_pos(pointer), block));
    let nearest = distances.min_by(|a, b| a.0.total_cmp(&b.0));
    nearest
        .filter(|(distance, _)| *distance <= REACH)
        .map(|(_, block)| *block)
}

fn is_on_misplaced(roll: &Roll, misplaced: &[NoteEdit], pointer: Pos2) -> bool {
    let mut rects = misplaced
        .iter()
        .map(|edit| super::notes::misplaced_rect(roll, edit));
    rects.any(|rect| rect.expand2(vec2(REACH, 0.0)).contains(pointer))
}

fn marquee(roll: &Roll, (from_s, from_y): (f64, f32), pointer: Pos2) -> Rect {
    Rect::from_two_pos(Pos2::new(roll.pane.x_of(from_s), from_y), pointer)
}
