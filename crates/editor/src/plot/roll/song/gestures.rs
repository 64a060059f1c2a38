//! The pointer over the roll: clicks, the context menu, and the start of a drag.

use std::mem;

use egui::{CursorIcon, PointerButton, Popup, Pos2, Response, Stroke, StrokeKind};

use super::drag::{Drag, marquee};
use super::notes::{block_at, is_on_misplaced};
use super::{Roll, SongScene};
use crate::model::{Command, Edits, Selection};
use crate::song::{Block, Song, Timed, over};
use crate::theme::{MUTED, TEXT};
use crate::widgets::menu_item;

const MENU_WIDTH: f32 = 130.0;

#[derive(Default)]
pub(super) struct Gestures {
    drag: Option<Drag>,
    /// Where the pointer was when the drag was last followed.
    pointer: Pos2,
    /// The selection before the last click, which may have been the first of two.
    earlier: Selection,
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
            let path = [mem::replace(&mut self.pointer, pointer), pointer];
            drag.follow(
                path,
                modifiers,
                (roll, scene.song, blocks),
                selection,
                edits,
            );
        }
        self.drag.take_if(|_| !response.dragged());

        let pointer = response.hover_pos().filter(|_| self.drag.is_none());
        let pointed = pointer.and_then(|pointer| block_at(roll, blocks, pointer));
        if let Some(pointer) = pointer {
            self.click(response, roll.pane.time_at(pointer.x), pointed, selection);
            if pointed.is_some() {
                response.ctx.set_cursor_icon(CursorIcon::ResizeVertical);
            } else if is_on_misplaced(roll, scene.misplaced, pointer) {
                response.ctx.set_cursor_icon(CursorIcon::ResizeHorizontal);
            }
        }
        let tune = (response.double_clicked() && pointed.is_some() && modifiers.is_none())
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

    fn click(
        &mut self,
        response: &Response,
        time_s: f64,
        pointed: Option<Block>,
        selection: &mut Selection,
    ) {
        let is_menu = response.secondary_clicked();
        if !response.clicked() && !is_menu {
            return;
        }
        let adds = (response.ctx).input(|input| input.modifiers.shift || input.modifiers.command);
        let earlier = mem::replace(&mut self.earlier, selection.clone());
        match pointed {
            Some(block) if is_menu && selection.contains(&block) => {}
            Some(block) if adds => selection.toggle(&block),
            // A double click on one of several notes is meant for them all.
            Some(block) if response.double_clicked() && earlier.contains(&block) => {
                *selection = earlier
            }
            None if adds || is_menu => {}
            _ => *selection = Selection::of(pointed),
        }
        selection.caret_s = pointed.map(|_| time_s);
        response.ctx.request_repaint();
    }
}

fn context_menu(response: &Response, song: &Song, selection: &Selection) -> Option<Command> {
    let shown = Popup::context_menu(response).show(|ui| {
        let selected = selection.blocks(song);
        let can_split = selection.split_s(&selected).is_some();
        let is_edited = selected.iter().any(Block::is_edited);
        let offers = [
            ("Put in tune", Command::Tune, !selected.is_empty()),
            ("Split here", Command::Split, can_split),
            ("Join notes", Command::Join, selected.len() > 1),
            ("Back to as sung", Command::Reset, is_edited),
            ("Select all", Command::SelectAll, true),
        ];
        let mut picked = None;
        for (name, command, _) in offers.into_iter().filter(|offer| offer.2) {
            let item = menu_item(ui, MENU_WIDTH, name, "", false);
            picked = picked.or(item.clicked().then_some(command));
        }
        picked
    });
    shown?.inner
}
