//! The figures beside the picture, the output meter, and the standalone program's source.

use egui::{Align2, Id, Popup, Rect, Role, Ui, remap_clamp, vec2};
use fanwarp_dsp::{Setting, Settings};

use super::DASH;
use super::tuner::tuner;
use crate::controls::Controls;
use crate::editor::layout::{Row, cell};
use crate::editor::model::{Hearing, Meters, Reading, signed, with_minus};
use crate::editor::theme::{
    ALERT, BODY, CAPTION, CONTROL_HEIGHT, FAINT, FIGURE, GAP, HOVERED, LEVEL, LINE, MUTED, PADDING,
    PANEL, PANEL_RADIUS, TEXT, WELL,
};
use crate::editor::widgets::{
    Button, CLICK, Icon, announce, hairline, menu_item, readout, text, tooltip,
};

const METER_HEIGHT: f32 = 42.0;
const UNIT_WIDTH: f32 = 24.0;

struct Figure {
    name: &'static str,
    unit: &'static str,
    help: &'static str,
    value: fn(Reading) -> Option<String>,
}

const FIGURES: [Figure; 4] = [
    Figure {
        name: "Vibrato speed",
        unit: "Hz",
        help: "How many times a second the pitch swings.",
        value: |reading| reading.vibrato_hz.map(|hz| format!("{hz:.1}")),
    },
    Figure {
        name: "Vibrato extent",
        unit: "ct",
        help: "How far the pitch swings to either side, in cents: hundredths of a semitone.",
        value: |reading| reading.vibrato_cents.map(|cents| format!("±{cents:.0}")),
    },
    Figure {
        name: "Pitch rate",
        unit: "ct/s",
        help: "How fast the pitch is rising or falling, in cents a second.",
        value: |reading| Some(signed(10.0 * (reading.rate_cents_s / 10.0).round())),
    },
    Figure {
        name: "Harmonics to noise",
        unit: "dB",
        help: "How far the harmonics stand above the breath and the room. A clear tone is high.",
        value: |reading| Some(with_minus(&(reading.hnr_db.round() as i32).to_string())),
    },
];

pub(crate) fn readouts(
    ui: &Ui,
    rect: Rect,
    hearing: Hearing,
    settings: &Settings,
    meters: &mut Meters,
    controls: Option<&Controls>,
) {
    ui.painter().rect_filled(rect, PANEL_RADIUS, PANEL);
    let mut body = rect.shrink2(vec2(PADDING, GAP));
    if let Some(controls) = controls {
        source(
            ui,
            Row(rect.shrink(GAP).with_max_y(body.top() + CONTROL_HEIGHT)),
            controls,
        );
        body.min.y += CONTROL_HEIGHT + GAP;
    }
    let (body, meter) = body.split_top_bottom_at_y(body.bottom() - METER_HEIGHT);
    let row_height = (0.135 * body.height()).clamp(28.0, 56.0).round();
    let (dial, rows) =
        body.split_top_bottom_at_y(body.bottom() - FIGURES.len() as f32 * row_height);
    tuner(ui, dial, hearing, settings.get(Setting::Tuning));
    for (index, figure) in FIGURES.iter().enumerate() {
        figure.show(ui, cell(rows, [1, FIGURES.len()], index), hearing.reading());
    }
    output_meter(ui, meter, meters);
}

impl Figure {
    fn show(&self, ui: &Ui, rect: Rect, reading: Option<Reading>) {
        let painter = ui.painter();
        hairline(painter, rect.x_range(), rect.top(), LINE);
        text(painter, rect, Align2::LEFT_CENTER, self.name, BODY, MUTED);
        let value = reading.and_then(self.value);
        let (number, unit) = rect.split_left_right_at_x(rect.right() - UNIT_WIDTH);
        if let Some(value) = &value {
            text(painter, number, Align2::RIGHT_CENTER, value, FIGURE, TEXT);
            // Moved down to the number's baseline.
            let unit = unit.translate(vec2(4.0, 1.5));
            text(
                painter,
                unit,
                Align2::LEFT_CENTER,
                self.unit,
                CAPTION,
                MUTED,
            );
        } else {
            text(painter, number, Align2::RIGHT_CENTER, DASH, BODY, FAINT);
        }
        let value = value.as_deref().unwrap_or(DASH);
        readout(ui, rect, self.name, value, self.help);
    }
}

fn output_meter(ui: &Ui, rect: Rect, meters: &mut Meters) {
    let painter = ui.painter();
    let response = ui.interact(rect, Id::unique("meter"), CLICK);
    meters.clipped &= !response.clicked();
    let help = "The output's peak level. The light comes on when it passes full scale.";
    tooltip(
        &response,
        "Output level",
        help,
        "Click to put the light out.",
    );
    announce(
        &response,
        Role::Meter,
        "Output level",
        if meters.clipped { "Clipped" } else { "" },
    );

    hairline(painter, rect.x_range(), rect.top(), LINE);
    let words = rect
        .with_min_y(rect.top() + GAP)
        .with_max_y(rect.bottom() - 14.0);
    text(painter, words, Align2::LEFT_CENTER, "Output", BODY, MUTED);
    let (label, ink) = if meters.clipped {
        ("Clipped", ALERT)
    } else {
        ("Clip", FAINT)
    };
    text(painter, words, Align2::RIGHT_CENTER, label, CAPTION, ink);

    let bar = rect
        .with_min_y(rect.bottom() - 10.0)
        .with_max_y(rect.bottom() - 4.0);
    let (scale, light) = bar.split_left_right_at_x(bar.right() - UNIT_WIDTH + 4.0);
    let scale = scale.with_max_x(scale.right() - 3.0);
    let x_of = |db: f32| remap_clamp(db, Meters::OUTPUT_FLOOR_DB..=0.0, scale.x_range());
    painter.rect_filled(scale, 2, WELL);
    if meters.output_db > Meters::OUTPUT_FLOOR_DB {
        painter.rect_filled(scale.with_max_x(x_of(meters.output_db)), 2, LEVEL);
    }
    for db in [-48.0, -36.0, -24.0, -12.0] {
        painter.vline(
            painter.round_to_pixel_center(x_of(db)),
            scale.y_range(),
            (1.0, PANEL),
        );
    }
    painter.rect_filled(light, 2, if meters.clipped { ALERT } else { HOVERED });
}

fn source(ui: &Ui, mut row: Row, controls: &Controls) {
    let (is_muted, has_output) = (controls.muted(), controls.has_output());
    let help = if has_output {
        "Silences the output. Wear headphones before you unmute a microphone."
    } else {
        "There is no sound output on this computer."
    };
    let icon = if is_muted || !has_output {
        Icon::Muted
    } else {
        Icon::Speaker
    };
    let mute = Button::new("Mute", help)
        .only_icon(icon)
        .lit(is_muted, ALERT)
        .enabled(has_output);
    if mute.show(ui, row.right(CONTROL_HEIGHT + GAP)).clicked() {
        controls.set_muted(!is_muted);
    }
    let button =
        Button::new("Source", "What Fanwarp listens to.").label(controls.label(controls.source()));
    Popup::menu(&button.opens_menu().show(ui, row.0))
        .gap(GAP / 2.0)
        .show(|ui| {
            for source in controls.sources() {
                if menu_item(
                    ui,
                    row.0.width(),
                    controls.label(source),
                    "",
                    source == controls.source(),
                )
                .clicked()
                {
                    controls.select(source);
                }
            }
        });
}
