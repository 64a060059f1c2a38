//! The output's level, and its clip light.

use egui::{Align2, Id, Rect, Role, Ui, remap_clamp};

use crate::editor::model::Meters;
use crate::editor::theme::{
    ALERT, BODY, CAPTION, FAINT, GAP, HOVERED, LEVEL, LINE, MUTED, PANEL, WELL,
};
use crate::editor::widgets::{CLICK, announce, hairline, text, tooltip};

const LIGHT_WIDTH: f32 = 20.0;

pub(super) fn output_meter(ui: &Ui, rect: Rect, meters: &mut Meters) {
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
    let (scale, light) = bar.split_left_right_at_x(bar.right() - LIGHT_WIDTH);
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
