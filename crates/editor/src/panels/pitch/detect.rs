//! Detect: the keys and the tuning that fit what has been heard.

use egui::{Popup, RichText, Ui};
use fanwarp_dsp::{Note, Setting, Settings};
use fanwarp_pictures::spectrogram::NoteNumber;
use fanwarp_tracks::key::{Candidate, find};

use crate::layout::Row;
use crate::model::{Edits, Naming, Quantity};
use crate::theme::{CAPTION, FAINT, GAP};
use crate::widgets::{Button, menu_item, tooltip};

/// A short tune may fit three major keys and their relative minors equally well.
const OFFERED: usize = 4;
const MENU_WIDTH: f32 = 220.0;

pub(super) fn detect(ui: &Ui, row: &mut Row, heard: &dyn Fn() -> Vec<Note>, edits: &mut Edits) {
    let help = "Finds the key and the tuning of the notes that have been heard.";
    let button = Button::new("Detect", help).opens_menu();
    let response = button.show(ui, row.right(button.width(ui)));
    Popup::menu(&response).gap(GAP / 2.0).show(|ui| {
        ui.set_width(MENU_WIDTH);
        let notes = heard();
        let candidates = find(&notes);
        for candidate in candidates.iter().take(OFFERED) {
            offer(ui, candidate, edits);
        }
        if let Some(best) = candidates.first() {
            ui.separator();
            offer_tuning(ui, best.tuning_hz, edits);
        }
        let basis = match notes.len() {
            0 => "No note has been heard yet. Play or sing a verse first.".to_owned(),
            1 => "From 1 note. Play more for a surer answer.".to_owned(),
            count => format!("From {count} notes, best first."),
        };
        ui.label(RichText::new(basis).font(CAPTION).color(FAINT));
    });
}

fn offer(ui: &mut Ui, candidate: &Candidate, edits: &mut Edits) {
    let settings = *edits.settings();
    let chosen = settings.with_key(candidate.key).with_scale(candidate.scale);
    let chosen = (Setting::NOTES.iter()).fold(chosen, |all, &note| all.with(note, 1.0));
    let tonic = Naming::of(&chosen).letter(NoteNumber(candidate.key as i32));
    let scale = Setting::Scale.format(chosen.get(Setting::Scale));
    let name = format!("{tonic} {}", scale.to_lowercase());
    let fit = format!("fits {:.0} %", 100.0 * candidate.fit);
    let item = menu_item(ui, MENU_WIDTH, &name, &fit, chosen == settings);
    tooltip(&item, &name, "Sets Key and Scale.", "");
    if item.clicked() {
        edits.apply(&chosen);
    }
}

/// The tuning is a choice of its own: a singer who is flat of the band must not be tuned flat.
fn offer_tuning(ui: &mut Ui, tuning_hz: f32, edits: &mut Edits) {
    let (settings, tuning_hz) = (*edits.settings(), Setting::Tuning.rounded(tuning_hz));
    let chosen: Settings = settings.with(Setting::Tuning, tuning_hz);
    let name = format!("Tuning {tuning_hz:.1} Hz");
    let cents = 1200.0 * (tuning_hz / Setting::Tuning.default_value()).log2();
    let offset = format!("{} ct", crate::model::signed(cents));
    let item = menu_item(ui, MENU_WIDTH, &name, &offset, chosen == settings);
    let help = "Sets Tuning to the singer's own A4. With a band, keep the band's.";
    tooltip(&item, &name, help, "");
    if item.clicked() {
        edits.apply(&chosen);
    }
}
