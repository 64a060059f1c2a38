//! Above each note, how many cents sharp or flat it was sung and comes out, and under it what else
//! has been changed.

use std::sync::Arc;

use egui::text::{LayoutJob, TextFormat};
use egui::{Galley, Painter, Rect, vec2};

use super::Roll;
use crate::model::{NoteProperty, Quantity, is_held, signed};
use crate::plot::roll::blocks::RADIUS;
use crate::plot::roll::labels::{BACKGROUND, MARGIN, place};
use crate::song::{Block, Song};
use crate::theme::{CAPTION, CHANGED, HEADING, MEASURED, MUTED, TEXT};

/// A narrower note has no label, which would be mistaken for its neighbour's.
const MIN_BLOCK_WIDTH: f32 = 12.0;
const MIN_BOLD_WIDTH: f32 = 36.0;
/// How far a label with more than the cents may reach past its note.
const MAX_OVERHANG: f32 = 20.0;
/// A note this near another octave of the target's was meant for it.
const OTHER_OCTAVE_CENTS: f32 = 150.0;
const CHANGES: [(&str, NoteProperty); 4] = [
    ("", NoteProperty::Level),
    ("vib ", NoteProperty::Vibrato),
    ("drift ", NoteProperty::Drift),
    ("formant ", NoteProperty::Formant),
];

/// Each note gets the longest label that covers no other note or label.
pub(super) fn paint(roll: &Roll, song: &Song, blocks: &[Block]) {
    let area = roll.pane.area;
    let painter = roll.pane.painter.with_clip_rect(area);
    let rects = Vec::from_iter(blocks.iter().map(|block| roll.rect_of(block)));
    let mut taken = Rect::NOTHING;
    for (index, block) in blocks.iter().enumerate() {
        let rect = rects[index].intersect(area);
        if rect.width() < MIN_BLOCK_WIDTH || rect.height() <= 0.0 || !is_held(&block.sung) {
            continue;
        }
        paint_changes(&painter, block, rect);
        let later = &rects[index + 1..];
        let room = later.first().map_or(area.right(), Rect::left) - rect.left();
        let room = room.min(rect.width() + MAX_OVERHANG);
        for galley in candidates(roll, song, block, rect.width(), room) {
            let size = galley.size() + vec2(2.0 * MARGIN, 0.0);
            let place = place(area, rect, rect.top() - 1.0, size);
            let mut near = (later.iter()).take_while(|next| next.left() < place.right() - MARGIN);
            let is_free = !taken.intersects(place) && !near.any(|next| next.intersects(place));
            if is_free && place.right() <= area.right() {
                paint_label(&painter, place, galley);
                taken = place;
                break;
            }
        }
    }
}

fn paint_label(painter: &Painter, place: Rect, galley: Arc<Galley>) {
    painter.rect_filled(place, RADIUS, BACKGROUND);
    painter.galley(place.min + vec2(MARGIN, 0.0), galley, TEXT);
}

/// The labels that fit in `room`, longest first, and then the cents alone whether they fit or not.
fn candidates(
    roll: &Roll,
    song: &Song,
    block: &Block,
    block_width: f32,
    room: f32,
) -> impl Iterator<Item = Arc<Galley>> {
    let output_hz = song.output_hz(block);
    let ink = match roll.is_right(block, output_hz) {
        _ if output_hz != block.sung.centre_hz || block.is_edited() => CHANGED,
        true => MEASURED,
        false => TEXT,
    };
    let font = if block_width < MIN_BOLD_WIDTH {
        CAPTION
    } else {
        HEADING
    };
    let forms = match roll.target {
        Some(_) => forms_by_target(roll, block, output_hz),
        None => forms(roll, block.sung.centre_hz, output_hz),
    };
    forms.into_iter().filter_map(move |(quiet, loud)| {
        let mut job = LayoutJob::default();
        job.append(&quiet, 0.0, TextFormat::simple(font.clone(), MUTED));
        job.append(&loud, 0.0, TextFormat::simple(font.clone(), ink));
        let galley = roll.pane.painter.layout_job(job);
        (quiet.is_empty() || galley.size().x + 2.0 * MARGIN < room).then_some(galley)
    })
}

/// Under a note, the changes that its place does not show, as many as fit.
fn paint_changes(painter: &Painter, block: &Block, rect: Rect) {
    let mut words = String::new();
    for (name, property) in CHANGES {
        let value = property.get(&block.edit);
        if value != property.default_value() {
            let longer = format!("{words}{name}{}  ", property.text(value));
            let galley = painter.layout_no_wrap(longer.trim_end().to_owned(), CAPTION, CHANGED);
            if galley.size().x <= rect.width() + MAX_OVERHANG {
                words = longer;
            }
        }
    }
    if !words.is_empty() {
        let galley = painter.layout_no_wrap(words.trim_end().to_owned(), CAPTION, CHANGED);
        let size = galley.size() + vec2(2.0 * MARGIN, 0.0);
        let place = Rect::from_min_size(rect.left_bottom() + vec2(0.0, 1.0), size);
        paint_label(painter, place, galley);
    }
}

/// From the longest to the shortest: the quiet part, and then the output's cents.
fn forms(roll: &Roll, sung_hz: f32, output_hz: f32) -> Vec<(String, String)> {
    let naming = roll.pane.naming;
    let [(sung, sung_cents), (output, cents)] = [sung_hz, output_hz]
        .map(|hz| naming.nearest(hz))
        .map(|(note, cents)| (naming.name(note), signed(cents)));
    let mut forms = if sung != output {
        let named = format!("{output} {cents}");
        vec![
            (format!("{sung} {sung_cents} → "), named),
            (format!("{output} "), cents.clone()),
        ]
    } else if sung_cents != cents {
        vec![
            (format!("{sung} {sung_cents} → "), cents.clone()),
            (format!("{sung_cents} → "), cents.clone()),
        ]
    } else {
        vec![(format!("{sung} "), cents.clone())]
    };
    forms.push((String::new(), cents));
    forms
}

/// The same, with the cents from the target's note. Where the target rests there is only a name.
fn forms_by_target(roll: &Roll, block: &Block, output_hz: f32) -> Vec<(String, String)> {
    let naming = roll.pane.naming;
    let Some(cents) = roll.cents_from_target(block, output_hz) else {
        return vec![(naming.name(naming.nearest(output_hz).0), String::new())];
    };
    let octaves = (cents / 1200.0).round();
    let rest_cents = cents - 1200.0 * octaves;
    let distance = if octaves != 0.0 && rest_cents.abs() < OTHER_OCTAVE_CENTS {
        format!("{} oct {}", signed(octaves), signed(rest_cents))
    } else {
        signed(cents)
    };
    vec![
        ("target ".into(), distance.clone()),
        (String::new(), distance),
    ]
}
