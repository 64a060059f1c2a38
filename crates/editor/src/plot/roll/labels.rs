//! Above each note, how many cents sharp or flat it is.

use std::ops::Range;
use std::sync::Arc;

use egui::text::{LayoutJob, TextFormat};
use egui::{Color32, Galley, Rect, Vec2, pos2, vec2};
use fanwarp_dsp::Note;

use super::Roll;
use super::blocks::{RADIUS, block};
use crate::model::{is_held, signed};
use crate::plot::pane::Pane;
use crate::song::shifted_hz;
use crate::theme::{FIGURE, HEADING, LARGE_FIGURE, MEASURED, MUTED, TEXT};

/// A label is raised above the pitch curve, up to this far from the note's centre. Anything higher
/// is a slide or a shifted output.
const CLEARED_CENTS: f32 = 150.0;
/// A slide from above counts as ended when it is this near the note's centre.
const ARRIVED_CENTS: f32 = 50.0;
/// Rows this high have room for large labels.
const LARGE_ROW_HEIGHT: f32 = 36.0;
/// A label moves right to avoid a slide, but keeps this width for two digits and a sign.
const MIN_ROOM: f32 = 32.0;
/// A label's background, so that no curve crosses its text.
pub(super) const BACKGROUND: Color32 = Color32::from_rgba_premultiplied(0x0e, 0x10, 0x16, 0xe0);
/// Between a label's text and the edge of its background.
pub(super) const MARGIN: f32 = 3.0;

/// A label ends before the next note starts, so no two overlap.
pub(super) fn paint(roll: &Roll) {
    let pane = roll.pane;
    let painter = pane.painter.with_clip_rect(pane.area);
    let notes = pane.history.notes.over(pane.span_s.clone());
    let mut notes = notes.filter(|note| is_held(note)).peekable();
    while let Some(note) = notes.next() {
        let arrival_s = arrival_s(pane, note);
        let next_x = (notes.peek()).map_or(pane.area.right(), |next| pane.x_of(next.start_s));
        let mut block = block(roll, note).intersect(pane.area);
        block.min.x = (block.min.x).max(pane.x_of(arrival_s).min(next_x - MIN_ROOM));
        let room = next_x - block.left();
        let Some(galley) = words(roll, note, block.width(), room).filter(|_| block.is_positive())
        else {
            continue;
        };
        let size = galley.size() + vec2(2.0 * MARGIN, 0.0);
        let beneath_s = arrival_s..note.end_s.min(pane.time_at(block.left() + size.x));
        let clear_y = block.top().min(curve_top(roll, note, beneath_s)) - 2.0;
        let background = place(pane.area, block, clear_y, size);
        painter.rect_filled(background, RADIUS, BACKGROUND);
        painter.galley(background.min + vec2(MARGIN, 0.0), galley, TEXT);
    }
}

/// Where a label goes: on `bottom_y`, or under its block if the roll ends too soon above.
pub(super) fn place(area: Rect, block: Rect, bottom_y: f32, size: Vec2) -> Rect {
    let tops = [bottom_y - size.y, block.top() - size.y];
    let top = tops.into_iter().find(|&top| top >= area.top());
    Rect::from_min_size(
        pos2(block.left(), top.unwrap_or(block.bottom() + 1.0)),
        size,
    )
}

/// The longest label that fits in `room`. The note's name and large type are used only if they also
/// fit over the block, so that long notes stand out.
fn words(roll: &Roll, note: &Note, block_width: f32, room: f32) -> Option<Arc<Galley>> {
    let pane = roll.pane;
    let (number, cents) = pane.naming.nearest(note.centre_hz);
    let (name, cents) = (format!("{}  ", pane.naming.name(number)), signed(cents));
    let ink = if roll.is_in_tune(note.centre_hz) {
        MEASURED
    } else {
        TEXT
    };
    let is_large = roll.row_height() >= LARGE_ROW_HEIGHT;
    let largest = if is_large { LARGE_FIGURE } else { FIGURE };
    let forms = [
        (&*name, largest.clone(), block_width),
        ("", largest, block_width),
        ("", FIGURE, room),
        ("", HEADING, room),
    ];
    forms.into_iter().find_map(|(name, font, room)| {
        let mut job = LayoutJob::default();
        job.append(name, 0.0, TextFormat::simple(font.clone(), MUTED));
        job.append(&cents, 0.0, TextFormat::simple(font, ink));
        let galley = pane.painter.layout_job(job);
        (galley.size().x + 2.0 * MARGIN <= room).then_some(galley)
    })
}

/// The time at which a slide from above ends, and the label can start.
fn arrival_s(pane: &Pane, note: &Note) -> f64 {
    let mut frames = pane.history.track.over(note.start_s..note.end_s);
    let arrived = frames.find(|frame| frame.f0_hz < above(note, ARRIVED_CENTS));
    arrived.map_or(note.start_s, |frame| frame.time_s)
}

/// The top of the note's own curves during `span_s`.
fn curve_top(roll: &Roll, note: &Note, span_s: Range<f64>) -> f32 {
    let (frames, limit_hz) = (
        roll.pane.history.track.over(span_s),
        above(note, CLEARED_CENTS),
    );
    let pitches_hz = frames.flat_map(|frame| [frame.f0_hz, frame.output_hz()]);
    let own_hz = pitches_hz.filter(|&hz| hz < limit_hz);
    roll.y_of_hz(own_hz.fold(note.centre_hz, f32::max))
}

fn above(note: &Note, cents: f32) -> f32 {
    shifted_hz(note.centre_hz, cents)
}
