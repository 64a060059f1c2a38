//! The source, the transform's settings with their error and load, and a pop-up for the other analysis
//! settings.

use egui::{Align2, Popup, PopupCloseBehavior, Rect, RectAlign, RichText, Ui, vec2};
use fanwarp_dsp::Setting;
use fanwarp_dsp::settings::Source;

use super::DASH;
use crate::layout::{Row, cell};
use crate::model::{Edits, signed};
use crate::theme::{
    BODY, CAPTION, CONTROL_HEIGHT, FAINT, GAP, HEADING, LINE, MEASURED, MUTED, PADDING,
};
use crate::widgets::{
    Button, KNOB_SIZE, choice_menu, choice_segments, hairline, panel, readout, setting_knob, text,
};

const CHOICE_WIDTH: f32 = 96.0;
const FIGURES_HEIGHT: f32 = 38.0;
const MORE_WIDTH: f32 = 4.0 * KNOB_SIZE.x;
/// In a short window, those that do not fit move to the pop-up.
const CHOICES: [Setting; 4] = [
    Setting::Source,
    Setting::Warp,
    Setting::Interpolator,
    Setting::Oversampling,
];

pub(crate) fn analysis(
    ui: &Ui,
    rect: Rect,
    edits: &mut Edits,
    round_trip_db: Option<f32>,
    load: Option<f32>,
) {
    let (title_row, body) = panel(ui, rect, "Analysis");
    let (choices, figures) = body.split_top_bottom_at_y(body.bottom() - FIGURES_HEIGHT);
    let choices = choices.with_max_y(choices.bottom() - GAP / 2.0);
    let rows = (choices.height() / CONTROL_HEIGHT) as usize;
    let (shown, left_over) = CHOICES.split_at(rows.min(CHOICES.len()));

    let help = "Pitch range, sensitivity, and how the pitch rate is found.";
    let more = Button::new("More…", help).flat();
    let place = Row(title_row.translate(vec2(GAP / 2.0, 0.0))).right(more.width(ui));
    Popup::from_toggle_button_response(&more.show(ui, place))
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        // The pop-up covers the other controls, so that the picture and the note stay in view.
        .anchor(rect)
        .align(RectAlign::LEFT_END)
        .gap(GAP)
        .frame(egui::Frame::popup(ui.style()).inner_margin(PADDING))
        .show(|ui| more_settings(ui, left_over, edits));

    for (index, &setting) in shown.iter().enumerate() {
        let mut row = Row::of_controls(cell(choices, [1, shown.len()], index));
        let place = row.right(CHOICE_WIDTH);
        label(ui, row.0, setting);
        choice(ui, place, setting, edits);
    }

    hairline(ui.painter(), figures.x_range(), figures.top(), LINE);
    let (left, right) = figures.split_left_right_at_x(figures.right() - 0.8 * CHOICE_WIDTH);
    let help = "What Listen: Resynthesis loses on the notes that are playing, through the warp \
                and back. Your edits do not take that path: they leave the input as it is, and add \
                their change to it.";
    let error = round_trip_db.map(|db| format!("{} dB", signed(db)));
    figure(
        ui,
        left,
        egui::Align::LEFT,
        "Resynthesis error",
        error,
        help,
    );
    let help = "How much of one processor core the sound takes.";
    figure(
        ui,
        right,
        egui::Align::RIGHT,
        "Load",
        load.map(|load| format!("{:.1} %", 100.0 * load)),
        help,
    );
}

fn label(ui: &Ui, rect: Rect, setting: Setting) {
    text(
        ui.painter(),
        rect,
        Align2::LEFT_CENTER,
        setting.name(),
        BODY,
        MUTED,
    );
}

/// Adds a row to the pop-up that starts with the setting's name, and returns the rest of it.
fn labelled_row(ui: &mut Ui, setting: Setting) -> Row {
    let mut row = Row(ui.allocate_space(vec2(MORE_WIDTH, CONTROL_HEIGHT)).1);
    label(ui, row.left(CHOICE_WIDTH), setting);
    row
}

fn choice(ui: &Ui, place: Rect, setting: Setting, edits: &mut Edits) {
    match setting {
        Setting::Source | Setting::Oversampling => choice_segments(ui, setting, edits, |_| place),
        _ => choice_menu(ui, place, setting, edits, |_| String::new()),
    }
}

fn figure(ui: &Ui, rect: Rect, side: egui::Align, name: &str, value: Option<String>, help: &str) {
    let (label, below) = rect.split_top_bottom_at_fraction(0.52);
    let colour = if value.is_some() { MEASURED } else { FAINT };
    let value = value.as_deref().unwrap_or(DASH);
    text(
        ui.painter(),
        label,
        Align2([side, egui::Align::BOTTOM]),
        name,
        CAPTION,
        MUTED,
    );
    text(
        ui.painter(),
        below,
        Align2([side, egui::Align::Center]),
        value,
        HEADING,
        colour,
    );
    readout(ui, rect, name, value, help);
}

fn more_settings(ui: &mut Ui, left_over: &[Setting], edits: &mut Edits) {
    ui.set_width(MORE_WIDTH);
    ui.spacing_mut().item_spacing.y = GAP;
    for &setting in left_over {
        let place = labelled_row(ui, setting).left(CHOICE_WIDTH);
        choice(ui, place, setting, edits);
        ui.separator();
    }
    ui.label(RichText::new("Pitch").font(HEADING));
    knob_row(
        ui,
        edits,
        &[Setting::F0Min, Setting::F0Max, Setting::Sensitivity],
    );
    let settings = *edits.settings();
    let mode = Setting::Mode.format(settings.get(Setting::Mode));
    let floor = format!(
        "{mode} mode goes down to {:.0} Hz.",
        settings.mode().lowest_pitch_hz()
    );
    let (low_hz, high_hz) = settings.pitch_range_hz().into_inner();
    let range = match settings.source() {
        Source::Voice => floor,
        _ => format!("Searching {low_hz:.0} to {high_hz:.0} Hz. {floor}"),
    };
    ui.label(RichText::new(range).font(CAPTION).color(MUTED));

    ui.separator();
    ui.label(RichText::new("Pitch rate").font(HEADING));
    if settings.source() == Source::Voice {
        let reason = "Source: Voice has a search of its own, for a singer's range.";
        ui.label(RichText::new(reason).font(CAPTION).color(MUTED));
        return;
    }
    for setting in [Setting::Estimator, Setting::RateGrid] {
        let mut row = labelled_row(ui, setting);
        choice_segments(ui, setting, edits, |width| row.left(width));
    }
    knob_row(ui, edits, &[Setting::RateCount, Setting::RateMax]);
}

fn knob_row(ui: &mut Ui, edits: &mut Edits, settings: &[Setting]) {
    let row = ui.allocate_space(vec2(MORE_WIDTH, KNOB_SIZE.y)).1;
    for (index, &setting) in settings.iter().enumerate() {
        setting_knob(ui, cell(row, [4, 1], index), setting.name(), setting, edits);
    }
}
