//! The knobs that change the sound as a whole.

use egui::{Align2, Rect, Role, Sense, Ui, UiBuilder, vec2};
use fanwarp_dsp::{Mode, Setting, Settings};

use crate::editor::layout::cell;
use crate::editor::model::Edits;
use crate::editor::theme::{CAPTION, CHANGED, DIMMED, GAP};
use crate::editor::widgets::{announce, panel, setting_knob, text};

/// The room for the longest name or value, with a gap after it.
const WORDS_WIDTH: f32 = 60.0;
/// The tilt has a longer unit than the rest.
const LAST_COLUMN_EXTRA: f32 = 12.0;
const LARGEST_KNOB: f32 = 52.0;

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
    let mut ui = sound_controls(ui, title_row, edits.settings(), "Sound");
    let grid = body.with_max_x(body.right() - LAST_COLUMN_EXTRA + GAP);
    for (index, (label, setting)) in KNOBS.into_iter().enumerate() {
        let cell = cell(grid, [3, 3], index);
        let height = cell
            .height()
            .min(cell.width() - WORDS_WIDTH)
            .min(LARGEST_KNOB);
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

/// A place for controls of the sound: dimmed while they have no effect, with the reason in `title_row`.
pub(super) fn sound_controls(ui: &mut Ui, title_row: Rect, settings: &Settings, name: &str) -> Ui {
    let mut controls = ui.new_child(UiBuilder::new().id_salt(name).max_rect(ui.max_rect()));
    if let Some(reason) = idle_reason(settings) {
        controls.multiply_opacity(DIMMED);
        let rect = text(
            ui.painter(),
            title_row,
            Align2::RIGHT_CENTER,
            reason,
            CAPTION,
            CHANGED,
        );
        let response = ui.interact(rect, controls.scope_id().with("reason"), Sense::hover());
        announce(&response, Role::Status, &format!("{name} dimmed"), reason);
    }
    controls
}
