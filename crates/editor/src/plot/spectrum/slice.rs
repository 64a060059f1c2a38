//! The spectral slice under the spectrogram: level against frequency, with the envelope.

use std::ops::Range;

use egui::{Align2, Id, Pos2, Rangef, Rect, Role, Sense, Stroke, Ui, lerp, pos2, remap};
use fanwarp_pictures::spectrogram::{Axis, FrequencyScale, Slice};

use super::lanes::RULING;
use super::spectrogram::SNAP;
use crate::model::{COLUMN_S, Columns, signed};
use crate::plot::pane::{LABEL_HEIGHT, Pane};
use crate::plot::reading::{SEPARATOR, cursor_stroke};
use crate::state::View;
use crate::theme::{BODY, CAPTION, FAINT, GAP, LEVEL, MEASURED, MUTED, TEXT, WELL};
use crate::widgets::{announce, chip, hairline};

/// A longer selection is sampled evenly, which bounds the time of a repaint.
const MAX_COLUMNS: usize = 96;
/// From the bottom to the top, before Brightness moves it.
const LEVELS_DB: Rangef = Rangef {
    min: -96.0,
    max: 0.0,
};
const AXIS_HEIGHT: f32 = 18.0;
const TICK_SPACING: f32 = 56.0;

struct Graph<'a> {
    pane: &'a Pane<'a>,
    rect: Rect,
    axis: Axis,
    levels_db: Rangef,
}

/// Draws the slice of the time `span_s` in `rect`. `name` is the spectrogram's.
pub(super) fn show(
    ui: &Ui,
    (pane, rect): (&Pane, Rect),
    view: View,
    columns: &mut Columns,
    (span_s, title): (Range<f64>, String),
    name: &str,
) {
    let graph = Graph::new(pane, rect, view);
    let slice = mean(ui, columns, span_s, graph.axis.value_at(1.0));
    graph.paint_axes();
    let response = ui.interact(graph.rect, Id::unique(("slice", name)), Sense::hover());
    let mut formants = Vec::new();
    let pointed = slice.and_then(|slice| {
        graph.paint_curves(&slice);
        formants = graph.paint_formants(&slice);
        graph.read_out(&slice, response.hover_pos()?)
    });
    let (words, ink) = pointed.map_or((title, MUTED), |reading| (reading, TEXT));
    let corner = (graph.rect.right_top(), Align2::RIGHT_TOP);
    chip(
        pane.painter,
        graph.rect.shrink(2.0),
        corner,
        &words,
        CAPTION,
        ink,
    );
    formants.push(words);
    let name = format!("Slice of the {name}");
    announce(&response, Role::Image, &name, &formants.join(SEPARATOR));
}

/// `None` where there is no audio.
fn mean(ui: &Ui, columns: &mut Columns, span_s: Range<f64>, top_hz: f32) -> Option<Slice> {
    let [first, last] = [span_s.start, span_s.end].map(|time_s| (time_s / COLUMN_S).round() as i64);
    let indices = (first..=last).step_by((last - first) as usize / MAX_COLUMNS + 1);
    if !indices
        .clone()
        .all(|index| columns.prepare(index..index + 1))
    {
        ui.ctx().request_repaint();
    }
    let present = indices.filter_map(|index| columns.get(index));
    let spectra = Vec::from_iter(present.map(|column| (&column.spectrum, column.f0_hz)));
    Slice::mean(&spectra, top_hz)
}

impl<'a> Graph<'a> {
    fn new(pane: &'a Pane<'a>, rect: Rect, view: View) -> Self {
        let [min, max] = [LEVELS_DB.min, LEVELS_DB.max].map(|db| db - view.brightness_db);
        Self {
            pane,
            rect: rect.with_max_y(rect.bottom() - AXIS_HEIGHT),
            // Formants stay where they are in hertz, whatever the pitch does.
            axis: match view.scale {
                FrequencyScale::Harmonics => Axis::new(FrequencyScale::Hz),
                FrequencyScale::Hz | FrequencyScale::Octaves => view.axis(),
            },
            levels_db: Rangef::new(min, max),
        }
    }

    fn hz_at(&self, x: f32) -> f32 {
        self.axis
            .value_at((x - self.rect.left()) / self.rect.width())
    }

