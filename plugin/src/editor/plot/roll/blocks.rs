//! Each note as a block in its row, with how far it is from the row's pitch.

use egui::text::{LayoutJob, TextFormat};
use egui::{Align2, Color32, FontId, Rect, Stroke, StrokeKind, pos2, vec2};
use fanwarp_dsp::Note;

use super::Roll;
use crate::editor::model::{is_held, signed};
use crate::editor::plot::pane::Pane;
use crate::editor::plot::reading::{SEPARATOR, vibrato_reading};
use crate::editor::theme::{FIGURE, HEADING, LARGE_FIGURE, MEASURED, MUTED, TEXT, WELL};
use crate::editor::widgets::hairline;

/// A note this near its row is drawn as in tune. Listeners begin to hear more on a held note.
const IN_TUNE_CENTS: f32 = 15.0;
/// A label stands clear of the pitch up to this far above the note's centre. Higher is a slide.
const CLEARED_CENTS: f32 = 120.0;
/// Nor does it stand clear of the slide into the note, which takes about this long.
const SLIDE_S: f64 = 0.05;
/// Rows this high have room for large labels.
const LARGE_ROW_HEIGHT: f32 = 36.0;
const BLOCK_RADIUS: u8 = 4;
/// Between a label's text and the edge of its ground.
const LABEL_MARGIN: f32 = 3.0;

/// A note in tune is filled and one that is not is hollow, so that colour is not the only sign.
pub(super) fn paint(roll: &Roll, pointed: Option<&Note>) {
    let pane = roll.pane;
    let painter = pane.painter.with_clip_rect(pane.area);
    for note in pane.history.notes.over(pane.span_s.clone()) {
        let (fill, outline) = if is_in_tune(pane, note) {
            (MEASURED.gamma_multiply(0.3), Color32::TRANSPARENT)
        } else {
            (Color32::TRANSPARENT, MUTED.gamma_multiply(0.7))
        };
        let outline = Stroke::new(1.2, if pointed == Some(note) { TEXT } else { outline });
        painter.rect(
            block(roll, note),
            BLOCK_RADIUS,
            fill,
            outline,
            StrokeKind::Inside,
        );
        // The pitch to aim for.
        let block = block(roll, note);
        hairline(
            &painter,
            block.x_range(),
            block.center().y,
            TEXT.gamma_multiply(0.35),
        );
    }
}

/// Each label starts above its block, and says as much as fits before the next one starts.
pub(super) fn paint_labels(roll: &Roll) {
    let pane = roll.pane;
    let painter = pane.painter.with_clip_rect(pane.area);
    let notes = pane.history.notes.over(pane.span_s.clone());
    let mut notes = notes.filter(|note| is_held(note)).peekable();
    while let Some(note) = notes.next() {
        let block = block(roll, note).intersect(pane.area);
        let next_x = notes.peek().map(|next| pane.x_of(next.start_s));
        let room = next_x.unwrap_or(pane.area.right()) - block.left() - 2.0 * LABEL_MARGIN;
        let (number, cents) = pane.naming.nearest(note.centre_hz);
        let ink = if is_in_tune(pane, note) {
            MEASURED
        } else {
            TEXT
        };
        let (name, cents) = (format!("{}  ", pane.naming.name(number)), signed(cents));
        // The name is on the axis too, so only a long note has it, or large type.
        let long_room = block.width() - 2.0 * LABEL_MARGIN;
        let is_large = roll.row_height() >= LARGE_ROW_HEIGHT;
        let font = if is_large { LARGE_FIGURE } else { FIGURE };
        let forms = [
            (&*name, font.clone(), long_room),
            ("", font, long_room),
            ("", FIGURE, room),
            ("", HEADING, room),
        ];
        let galley = forms.into_iter().find_map(|(name, font, room)| {
            let galley = painter.layout_job(label(name, &cents, font, ink));
            (galley.size().x <= room).then_some(galley)
        });
        if let Some(galley) = galley.filter(|_| block.is_positive()) {
            let size = galley.size() + vec2(2.0 * LABEL_MARGIN, 0.0);
            let bottom = (block
                .top()
                .min(curve_top(roll, note, block.left() + size.x))
                - 2.0)
                .max(pane.area.top() + size.y);
            let ground = Align2::LEFT_BOTTOM.anchor_size(pos2(block.left(), bottom), size);
            painter.rect_filled(ground, BLOCK_RADIUS, WELL.gamma_multiply(0.5));
            painter.galley(ground.min + vec2(LABEL_MARGIN, 0.0), galley, ink);
        }
    }
}

/// All that is known of a note.
pub(super) fn reading(pane: &Pane, note: &Note) -> String {
    let length = format!("{:.2} s long", note.end_s - note.start_s);
    let vibrato = vibrato_reading(note.vibrato_hz, note.vibrato_cents);
    let vibrato = vibrato.unwrap_or_else(|| "no vibrato".to_owned());
    [pane.pitch_reading(note.centre_hz), length, vibrato].join(SEPARATOR)
}

fn label(name: &str, cents: &str, font: FontId, ink: Color32) -> LayoutJob {
    let mut job = LayoutJob::default();
    job.append(name, 0.0, TextFormat::simple(font.clone(), MUTED));
    job.append(cents, 0.0, TextFormat::simple(font, ink));
    job
}

/// The top of the note's own pitch, from its start up to `right`.
fn curve_top(roll: &Roll, note: &Note, right: f32) -> f32 {
    let span_s = note.start_s + SLIDE_S..note.end_s.min(roll.pane.time_at(right));
    let limit_hz = note.centre_hz * (CLEARED_CENTS / 1200.0).exp2();
    let pitches_hz = roll
        .pane
        .history
        .track
        .over(span_s)
        .map(|frame| frame.f0_hz);
    let own_hz = pitches_hz.filter(|&hz| hz < limit_hz);
    roll.y_of_hz(own_hz.fold(note.centre_hz, f32::max))
}

fn block(roll: &Roll, note: &Note) -> Rect {
    let (number, _) = roll.pane.naming.nearest(note.centre_hz);
    let x = roll.pane.x_of(note.start_s)..=roll.pane.x_of(note.end_s);
    Rect::from_x_y_ranges(x, roll.row(number.0)).shrink(0.5)
}

/// As its label is rounded, so that the two agree.
fn is_in_tune(pane: &Pane, note: &Note) -> bool {
    pane.naming.nearest(note.centre_hz).1.round().abs() <= IN_TUNE_CENTS
}
