//! The output's level, and its clip light.

use egui::{Align2, Id, Painter, Rect, Role, Ui, remap_clamp};

use crate::model::{Meters, with_minus};
use crate::panels::DASH;
use crate::theme::{ALERT, BODY, CAPTION, FAINT, GAP, HOVERED, LEVEL, LINE, MUTED, PANEL, WELL};
use crate::widgets::{CLICK, announce, hairline, text, tooltip};

const LIGHT_WIDTH: f32 = 20.0;

pub(super) fn output_meter(ui: &Ui, rect: Rect, meters: &mut Meters) {
    let response = ui.interact(rect, Id::unique("meter"), CLICK);
    if response.clicked() {
        meters.held_peak = 0.0;
    }
    let (is_clipped, peak_db) = (meters.held_peak > 1.0, 20.0 * meters.held_peak.log10());
    let (label, ink) = if is_clipped {
        (format!("Clipped {peak_db:+.1} dB"), ALERT)
    } else if peak_db > Meters::OUTPUT_FLOOR_DB {
        (with_minus(&format!("Peak {peak_db:.1} dB")), MUTED)
    } else {
        (DASH.to_owned(), FAINT)
    };
    let help = "The output's level and its highest peak. The light comes on above full scale.";
    tooltip(&response, "Output level", help, "Click to clear both.");
    announce(&response, Role::Meter, "Output level", &label);

    let painter = ui.painter();
    hairline(painter, rect.x_range(), rect.top(), LINE);
    let words = rect
        .with_min_y(rect.top() + GAP)
        .with_max_y(rect.bottom() - 14.0);
    text(painter, words, Align2::LEFT_CENTER, "Output", BODY, MUTED);
    text(painter, words, Align2::RIGHT_CENTER, &label, CAPTION, ink);

    let bar = rect
        .with_min_y(rect.bottom() - 10.0)
        .with_max_y(rect.bottom() - 4.0);
    let (scale, light) = bar.split_left_right_at_x(bar.right() - LIGHT_WIDTH);
    paint_level(
        painter,
        scale.with_max_x(scale.right() - 3.0),
        meters.output_db,
    );
    painter.rect_filled(light, 2, if is_clipped { ALERT } else { HOVERED });
}

fn paint_level(painter: &Painter, scale: Rect, level_db: f32) {
    let x_of = |db: f32| remap_clamp(db, Meters::OUTPUT_FLOOR_DB..=0.0, scale.x_range());
    painter.rect_filled(scale, 2, WELL);
    if level_db > Meters::OUTPUT_FLOOR_DB {
        painter.rect_filled(scale.with_max_x(x_of(level_db)), 2, LEVEL);
    }
    for db in [-48.0, -36.0, -24.0, -12.0] {
        let x = painter.round_to_pixel_center(x_of(db));
        painter.vline(x, scale.y_range(), (1.0, PANEL));
    }
}
