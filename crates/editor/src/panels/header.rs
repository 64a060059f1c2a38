//! The top row: presets, undo, comparison, what is heard, the mode and bypass.

use egui::{Align2, Color32, Painter, Rect, Stroke, Ui, pos2, vec2};
use fanwarp_dsp::{Mode, Setting, Settings};

use super::PresetBar;
use crate::layout::Row;
use crate::model::{Edits, Slot, Turn};
use crate::theme::{
    ALERT, BODY, CHANGED, CONTROL_HEIGHT, FIGURE, GAP, LEVEL, MEASURED, MUTED, TEXT,
};
use crate::widgets::{
    Button, Icon, Menu, Segments, choice_menu, choice_segments, text, text_width,
};
use crate::{EditorState, Status};

/// From this width on, each choice of Listen has its own button.
const WIDE: f32 = 1140.0;
/// Latencies are shown for this rate until the host has given one.
const USUAL_RATE_HZ: u32 = 48_000;
const MODE_WIDTH: f32 = 140.0;

pub(crate) fn header(
    ui: &mut Ui,
    rect: Rect,
    presets: &mut PresetBar,
    state: &mut EditorState,
    edits: &mut Edits,
    status: Status,
) {
    let mut row = Row::of_controls(rect);
    logo(ui.painter(), row.left(108.0));
    bypass(ui, &mut row, edits);
    let rate_hz = Some(status.sample_rate_hz)
        .filter(|&hz| hz > 0)
        .unwrap_or(USUAL_RATE_HZ);
    mode_menu(ui, row.right(MODE_WIDTH), edits, rate_hz);
    row.right(0.0);
    if rect.width() >= WIDE {
        choice_segments(ui, Setting::Listen, edits, |width| row.right(width));
    } else {
        choice_menu(ui, row.right(100.0), Setting::Listen, edits, |_| {
            String::new()
        });
    }
    let label = row.right(text_width(ui, "Listen", BODY));
    text(
        ui.painter(),
        label,
        Align2::RIGHT_CENTER,
        "Listen",
        BODY,
        MUTED,
    );

    let history_width = 160.0;
    presets.show(
        ui,
        row.left((row.0.width() - history_width - GAP).min(240.0)),
        state,
        edits,
    );
    undo_and_redo(ui, row.left(2.0 * CONTROL_HEIGHT), edits);
    comparison(ui, &mut row, edits);
}

/// Harmonics fanning out from a rising pitch.
fn logo(painter: &Painter, rect: Rect) {
    let origin = rect.left_center() + vec2(GAP / 2.0, 8.0);
    let rays: [(f32, Color32); 3] = [(1.0, MEASURED), (2.0, LEVEL), (3.0, CHANGED)];
    for (number, colour) in rays {
        let point = |step: u8| {
            let along = f32::from(step) / 10.0;
            let rise = number * (2.6 + 3.6 * along * along * (3.0 - 2.0 * along));
            pos2(origin.x + 20.0 * along, origin.y + 2.0 - rise)
        };
        painter.line((0..=10).map(point).collect(), Stroke::new(2.0, colour));
    }
    text(
        painter,
        rect.with_min_x(origin.x + 28.0),
        Align2::LEFT_CENTER,
        "Fanwarp",
        FIGURE,
        TEXT,
    );
}

/// The modes by their latency, with Low Latency as one of them.
fn mode_menu(ui: &Ui, rect: Rect, edits: &mut Edits, rate_hz: u32) {
    let plain = edits.settings().with_low_latency(false);
    let mut choices = Vec::from_iter(Mode::ALL.iter().map(|&mode| plain.with_mode(mode)));
    choices.push(plain.with_mode(Mode::Live).with_low_latency(true));
    choices.sort_by_key(|choice| choice.latency_samples(rate_hz));
    let names = Vec::from_iter(choices.iter().map(|choice| match choice.runs_ahead() {
        true => Setting::LowLatency.name().to_owned(),
        false => Setting::Mode.format(choice.get(Setting::Mode)),
    }));
    let options = names.iter().zip(&choices).map(|(name, choice)| {
        let latency_ms = 1000.0 * choice.latency_samples(rate_hz) as f32 / rate_hz as f32;
        (name.as_str(), format!("{latency_ms:.0} ms"))
    });
    let place_of = |settings: &Settings| {
        let is_same =
            |it: &Settings| it.latency_samples(rate_hz) == settings.latency_samples(rate_hz);
        choices.iter().position(is_same).unwrap_or(0)
    };
    let menu = Menu {
        setting: Setting::Mode,
        options: &Vec::from_iter(options),
        chosen: place_of(edits.settings()),
        default: place_of(&Settings::default()),
    };
    if let Some(index) = menu.show(ui, rect, (0..choices.len()).map(|index| vec![index])) {
        edits.apply(&choices[index]);
    }
}

fn bypass(ui: &Ui, row: &mut Row, edits: &mut Edits) {
    let (setting, is_on) = (Setting::Bypass, edits.settings().bypass());
    let button = Button::new(setting.name(), setting.help())
        .icon(Icon::Power)
        .lit(is_on, ALERT);
    if button.show(ui, row.right(button.width(ui))).clicked() {
        edits.turn(setting, Turn::Jump(f32::from(!is_on)));
    }
}

fn undo_and_redo(ui: &Ui, rect: Rect, edits: &mut Edits) {
    let (left, right) = rect.split_left_right_at_fraction(0.5);
    let undo = Button::new(
        "Undo",
        "Takes back the last change to the settings or the notes.",
    );
    if undo
        .only_icon(Icon::Undo)
        .flat()
        .enabled(edits.can_undo())
        .show(ui, left)
        .clicked()
    {
        edits.undo();
    }
    let redo = Button::new("Redo", "Makes the undone change again.");
    if redo
        .only_icon(Icon::Redo)
        .flat()
        .enabled(edits.can_redo())
        .show(ui, right)
        .clicked()
    {
        edits.redo();
    }
}

fn comparison(ui: &Ui, row: &mut Row, edits: &mut Edits) {
    let help = "Switches between two versions of the settings and the note edits.";
    let slots = Segments {
        name: "Compare",
        options: &[("A", help), ("B", help)],
        chosen: edits.slot() as usize,
        default: 0,
        warns: false,
    };
    if let Some(index) = slots.show(ui, row.left(slots.width(ui))) {
        edits.switch_to([Slot::A, Slot::B][index]);
    }
    let help = match edits.slot() {
        Slot::A => "Makes B the same as A.",
        Slot::B => "Makes A the same as B.",
    };
    let copy = Button::new("Copy", help).flat();
    if copy
        .show(
            ui,
            row.left(copy.width(ui)).translate(vec2(-0.75 * GAP, 0.0)),
        )
        .clicked()
    {
        edits.copy_to_other();
    }
}
