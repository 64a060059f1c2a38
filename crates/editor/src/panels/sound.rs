//! Each page's knobs.

use egui::emath::GuiRounding;
use egui::{Align2, Rect, Ui, UiBuilder, vec2};
use fanwarp_dsp::{Mode, Setting, Settings};

use super::voices::is_on;
use crate::layout::{Row, cell};
use crate::model::{Edits, Meters, signed};
use crate::state::{Locks, Page};
use crate::theme::{CAPTION, CHANGED, CONTROL_HEIGHT, DIMMED, GAP, HEADING, TEXT};
use crate::widgets::{
    Button, Icon, RULED_OUT, band, readout, setting_knob, text, text_width, untitled_panel,
};

/// The room for the longest name or value, with a gap after it.
const WORDS_WIDTH: f32 = 62.0;
/// The tilt has a longer unit than the rest.
const LAST_COLUMN_EXTRA: f32 = 8.0;
const MAX_KNOB_SIZE: f32 = 44.0;
/// A smaller cut would be shown as 0.
const MIN_SHOWN_CUT_DB: f32 = 0.5;

/// Draws the panel beside a page, with the page's lock. Returns the rest of its title row, and the
/// space below it.
pub(super) fn side_panel(ui: &Ui, rect: Rect, page: Page, locks: &mut Locks) -> (Row, Rect) {
    let (title_row, body) = untitled_panel(ui, rect);
    let mut row = Row(title_row.with_max_x(title_row.right() + GAP / 2.0));
    let (name, is_locked) = (format!("Lock {}", page.title()), locks.has(page));
    let icon = if is_locked {
        Icon::Locked
    } else {
        Icon::Unlocked
    };
    let lock = Button::new(&name, "Keeps this page as it is while you try presets.");
    let lock = lock.only_icon(icon).flat().lit(is_locked, CHANGED);
    if lock.show(ui, row.right(CONTROL_HEIGHT)).clicked() {
        locks.toggle(page);
        ui.ctx().request_repaint();
    }
    row.0.max.x += GAP;
    (row, body)
}

pub(super) fn tone_knobs(
    ui: &mut Ui,
    (mut row, body): (Row, Rect),
    meters: &Meters,
    edits: &mut Edits,
) {
    for (label, setting, width) in [
        ("Output", Setting::OutputGain, 118.0),
        ("Mix", Setting::Mix, 94.0),
    ] {
        dimmable_knob(ui, row.right(width), label, setting, edits);
        row.0.max.x += GAP;
    }
    if edits.settings().runs_ahead() && idle_reason(edits.settings()).is_none() {
        dimmed_title(ui, row.0, [Setting::LowLatency.name(), "3 ms"], RULED_OUT);
    } else {
        title(ui, row.0, "Sound", edits.settings());
    }
    let grid = [
        ("Harmonics", Setting::HarmonicGain),
        ("Residual", Setting::ResidualGain),
        ("Unvoiced", Setting::UnvoicedGain),
        ("Odd", Setting::OddGain),
        ("Even", Setting::EvenGain),
        ("Tilt", Setting::Tilt),
    ];
    knobs(ui, body, &grid, edits);
    for (index, label, setting, cut_db) in [
        (6, "Tame", Setting::Tame, meters.deepest_tamed_db()),
        (8, "De-ess", Setting::Deess, meters.deessed_db),
    ] {
        let place = knob_place(ui, body, index);
        dimmable_knob(ui, place, label, setting, edits);
        if cut_db >= MIN_SHOWN_CUT_DB && idle_reason(edits.settings()).is_none() {
            cut_readout(ui, place, label, cut_db);
        }
    }
    let place = knob_place(ui, body, 7);
    let place = place.with_max_x(place.right() - 1.5 * GAP);
    let mut ui = dimmed_if(ui, is_idle(Setting::TameFrom, edits.settings()));
    let edges = [Setting::TameFrom, Setting::TameTo];
    band(&mut ui, place, "Tame range", edges, edits);
}

/// The gain reduction, after the label of the knob in `place`.
fn cut_readout(ui: &Ui, place: Rect, label: &str, cut_db: f32) {
    let left = place.left() + place.height() + text_width(ui, label, CAPTION) + GAP / 2.0;
    let middle = place.center().y;
    let room = Rect::from_x_y_ranges(left..=place.right(), middle - 15.0..=middle - 1.0);
    let figure = signed(-cut_db);
    let rect = text(
        ui.painter(),
        room,
        Align2::LEFT_CENTER,
        &figure,
        CAPTION,
        CHANGED,
    );
    let help = "How many decibels are being taken off. Listen: Change plays them.";
    readout(ui, rect, &format!("{label} reduction"), &figure, help);
}

