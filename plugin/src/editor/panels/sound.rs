//! The knobs that change the sound as a whole.

use egui::emath::GuiRounding;
use egui::{Align2, Rect, Ui, UiBuilder, vec2};
use fanwarp_dsp::{Mode, Setting, Settings};

use crate::editor::layout::cell;
use crate::editor::model::Edits;
use crate::editor::theme::{CAPTION, CHANGED, DIMMED, GAP};
use crate::editor::widgets::{panel, readout, setting_knob, text};

/// The room for the longest name or value, with a gap after it.
const WORDS_WIDTH: f32 = 62.0;
/// The tilt has a longer unit than the rest.
const LAST_COLUMN_EXTRA: f32 = 8.0;
const LARGEST_KNOB: f32 = 44.0;

const KNOBS: [(&str, Setting); 9] = [
    ("Harmonics", Setting::HarmonicGain),
    ("Residual", Setting::ResidualGain),
    ("Unvoiced", Setting::UnvoicedGain),
    ("Odd", Setting::OddGain),
    ("Even", Setting::EvenGain),
    ("Tilt", Setting::Tilt),
    ("Vibrato", Setting::VibratoDepth),
    ("Mix", Setting::Mix),
    ("Output", Setting::OutputGain),
];

pub(crate) fn sound(ui: &mut Ui, rect: Rect, edits: &mut Edits) {
    let (title_row, body) = panel(ui, rect, "Sound");
    if let Some(reason) = idle_reason(edits.settings()) {
        let rect = text(
            ui.painter(),
            title_row,
            Align2::RIGHT_CENTER,
            reason,
            CAPTION,
            CHANGED,
        );
        readout(
            ui,
            rect,
            "Sound dimmed",
            reason,
            "The handles and knobs have no effect at present.",
        );
    }
    let mut ui = sound_controls(ui, edits.settings());
    let grid = body.with_max_x(body.right() - LAST_COLUMN_EXTRA + GAP);
    let room = grid.size() / 3.0;
    let height = room.y.min(room.x - WORDS_WIDTH).min(LARGEST_KNOB).floor();
    for (index, (label, setting)) in KNOBS.into_iter().enumerate() {
        let cell = cell(grid, [3, 3], index).round_to_pixels(ui.pixels_per_point());

        let mut rect = cell.shrink2(vec2(0.0, 0.5 * (cell.height() - height)));
        if index % 3 == 2 {
            rect.max.x += LAST_COLUMN_EXTRA;
        }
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

/// A place for controls of the sound, which is dimmed while they have no effect.
pub(super) fn sound_controls(ui: &mut Ui, settings: &Settings) -> Ui {
    let mut controls = ui.new_child(UiBuilder::new().max_rect(ui.max_rect()));
    if idle_reason(settings).is_some() {
        controls.multiply_opacity(DIMMED);
    }
    controls
}
