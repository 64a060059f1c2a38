//! Each note as a block in its row.

use egui::{Color32, Rect, Stroke, StrokeKind};
use fanwarp_dsp::Note;

use super::Roll;
use crate::plot::pane::Pane;
use crate::plot::reading::{SEPARATOR, vibrato_reading};
use crate::theme::{MEASURED, MUTED, TEXT};
use crate::widgets::hairline;

pub(super) const RADIUS: u8 = 4;

/// A note in tune is filled and one that is not is hollow, so that colour is not the only sign.
pub(super) fn paint(roll: &Roll, pointed: Option<&Note>) {
    let pane = roll.pane;
    let painter = pane.painter.with_clip_rect(pane.area);
    for note in pane.history.notes.over(pane.span_s.clone()) {
        let (fill, outline) = if roll.is_in_tune(note.centre_hz) {
            (MEASURED.gamma_multiply(0.3), Color32::TRANSPARENT)
        } else {
            (Color32::TRANSPARENT, MUTED.gamma_multiply(0.7))
        };
        let outline = Stroke::new(1.2, if pointed == Some(note) { TEXT } else { outline });
        let block = block(roll, note);
        painter.rect(block, RADIUS, fill, outline, StrokeKind::Inside);
        // The pitch to aim for.
        let ink = TEXT.gamma_multiply(0.35);
        hairline(&painter, block.x_range(), block.center().y, ink);
    }
}

/// A note's hover text: its pitch, length and vibrato.
pub(super) fn reading(pane: &Pane, note: &Note) -> String {
    let length = format!("{:.2} s long", note.end_s - note.start_s);
    let vibrato = vibrato_reading(note.vibrato_hz, note.vibrato_cents);
    let vibrato = vibrato.unwrap_or_else(|| "no vibrato".to_owned());
    [pane.pitch_reading(note.centre_hz), length, vibrato].join(SEPARATOR)
}

pub(super) fn block(roll: &Roll, note: &Note) -> Rect {
    let (number, _) = roll.pane.naming.nearest(note.centre_hz);
    let x = roll.pane.x_of(note.start_s)..=roll.pane.x_of(note.end_s);
    Rect::from_x_y_ranges(x, roll.row(number.0)).shrink(0.5)
}
