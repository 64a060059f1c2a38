//! Each note as a block at its pitch.

use egui::{Align2, Color32, Pos2, Rect, Shape, Stroke, StrokeKind, vec2};
use fanwarp_dsp::NoteEdit;

use super::Roll;
use crate::model::{Selection, signed};
use crate::plot::reading::SEPARATOR;
use crate::plot::roll::blocks::{self, RADIUS};
use crate::song::{Block, Song, Timed, over, shifted_hz};
use crate::theme::{ALERT, CAPTION, CHANGED, HEADING, MEASURED, MUTED, TEXT};
use crate::widgets::chip;

/// A note can be grabbed this far outside it, which matters when the view is zoomed out.
const REACH: f32 = 4.0;
/// A narrower block has no room to be hollow, and is drawn as a solid mark.
const MIN_HOLLOW_WIDTH: f32 = 6.0;

/// A note in tune is filled and one that is not is hollow, so that colour is not the only sign. An
/// edited note is amber, over a ghost of where it was sung.
pub(super) fn paint(roll: &Roll, blocks: &[Block], selection: &Selection, pointed: Option<Block>) {
    let painter = roll.pane.painter.with_clip_rect(roll.pane.area);
    for block in blocks {
        let (rect, is_in_tune) = (roll.rect_of(block), roll.is_right(block, block.hz()));
        let is_selected = selection.contains(block);
        let colour = match block.is_edited() {
            true => CHANGED,
            false if is_in_tune => MEASURED,
            false => MUTED,
        };
        if rect.width() < MIN_HOLLOW_WIDTH {
            let ink = if is_selected {
                TEXT
            } else {
                colour.gamma_multiply(0.8)
            };
            painter.rect_filled(rect, 0, ink);
            continue;
        }
        if block.edit.shift_cents != 0.0 {
            let ghost = roll.rect_at(block.span_s(), block.sung.centre_hz);
            painter.rect_filled(ghost, RADIUS, MUTED.gamma_multiply(0.13));
        }
        let fill = match is_in_tune {
            true => colour.gamma_multiply(0.24),
            false => Color32::TRANSPARENT,
        };
        let outline = match pointed == Some(*block) {
            _ if is_selected => Stroke::new(2.0, TEXT),
            true => Stroke::new(1.2, TEXT),
            false => Stroke::new(
                1.2,
                colour.gamma_multiply(if is_in_tune { 0.45 } else { 0.8 }),
            ),
        };
        painter.rect(rect, RADIUS, fill, outline, StrokeKind::Inside);
    }
}

/// Dashed and red, with an exclamation mark.
pub(super) fn paint_misplaced(roll: &Roll, misplaced: &[NoteEdit]) {
    let painter = roll.pane.painter.with_clip_rect(roll.pane.area);
    for edit in over(misplaced, roll.pane.span_s.clone()) {
        // Cut to the view, or a long edit would have thousands of dashes when zoomed in.
        let rect = misplaced_rect(roll, edit).intersect(roll.pane.area.expand(2.0));
        if !rect.is_positive() {
            continue;
        }
        let corners = [
            rect.left_top(),
            rect.right_top(),
            rect.right_bottom(),
            rect.left_bottom(),
            rect.left_top(),
        ];
        painter.extend(Shape::dashed_line(
            &corners,
            Stroke::new(1.2, ALERT),
            4.0,
            3.0,
        ));
        if rect.size().min_elem() >= HEADING.size {
            painter.text(rect.center(), Align2::CENTER_CENTER, "!", HEADING, ALERT);
        }
    }
}

pub(super) fn block_at(roll: &Roll, blocks: &[Block], pointer: Pos2) -> Option<Block> {
    let distances =
        (blocks.iter()).map(|block| (roll.rect_of(block).distance_to_pos(pointer), block));
    let nearest = distances.min_by(|a, b| a.0.total_cmp(&b.0));
    nearest
        .filter(|(distance, _)| *distance <= REACH)
        .map(|(_, block)| *block)
}

pub(super) fn is_on_misplaced(roll: &Roll, misplaced: &[NoteEdit], pointer: Pos2) -> bool {
    let mut rects = misplaced.iter().map(|edit| misplaced_rect(roll, edit));
    rects.any(|rect| rect.expand2(vec2(REACH, 0.0)).contains(pointer))
}

fn misplaced_rect(roll: &Roll, edit: &NoteEdit) -> Rect {
    roll.rect_at(edit.span_s(), shifted_hz(edit.f0_hz, edit.shift_cents))
}

/// Shows a note's pitch, length and vibrato in the roll's corner, where it covers no neighbour, and
/// returns that text.
pub(super) fn paint_reading(roll: &Roll, song: &Song, block: &Block) -> String {
    let pane = roll.pane;
    let (mut reading, output_hz) = (blocks::reading(pane, &block.sung), song.output_hz(block));
    if output_hz != block.sung.centre_hz {
        reading += &format!("{SEPARATOR}output {}", pane.pitch_reading(output_hz));
    }
    if let Some(cents) = roll.cents_from_target(block, output_hz) {
        reading += &format!("{SEPARATOR}{} cents from the target", signed(cents));
    }
    let corner = (pane.area.left_bottom(), Align2::LEFT_BOTTOM);
    chip(
        pane.painter,
        pane.area.shrink(2.0),
        corner,
        &reading,
        CAPTION,
        TEXT,
    );
    reading
}