pub(super) fn pitch_knobs(ui: &mut Ui, (row, body): (Row, Rect), edits: &mut Edits) {
    let grid = [
        ("Correction", Setting::Correction),
        ("Time", Setting::CorrectionTime),
        ("Tuning", Setting::Tuning),
        ("Shift", Setting::PitchShift),
        ("Formant", Setting::FormantShift),
        ("Mix", Setting::Mix),
        ("Vibrato", Setting::VibratoDepth),
        ("Add", Setting::VibratoAdd),
        ("Speed", Setting::VibratoSpeed),
    ];
    title(ui, row.0, "Retune", edits.settings());
    knobs(ui, body, &grid, edits);
}

/// The panel's title, or in its place why the controls are dimmed.
pub(super) fn title(ui: &Ui, rect: Rect, title: &str, settings: &Settings) {
    if let Some(reason) = idle_reason(settings) {
        let help = format!("{reason}, so the dimmed controls have no effect.");
        let first_word = reason.split(' ').next().unwrap_or(reason);
        dimmed_title(ui, rect, [reason, first_word], &help);
    } else {
        text(
            ui.painter(),
            rect,
            Align2::LEFT_CENTER,
            title,
            HEADING,
            TEXT,
        );
    }
}

/// Shows `reason`, or `short` if there is no room for it.
fn dimmed_title(ui: &Ui, rect: Rect, [reason, short]: [&str; 2], help: &str) {
    let fits = text_width(ui, reason, CAPTION) <= rect.width();
    let words = if fits { reason } else { short };
    let rect = text(
        ui.painter(),
        rect,
        Align2::LEFT_CENTER,
        words,
        CAPTION,
        CHANGED,
    );
    readout(ui, rect, "Sound dimmed", reason, help);
}

fn knobs(ui: &mut Ui, body: Rect, knobs: &[(&str, Setting)], edits: &mut Edits) {
    for (index, &(label, setting)) in knobs.iter().enumerate() {
        dimmable_knob(ui, knob_place(ui, body, index), label, setting, edits);
    }
}

/// A place in a grid of three by three.
fn knob_place(ui: &Ui, body: Rect, index: usize) -> Rect {
    let grid = body.with_max_x(body.right() - LAST_COLUMN_EXTRA + GAP);
    let room = grid.size() / 3.0;
    let height = room.y.min(room.x - WORDS_WIDTH).min(MAX_KNOB_SIZE).floor();
    let cell = cell(grid, [3, 3], index).round_to_pixels(ui.pixels_per_point());
    let mut rect = cell.shrink2(vec2(0.0, 0.5 * (cell.height() - height)));
    if index % 3 == 2 {
        rect.max.x += LAST_COLUMN_EXTRA;
    }
    rect
}

/// A knob that is dimmed while it has no effect.
pub(super) fn dimmable_knob(
    ui: &mut Ui,
    rect: Rect,
    label: &str,
    setting: Setting,
    edits: &mut Edits,
) {
    let mut ui = dimmed_if(ui, is_idle(setting, edits.settings()));
    setting_knob(&mut ui, rect, label, setting, edits);
}

/// Why the controls of the sound have no effect, if they have none.
pub(super) fn idle_reason(settings: &Settings) -> Option<&'static str> {
    if settings.mode() == Mode::Monitor {
        Some("Monitor mode leaves the sound alone")
    } else {
        settings.bypass().then_some("Bypassed")
    }
}

fn is_idle(setting: Setting, settings: &Settings) -> bool {
    let mut voices_off = (Setting::VOICES.into_iter()).filter(|it| !is_on(it.interval, settings));
    match setting {
        // Tuning always has an effect, since the note names depend on it.
        Setting::Tuning => false,
        Setting::CorrectionTime if settings.get(Setting::Correction) == 0.0 => true,
        Setting::TameFrom if settings.get(Setting::Tame) == 0.0 => true,
        Setting::VibratoSpeed if settings.get(Setting::VibratoAdd) == 0.0 => true,
        Setting::Humanize if voices_off.clone().count() == Setting::VOICES.len() => true,
        _ if voices_off.any(|it| [it.gain, it.pan, it.formant].contains(&setting)) => true,
        _ => settings.rules_out(setting) || idle_reason(settings).is_some(),
    }
}

/// A child `Ui` that is dimmed if `is_idle`. Its controls still work.
pub(super) fn dimmed_if(ui: &mut Ui, is_idle: bool) -> Ui {
    let mut controls = ui.new_child(UiBuilder::new().max_rect(ui.max_rect()));
    if is_idle {
        controls.multiply_opacity(DIMMED);
    }
    controls
}
