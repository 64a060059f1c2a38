//! In the standalone program, a click on a note's name sounds it, and Hold makes it a drone.

use egui::{CursorIcon, Rect, Response, Ui, pos2, remap, vec2};
use fanwarp_pictures::spectrogram::NoteNumber;

use super::Roll;
use crate::controls::{Request, Tone};
use crate::panels::Transport;
use crate::theme::{CONTROL_HEIGHT, CONTROL_RADIUS, GAP, TARGET, TEXT, WELL};
use crate::widgets::Button;

pub(super) const HELP: &str = "Click a name to hear that note.";

/// `names` is the column of names, beside the roll.
pub(super) fn show(ui: &Ui, names: &Response, roll: &Roll, bar: &Transport) {
    let (area, sounding) = (roll.pane.area, bar.playback.tone);
    let sound = |tone| bar.controls.request(Request::Sound(tone));
    let painter = (roll.pane.painter).with_clip_rect(area | names.rect);
    if let Some(pointer) = names.hover_pos().filter(|_| !names.dragged()) {
        let key = remap(pointer.y, area.y_range().flipped(), roll.semitones).round();
        let key = key.clamp(0.0, 127.0) as u8;
        let x = names.rect.x_range().shrink(GAP / 2.0);
        let place = Rect::from_x_y_ranges(x, roll.row(key.into()));
        painter.rect_filled(place, CONTROL_RADIUS, TEXT.gamma_multiply(0.12));
        ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
        if names.clicked() {
            // A drone moves to another name, and stops at its own.
            let is_held = sounding.is_some_and(|tone| tone.is_held);
            sound(Some(Tone { key, is_held }).filter(|&tone| !is_held || Some(tone) != sounding));
        }
    }

    let Some(Tone { key, is_held }) = sounding else {
        return;
    };
    let row = roll.row(key.into());
    let band = Rect::from_x_y_ranges(area.left()..=names.rect.right(), row);
    painter.rect_filled(band, 0, TARGET.gamma_multiply(0.14));
    // Once held, the button would only cover the notes. The bar has one that stops it.
    if !is_held && area.y_range().contains(row.center()) {
        let label = format!("Hold {}", roll.pane.naming.name(NoteNumber(key.into())));
        let button = Button::new("Hold the note", "Keeps it sounding, as a drone to tune to.");
        let button = button.label(&label).lit(true, TARGET);
        let size = vec2(button.width(ui), CONTROL_HEIGHT);
        let y = area.y_range().shrink(0.5 * size.y).clamp(row.center());
        let rect = Rect::from_center_size(pos2(area.right() - 0.5 * size.x - GAP / 2.0, y), size);
        painter.rect_filled(rect, CONTROL_RADIUS, WELL);
        if button.show(ui, rect).clicked() {
            sound(Some(Tone { key, is_held: true }));
        }
    }
}
