//! Warns of edits whose audio has moved or changed, with buttons that slide or clear them.

use egui::{Align2, Rect, Ui};
use fanwarp_dsp::NoteEdit;

use super::banner::Banner;
use crate::controls::Message;
use crate::model::Edits;
use crate::song::Song;
use crate::theme::{ALERT, CHANGED, GAP};
use crate::widgets::Button;

/// Draws the banner at the bottom of `area`, if there is anything to warn of.
pub(crate) fn misplaced_banner(
    ui: &Ui,
    area: Rect,
    song: &Song,
    misplaced: &[NoteEdit],
    edits: &mut Edits,
) -> Option<Message> {
    let message = match misplaced.len() {
        0 => return None,
        1 => "1 edit no longer fits the voice.".to_owned(),
        count => format!("{count} edits no longer fit the voice."),
    };
    let help = "Finds where their notes have moved to, and slides the edits there.";
    let slide = Button::new("Slide to fit", help).lit(true, CHANGED);
    let clear = Button::new("Clear them", "Removes the marked edits.")
        .label("Clear")
        .flat();
    let banner = Banner {
        name: "Misplaced edits",
        message: &message,
        buttons: &[slide, clear],
        outline: ALERT,
    };
    let rect = Align2::CENTER_BOTTOM.align_size_within_rect(banner.size(ui), area.shrink(GAP));
    if banner.show(ui, rect).1? == 1 {
        edits.set_notes(song.tidied(&song.edits.without(misplaced)));
        return None;
    }
    let Some(offset_s) = song.find_offset_s(misplaced) else {
        return Some(Err("Their notes have not been heard anywhere else. \
                         Play the passage where it now is, or drag a marked edit sideways."
            .to_owned()));
    };
    edits.set_notes(song.slid(offset_s));
    let direction = if offset_s < 0.0 { "earlier" } else { "later" };
    Some(Ok(format!("Slid {:.2} s {direction}.", offset_s.abs())))
}
