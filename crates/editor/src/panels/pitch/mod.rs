//! The notes to correct to, and what is sent as MIDI.

mod detect;
mod keyboard;

use detect::detect;
use egui::{Align2, Rect, Ui, vec2};
use fanwarp_dsp::settings::ScaleKind;
use fanwarp_dsp::{Note, Setting, Settings};
use fanwarp_pictures::spectrogram::NoteNumber;
use keyboard::keyboard;

use crate::keys::is_standalone;
use crate::layout::Row;
use crate::model::{Edits, PitchStats};
use crate::theme::{CAPTION, CONTROL_HEIGHT, FAINT, GAP, MUTED, PADDING};
use crate::widgets::{Button, choice_menu, readout, text, text_width};

/// Holds the longest name of a scale.
const MENU_WIDTH: f32 = 132.0;
const LABEL_HEIGHT: f32 = 14.0;
const MENUS: [(&str, Setting); 3] = [
    ("Key", Setting::Key),
    ("Scale", Setting::Scale),
    ("MIDI out", Setting::MidiOut),
];

pub(super) fn scale(
    ui: &Ui,
    title_row: Rect,
    body: Rect,
    reading: Option<PitchStats>,
    heard: &dyn Fn() -> Vec<Note>,
    edits: &mut Edits,
) {
    let mut body = Row(body.shrink2(vec2(0.0, 3.0)));
    let column = body.left(MENU_WIDTH);
    // The standalone program has no MIDI output.
    let is_offered = |&(_, setting): &_| setting != Setting::MidiOut || !is_standalone(ui);
    let pitch = (column.height() - LABEL_HEIGHT - CONTROL_HEIGHT) / (MENUS.len() - 1) as f32;
    for (index, (label, setting)) in MENUS.into_iter().filter(is_offered).enumerate() {
        let rest = column.with_min_y((column.top() + pitch * index as f32).round());
        let (above, menu) = rest.split_top_bottom_at_y(rest.top() + LABEL_HEIGHT);
        text(ui.painter(), above, Align2::LEFT_TOP, label, CAPTION, MUTED);
        let menu = menu.with_max_y(menu.top() + CONTROL_HEIGHT);
        choice_menu(ui, menu, setting, edits, |index| match setting {
            Setting::Key => flat_name(NoteNumber(index as i32)),
            _ => String::new(),
        });
    }
    keyboard(
        ui,
        body.0.with_min_x(column.right() + PADDING),
        reading,
        edits,
    );
    title(ui, Row(title_row), heard, edits);
}

/// A black key's other name.
fn flat_name(note: NoteNumber) -> String {
    if note.is_sharp() {
        format!("or {}b", NoteNumber(note.0 + 1).letter())
    } else {
        String::new()
    }
}

fn title(ui: &Ui, mut row: Row, heard: &dyn Fn() -> Vec<Note>, edits: &mut Edits) {
    let settings = *edits.settings();
    let whole = (Setting::NOTES.iter()).fold(settings, |all, &note| all.with(note, 1.0));
    let reset = Button::new("Reset", "Puts back the notes that you took out.").flat();
    row.0.max.x += GAP / 2.0;
    let place = row.right(reset.width(ui));
    if reset.enabled(whole != settings).show(ui, place).clicked() {
        edits.apply(&whole);
    }
    detect(ui, &mut row, heard, edits);
    let hints = hints(&settings);
    let fits = |hint: &&str| text_width(ui, hint, CAPTION) <= row.0.width();
    if let Some(hint) = hints.into_iter().find(fits) {
        let rect = text(
            ui.painter(),
            row.0,
            Align2::LEFT_CENTER,
            hint,
            CAPTION,
            FAINT,
        );
        readout(ui, rect, "Scale hint", hint, hints[0]);
    }
}

/// A hint on what to do next, in a long and a short form.
fn hints(settings: &Settings) -> [&'static str; 2] {
    if settings.get(Setting::Correction) == 0.0 {
        [
            "Raise Correction to tune to these notes.",
            "Correction is off.",
        ]
    } else if settings.scale() == ScaleKind::Midi {
        [
            "Hold a MIDI key to tune the voice to it.",
            "Hold a MIDI key.",
        ]
    } else if !(0..12).any(|class| settings.in_scale(class)) {
        [
            "No note is left, so nothing is corrected.",
            "No note is left.",
        ]
    } else {
        [
            "Click a key to take its note out, or to put it in.",
            "Click a key.",
        ]
    }
}