    fn x_of(&self, hz: f32) -> f32 {
        let fraction = self.axis.fraction_of(hz, 0.0).unwrap_or_default();
        lerp(self.rect.x_range(), fraction)
    }

    fn y_of(&self, level_db: f32) -> f32 {
        // Silence is drawn just outside the graph.
        let level_db = level_db.max(self.levels_db.min - 6.0);
        remap(level_db, self.levels_db, self.rect.y_range().flipped())
    }

    fn paint_axes(&self) {
        let (painter, rect) = (self.pane.painter, self.rect);
        painter.rect_filled(rect, 0, WELL);
        let has_room = rect.height() * 20.0 / self.levels_db.span() >= LABEL_HEIGHT;
        for level_db in (-120..=20_i16)
            .step_by(if has_room { 20 } else { 40 })
            .map(f32::from)
        {
            if self.levels_db.contains(level_db) {
                hairline(painter, rect.x_range(), self.y_of(level_db), RULING);
                self.pane
                    .label(rect, self.y_of(level_db), &signed(level_db));
            }
        }
        let max_ticks = (rect.width() / TICK_SPACING).max(7.0) as usize;
        for tick in self.axis.ticks(max_ticks, self.pane.naming.tuning_hz) {
            let x = painter.round_to_pixel_center(lerp(rect.x_range(), tick.fraction));
            if rect.x_range().shrink(GAP).contains(x) {
                painter.vline(x, rect.y_range(), Stroke::new(1.0, RULING));
                let place = pos2(x, rect.bottom() + 3.0);
                painter.text(place, Align2::CENTER_TOP, tick.label, CAPTION, FAINT);
            }
        }
    }

    fn paint_curves(&self, slice: &Slice) {
        let painter = self.pane.painter.with_clip_rect(self.rect);
        let xs = (0..=self.rect.width() as u32).map(|step| self.rect.left() + step as f32);
        let mut levels = Vec::from_iter(xs.clone().map_while(|x| {
            let (hz, level_db) = slice.peak_in(self.hz_at(x - 0.5)..self.hz_at(x + 0.5))?;
            Some(pos2(self.x_of(hz.max(1.0)), self.y_of(level_db)))
        }));
        levels.dedup();
        painter.line(levels, Stroke::new(1.2, LEVEL.lerp_to_gamma(TEXT, 0.25)));
        let on_envelope = |x| Some(pos2(x, self.y_of(slice.envelope_db(self.hz_at(x))?)));
        let envelope = xs.step_by(2).map_while(on_envelope).collect();
        painter.line(envelope, Stroke::new(1.8, MEASURED));
    }

    /// Labels the formants that there is room for, and returns them in words.
    fn paint_formants(&self, slice: &Slice) -> Vec<String> {
        let (painter, mut labels, mut free_x) = (self.pane.painter, Vec::new(), self.rect.left());
        for hz in slice.formants_hz() {
            let label = format!("{:.0}", 10.0 * (hz / 10.0).round());
            let galley = painter.layout_no_wrap(label.clone(), BODY, MEASURED);
            let level_db = slice.envelope_db(hz).unwrap_or(f32::MIN);
            let y = (self.y_of(level_db) - 3.0).max(self.rect.top() + galley.size().y);
            let place = Align2::CENTER_BOTTOM.anchor_size(pos2(self.x_of(hz), y), galley.size());
            if place.left() >= free_x && self.rect.contains_rect(place) {
                painter.galley(place.min, galley, MEASURED);
                free_x = place.right() + GAP / 2.0;
                labels.push(format!("formant {label} Hz"));
            }
        }
        labels
    }

    /// Marks the highest level near the pointer, and returns what is there.
    fn read_out(&self, slice: &Slice, pointer: Pos2) -> Option<String> {
        let painter = self.pane.painter;
        let (hz, level_db) =
            slice.peak_in(self.hz_at(pointer.x - SNAP)..self.hz_at(pointer.x + SNAP))?;
        let x = self.rect.x_range().clamp(self.x_of(hz.max(1.0)));
        painter.vline(x, self.rect.y_range(), cursor_stroke());
        // A bin is too coarse for cents.
        let note = self
            .pane
            .naming
            .name(self.pane.naming.nearest(hz.max(10.0)).0);
        let reading = [
            format!("{hz:.0} Hz"),
            note,
            format!("{} dB", signed(level_db)),
        ];
        Some(reading.join(SEPARATOR))
    }
}
