//! The column beside the picture: what is heard at this moment.

mod figures;
mod meter;
mod tuner;

use egui::{Rect, Ui, vec2};
use fanwarp_dsp::Settings;
use figures::FIGURES;
use meter::output_meter;
use tuner::Tuner;

use crate::layout::cell;
use crate::model::{Meters, Naming, Reading};
use crate::state::Picture;
use crate::theme::{GAP, PADDING, PANEL, PANEL_RADIUS};

const METER_HEIGHT: f32 = 42.0;

/// Draws the panel and its meter, and returns the room above that.
pub(crate) fn readouts(ui: &Ui, rect: Rect, meters: &mut Meters) -> Rect {
    ui.painter().rect_filled(rect, PANEL_RADIUS, PANEL);
    let body = rect.shrink2(vec2(PADDING, GAP));
    let (body, meter) = body.split_top_bottom_at_y(body.bottom() - METER_HEIGHT);
    output_meter(ui, meter, meters);
    body
}

/// The tuner, and the figures under it.
pub(crate) fn figures(
    ui: &Ui,
    body: Rect,
    picture: Picture,
    reading: Reading,
    settings: &Settings,
) {
    let Reading {
        hearing,
        hold,
        last_hz,
    } = reading;
    // The Notes view shows only the vibrato, which leaves room for a larger tuner.
    let figures = match picture {
        Picture::Spectrum => &FIGURES[..],
        Picture::Notes => &FIGURES[..2],
    };
    let row_height = (0.135 * body.height()).clamp(28.0, 56.0).round();
    let (dial, rows) =
        body.split_top_bottom_at_y(body.bottom() - figures.len() as f32 * row_height);
    let is_large = picture == Picture::Notes;
    let tuner = Tuner {
        hearing,
        hold,
        settings,
        naming: Naming::of(settings),
        is_large,
        // The large tuner keeps the last note through a rest, or it would flash with every
        // syllable.
        last_hz: last_hz.filter(|_| is_large),
    };
    tuner.show(ui, dial);
    for (index, figure) in figures.iter().enumerate() {
        figure.show(ui, cell(rows, [1, figures.len()], index), hearing.reading());
    }
}
