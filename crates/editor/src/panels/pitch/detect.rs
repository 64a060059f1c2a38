//! Detect: the keys and the tuning that fit what has been heard.

use egui::{Id, Popup, PopupCloseBehavior, RichText, Ui};
use fanwarp_dsp::{Note, Setting, Settings};
use fanwarp_pictures::spectrogram::NoteNumber;
use fanwarp_tracks::key::{Candidate, find};

use crate::layout::Row;
use crate::model::{Edits, Naming, Quantity, signed};
use crate::song::cents_above;
use crate::theme::{CAPTION, FAINT, GAP};
use crate::widgets::{Button, menu_item, tooltip};

/// The runners-up matter: a short tune may fit several keys equally well.
const OFFERED: usize = 4;
/// A smaller offset is more likely the singer's error than the band's tuning, and does not change
/// which notes are nearest. So it is set only if the user asks.
const MIN_RETUNING_CENTS: f32 = 15.0;
const MENU_WIDTH: f32 = 220.0;

pub(super) fn detect(ui: &Ui, row: &mut Row, heard: &dyn Fn() -> Vec<Note>, edits: &mut Edits) {
    let help = "Finds the key and the tuning of the notes that have been heard.";
    let button = Button::new("Detect", help).opens_menu();
    let response = button.show(ui, row.right(button.width(ui)));
    if response.clicked() {
        ui.data_mut(|data| data.remove::<bool>(response.id));
    }
    let popup = Popup::menu(&response).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    popup.gap(GAP / 2.0).show(|ui| {
        ui.set_width(MENU_WIDTH);
        let notes = heard();
        let candidates = find(&notes);
        if let Some(best) = candidates.first() {
            let tuned = offer_tuning(ui, response.id, best.tuning_hz, *edits.settings());
            ui.separator();
            for candidate in candidates.iter().take(OFFERED) {
                offer_key(ui, candidate, tuned, edits);
            }
        }
        let basis = match notes.len() {
            0 => "No note has been heard yet. Play or sing a verse first.".to_owned(),
            1 => "From 1 note. Play more for a surer answer.".to_owned(),
            count => format!("From {count} notes, best first. Click one."),
        };
        ui.label(RichText::new(basis).font(CAPTION).color(FAINT));
    });
}

/// A switch, whose state is kept under `id`. Returns `settings`, with the tuning if it is on.
fn offer_tuning(ui: &mut Ui, id: Id, tuning_hz: f32, settings: Settings) -> Settings {
    let tuning_hz = Setting::Tuning.rounded(tuning_hz);
    let cents = cents_above(tuning_hz, settings.get(Setting::Tuning));
    let is_on = (ui.data(|data| data.get_temp(id))).unwrap_or(cents.abs() > MIN_RETUNING_CENTS);
    let (name, offset) = (format!("With tuning {tuning_hz:.1} Hz"), signed(cents));
    let item = menu_item(ui, MENU_WIDTH, &name, &format!("{offset} ct"), is_on);
    let help = "If ticked, choosing a key also sets Tuning to the singer's own A4.";
    tooltip(&item, &name, help, "");
    if item.clicked() {
        ui.data_mut(|data| data.insert_temp(id, !is_on));
    }
    if is_on {
        settings.with(Setting::Tuning, tuning_hz)
    } else {
        settings
    }
}

fn offer_key(ui: &mut Ui, candidate: &Candidate, settings: Settings, edits: &mut Edits) {
    let chosen = settings.with_key(candidate.key).with_scale(candidate.scale);
    let chosen = (Setting::NOTES.iter()).fold(chosen, |all, &note| all.with(note, 1.0));
    let tonic = Naming::of(&chosen).letter(NoteNumber(candidate.key as i32));
    let scale = Setting::Scale.format(chosen.get(Setting::Scale));
    let name = format!("{tonic} {}", scale.to_lowercase());
    let fit = format!("fits {:.0} %", 100.0 * candidate.fit);
    let item = menu_item(ui, MENU_WIDTH, &name, &fit, chosen == *edits.settings());
    if item.clicked() {
        edits.apply(&chosen);
        ui.close();
    }
}
