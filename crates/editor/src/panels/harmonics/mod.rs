//! A gain handle for each harmonic, with its live level behind it.

mod paint;
mod sweep;

use egui::{Align2, Color32, Id, Painter, Popup, Rect, Response, Role, Ui, pos2, vec2};
use fanwarp_dsp::{Setting, Settings};
use sweep::{COUNT, Field};

use super::sound::{dimmed_if, idle_reason};
use crate::layout::{Row, cell};
use crate::model::{Edits, Meters, Quantity, Turn};
use crate::theme::{BODY, CAPTION, CHANGED, CONTROL_HEIGHT, DIMMED, FAINT, GAP, MUTED, TEXT};
use crate::widgets::{
    Button, CLICK, CLICK_AND_DRAG, adjust, announce, menu_item, open_entry, text, text_width,
    tooltip, typed_value,
};

const GUTTER: f32 = 24.0;
const NUMBERS_HEIGHT: f32 = 16.0;
const ENTRY_WIDTH: f32 = 56.0;
const MENU_WIDTH: f32 = 130.0;
const HINTS: [&str; 2] = [
    "Drag a harmonic, or sweep across them. Alt-click solos.",
    "Drag a harmonic.",
];
const USAGE: &str = "Drag, sweep across or scroll, with Shift for fine steps. Double-click \
                        resets. Alt-click solos. Click the number to type a gain.";

/// Returns the number of the harmonic that the user is pointing at.
pub(super) fn harmonics(
    ui: &mut Ui,
    title_row: Rect,
    body: Rect,
    meters: &Meters,
    edits: &mut Edits,
) -> Option<usize> {
    let controls = dimmed_if(ui, idle_reason(edits.settings()).is_some());
    let body = body
        .with_min_x(body.left() + GUTTER)
        .with_max_y(body.bottom() + GAP / 4.0);
    let (well, numbers) = body.split_top_bottom_at_y(body.bottom() - NUMBERS_HEIGHT);
    let field = Field(well.shrink2(vec2(GAP / 4.0, GAP)));
    let column = |index: usize, rows: Rect| {
        Rect::from_x_y_ranges(cell(field.0, [COUNT, 1], index).x_range(), rows.y_range())
    };

    let mut pointed = None;
    for index in 0..COUNT {
        pointed = handle(&controls, column(index, well), field, index, edits).or(pointed);
    }
    let settings = edits.settings();
    // While the handles have no effect, the bars show the input's levels.
    let heard = if idle_reason(settings).is_some() {
        Settings::default()
    } else {
        *settings
    };
    paint::grid(ui.painter(), well, field);
    for (index, &level_db) in meters.harmonics_db.iter().enumerate() {
        let [mut levels, mut painter] = [ui.painter(), controls.painter()].map(Painter::clone);
        if heard.solo().is_some_and(|solo| solo != index + 1) {
            levels.multiply_opacity(DIMMED);
            painter.multiply_opacity(DIMMED);
        }
        if pointed == Some(index) {
            painter.rect_filled(column(index, well), 0, Color32::from_white_alpha(12));
        }
        paint::level(
            &levels,
            column(index, well),
            level_db,
            heard.harmonic_gain_db(index + 1),
            if heard.get(Setting::Tame) > 0.0 {
                meters.tamed_db[index]
            } else {
                0.0
            },
        );
        paint::handle(
            &painter,
            column(index, well),
            field,
            settings,
            index,
            pointed == Some(index),
        );
    }
    if let Some((index, pitch_hz)) = pointed.zip(meters.pitch_hz) {
        paint::frequency(
            ui.painter(),
            well,
            column(index, well),
            settings,
            index,
            pitch_hz,
        );
    }
    for index in 0..COUNT {
        number(
            ui,
            column(index, numbers),
            index,
            pointed == Some(index),
            edits,
        );
    }
    for (index, setting) in Setting::HARMONICS.into_iter().enumerate() {
        let x = well
            .x_range()
            .shrink(ENTRY_WIDTH / 2.0)
            .clamp(column(index, well).center().x);
        let place =
            Rect::from_center_size(pos2(x, numbers.top()), vec2(ENTRY_WIDTH, CONTROL_HEIGHT));
        if let Some(gain_db) = typed_value(ui, handle_id(index), place, setting) {
            edits.turn(setting, Turn::Jump(gain_db));
        }
    }
    title(ui, Row(title_row), pointed, edits);
    pointed.map(|index| index + 1)
}

fn handle_id(index: usize) -> Id {
    Id::unique(("harmonic", index))
}

