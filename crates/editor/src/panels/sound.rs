//! Each page's knobs.

use egui::emath::GuiRounding;
use egui::{Align2, Rect, Ui, UiBuilder, vec2};
use fanwarp_dsp::{Mode, Setting, Settings};

use crate::layout::cell;
use crate::model::Edits;
use crate::theme::{CAPTION, CHANGED, DIMMED, GAP};
use crate::widgets::{panel, readout, setting_knob, text};

/// The room for the longest name or value, with a gap after it.
const WORDS_WIDTH: f32 = 62.0;
/// The tilt has a longer unit than the rest.
const LAST_COLUMN_EXTRA: f32 = 8.0;
const MAX_KNOB_SIZE: f32 = 44.0;

pub(super) fn tone_knobs(ui: &mut Ui, rect: Rect, edits: &mut Edits) {
    let grid = [
        ("Harmonics", Setting::HarmonicGain),
        ("Residual", Setting::ResidualGain),
        ("Unvoiced", Setting::UnvoicedGain),
        ("Odd", Setting::OddGain),
        ("Even", Setting::EvenGain),
        ("Tilt", Setting::Tilt),
        ("Output", Setting::OutputGain),
        ("Mix", Setting::Mix),
    ];
    knobs(ui, rect, "Sound", &grid, edits);
}

pub(super) fn pitch_knobs(ui: &mut Ui, rect: Rect, edits: &mut Edits) {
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
    knobs(ui, rect, "Retune", &grid, edits);
}

/// A panel with three to a row.
fn knobs(ui: &mut Ui, rect: Rect, title: &str, knobs: &[(&str, Setting)], edits: &mut Edits) {
    let (title_row, body) = panel(ui, rect, title);
    if let Some(reason) = idle_reason(edits.settings()) {
        let align = Align2::RIGHT_CENTER;
        let rect = text(ui.painter(), title_row, align, reason, CAPTION, CHANGED);
        let help = "The dimmed controls have no effect at present.";
        readout(ui, rect, "Sound dimmed", reason, help);
    }
    let grid = body.with_max_x(body.right() - LAST_COLUMN_EXTRA + GAP);
    let room = grid.size() / 3.0;
    let height = room.y.min(room.x - WORDS_WIDTH).min(MAX_KNOB_SIZE).floor();
    for (index, &(label, setting)) in knobs.iter().enumerate() {
        let cell = cell(grid, [3, 3], index).round_to_pixels(ui.pixels_per_point());
        let mut rect = cell.shrink2(vec2(0.0, 0.5 * (cell.height() - height)));
        if index % 3 == 2 {
            rect.max.x += LAST_COLUMN_EXTRA;
        }
        let mut ui = dimmed_if(ui, is_idle(setting, edits.settings()));
        setting_knob(&mut ui, rect, label, setting, edits);
    }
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
    match setting {
        // Tuning always has an effect, since the note names depend on it.
        Setting::Tuning => false,
        Setting::CorrectionTime if settings.get(Setting::Correction) == 0.0 => true,
        Setting::VibratoSpeed if settings.get(Setting::VibratoAdd) == 0.0 => true,
        _ => idle_reason(settings).is_some(),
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
