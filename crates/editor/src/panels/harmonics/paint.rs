//! Paints the handles, their levels and the grid behind them.

use egui::{Align2, Color32, Painter, Rect, Shape, Stroke, pos2, remap_clamp, vec2};
use fanwarp_dsp::settings::OFF_DB;
use fanwarp_dsp::{Setting, Settings};

use super::sweep::{COUNT, Field};
use crate::model::{Meters, frequency_text, signed};
use crate::theme::{CAPTION, CHANGED, FAINT, HOVERED, LEVEL, LINE, MEASURED, TEXT, WELL};
use crate::widgets::{chip, hairline};

pub(super) fn grid(painter: &Painter, well: Rect, field: Field) {
    painter.rect_filled(well, 0, WELL);
    for gain_db in [12.0, 0.0, -12.0, -30.0, OFF_DB] {
        let y = field.y_of(gain_db);
        hairline(
            painter,
            well.x_range(),
            y,
            if gain_db == 0.0 { HOVERED } else { LINE },
        );
        let label = if gain_db == OFF_DB {
            "Off".to_owned()
        } else {
            signed(gain_db)
        };
        painter.text(
            pos2(well.left() - 6.0, y),
            Align2::RIGHT_CENTER,
            label,
            CAPTION,
            FAINT,
        );
    }
}

/// The bar is the harmonic after its gains. A faint one behind it is the input, and its amber
/// top is what Tame takes off.
pub(super) fn level(painter: &Painter, column: Rect, level_db: f32, gain_db: f32, tamed_db: f32) {
    if level_db <= Meters::HARMONIC_FLOOR_DB {
        return;
    }
    let bar = |level_db: f32| {
        let top = remap_clamp(
            level_db,
            Meters::HARMONIC_FLOOR_DB..=0.0,
            column.y_range().flipped(),
        );
        column
            .shrink2(vec2((0.16 * column.width()).round(), 0.0))
            .with_min_y(top)
    };
    painter.rect_filled(bar(level_db), 0, LEVEL.gamma_multiply(0.14));
    let output = bar(level_db + gain_db - tamed_db);
    if tamed_db > 0.0 {
        let cut = bar(level_db + gain_db).with_max_y(output.top());
        painter.rect_filled(cut, 0, CHANGED.gamma_multiply(0.85));
    }
    let colours = [LEVEL.gamma_multiply(0.62), LEVEL.gamma_multiply(0.04)];
    painter.add(Shape::gradient_rect(
        output,
        egui::Direction::TopDown,
        colours,
    ));
}

pub(super) fn handle(
    painter: &Painter,
    column: Rect,
    field: Field,
    settings: &Settings,
    index: usize,
    is_pointed: bool,
) {
    let gain_db = settings.get(Setting::HARMONICS[index]);
    let centre = pos2(column.center().x, field.y_of(gain_db));
    let radius = (0.25 * column.width()).clamp(4.5, 6.0) + f32::from(is_pointed);
    painter.vline(
        centre.x,
        egui::Rangef::new(field.y_of(0.0), centre.y).as_positive(),
        (2.0, CHANGED),
    );
    // The harmonic's total gain, with the knobs' share included.
    let total_db = settings.harmonic_gain_db(index + 1);
    if total_db.max(OFF_DB) != gain_db {
        let across = egui::Rangef::point(centre.x).expand(radius + 1.0);
        painter.hline(
            across,
            field.y_of(total_db),
            (2.0, CHANGED.gamma_multiply(0.65)),
        );
    }
    painter.circle_filled(centre, radius + 1.5, WELL);
    match gain_db {
        OFF_DB => painter.circle_stroke(centre, radius - 1.0, Stroke::new(1.5, CHANGED)),
        0.0 => painter.circle_filled(
            centre,
            radius,
            if is_pointed { Color32::WHITE } else { TEXT },
        ),
        _ => painter.circle_filled(centre, radius, CHANGED),
    };
}

/// Tells where a handle's harmonic lies on this pitch, at the end of its column that is free.
pub(super) fn frequency(
    painter: &Painter,
    well: Rect,
    column: Rect,
    settings: &Settings,
    index: usize,
    pitch_hz: f32,
) {
    let place = if settings.get(Setting::HARMONICS[index]) > 0.0 {
        (column.center_bottom(), Align2::CENTER_BOTTOM)
    } else {
        (column.center_top(), Align2::CENTER_TOP)
    };
    let from = if index + 1 == COUNT { "from " } else { "" };
    let words = format!("{from}{}", frequency_text((index + 1) as f32 * pitch_hz));
    chip(painter, well.shrink(2.0), place, &words, CAPTION, MEASURED);
}