/// Handles one column's input. Returns the column that is hovered, or that its drag has reached.
fn handle(ui: &Ui, rect: Rect, field: Field, index: usize, edits: &mut Edits) -> Option<usize> {
    let setting = Setting::HARMONICS[index];
    let response = ui.interact(rect, handle_id(index), CLICK_AND_DRAG);
    let swept = sweep::drag(&response, field, index, edits);
    if response.clicked() && ui.input(|input| input.modifiers.alt) {
        toggle_solo(index, edits);
    } else if let Some(turn) = adjust(&response, setting, edits.get(setting)) {
        edits.turn(setting, turn);
    }
    menu(&response, index, edits);
    let (name, gain) = (setting.name(), setting.text(edits.get(setting)));
    announce(&response, Role::Slider, name, &gain);
    tooltip(
        &response,
        &format!("{name}  ·  {gain}"),
        setting.help(),
        USAGE,
    );
    swept.or((response.hovered() && !response.dragged()).then_some(index))
}

/// The context menu. It offers solo too, since some window managers intercept Alt-click.
fn menu(response: &Response, index: usize, edits: &mut Edits) {
    let setting = Setting::HARMONICS[index];
    Popup::context_menu(response).show(|ui| {
        if menu_item(
            ui,
            MENU_WIDTH,
            "Solo",
            "",
            edits.settings().solo() == Some(index + 1),
        )
        .clicked()
        {
            toggle_solo(index, edits);
        }
        if menu_item(ui, MENU_WIDTH, "Type a gain…", "", false).clicked() {
            open_entry(ui.ctx(), handle_id(index), setting, edits.get(setting));
        }
    });
}

fn toggle_solo(index: usize, edits: &mut Edits) {
    let solo = if edits.settings().solo() == Some(index + 1) {
        0
    } else {
        index + 1
    };
    edits.turn(Setting::Solo, Turn::Jump(solo as f32));
}

fn number(ui: &Ui, rect: Rect, index: usize, is_pointed: bool, edits: &Edits) {
    let (setting, label) = (
        Setting::HARMONICS[index],
        Setting::Solo.format(index as f32 + 1.0),
    );
    let response = ui.interact(rect, handle_id(index).with("number"), CLICK);
    let response = response.on_hover_cursor(egui::CursorIcon::Text);
    announce(
        &response,
        Role::Button,
        &format!("Type {}", setting.name()),
        &label,
    );
    if response.clicked() {
        open_entry(ui.ctx(), handle_id(index), setting, edits.get(setting));
    }
    let ink = match edits.settings().solo() {
        Some(solo) if solo == index + 1 => CHANGED,
        _ if is_pointed || response.hovered() => TEXT,
        _ => FAINT,
    };
    // The last label is wider than its column, and has room to its right.
    let (place, align) = if index + 1 == COUNT && rect.width() < CONTROL_HEIGHT {
        (rect.left_bottom() + vec2(2.0, 0.0), Align2::LEFT_BOTTOM)
    } else {
        (rect.center_bottom(), Align2::CENTER_BOTTOM)
    };
    ui.painter().text(place, align, label, CAPTION, ink);
}

fn title(ui: &Ui, mut row: Row, pointed: Option<usize>, edits: &mut Edits) {
    let flat = Setting::HARMONICS
        .iter()
        .fold(*edits.settings(), |flat, &gain| flat.with(gain, 0.0));
    let reset = Button::new("Reset", "Returns all the handles to 0 dB.").flat();
    row.0.max.x += GAP / 2.0;
    if reset
        .enabled(flat != *edits.settings())
        .show(ui, row.right(reset.width(ui)))
        .clicked()
    {
        edits.apply(&flat);
    }
    if let Some(solo) = edits.settings().solo() {
        let label = format!("Solo {}", Setting::Solo.format(solo as f32));
        let end = Button::new("End solo", "Plays everything again.")
            .label(&label)
            .lit(true, CHANGED);
        if end.show(ui, row.right(end.width(ui))).clicked() {
            toggle_solo(solo - 1, edits);
        }
    }
    let fits = |words: &str, font| text_width(ui, words, font) <= row.0.width();
    let align = Align2::LEFT_CENTER;
    if let Some(setting) = pointed.map(|index| Setting::HARMONICS[index]) {
        let (mut rest, gain) = (row.0, setting.text(edits.get(setting)));
        if fits(&format!("{}   {gain}", setting.name()), BODY) {
            rest.min.x = text(ui.painter(), rest, align, setting.name(), BODY, MUTED).right() + GAP;
        }
        if fits(&gain, BODY) {
            text(ui.painter(), rest, align, &gain, BODY, CHANGED);
        }
    } else if let Some(hint) = HINTS.into_iter().find(|hint| fits(hint, CAPTION)) {
        text(ui.painter(), row.0, align, hint, CAPTION, FAINT);
    }
}
