//! The note, and how far the pitch is from it.

use std::f32::consts::FRAC_PI_2;

use egui::{Align2, Rect, Stroke, Ui, Vec2, pos2, vec2};

use crate::editor::model::{Hearing, Naming, signed};
use crate::editor::panels::DASH;
use crate::editor::theme::{
    BODY, CAPTION, DISPLAY, FAINT, HOVERED, LARGE_DISPLAY, LARGE_FIGURE, MEASURED, MUTED, PANEL,
    TEXT,
};
use crate::editor::widgets::{arc, readout};

const REACH_CENTS: f32 = 50.0;
/// The note and the line beneath it.
const TEXT_HEIGHT: f32 = 62.0;
/// The same in large type, which has the cents on a line of their own.
const LARGE_TEXT_HEIGHT: f32 = 114.0;
/// The least room above the text.
const LEAST_RISE: f32 = 22.0;

pub(super) fn tuner(ui: &Ui, rect: Rect, hearing: Hearing, naming: Naming, is_large: bool) {
    let is_large = is_large && rect.height() >= LARGE_TEXT_HEIGHT + LEAST_RISE + 8.0;
    let (font, text_height) = if is_large {
        (LARGE_DISPLAY, LARGE_TEXT_HEIGHT)
    } else {
        (DISPLAY, TEXT_HEIGHT)
    };
    let painter = ui.painter();
    // The dial is as round as the height allows.
    let half_width = 0.5 * rect.width() - 10.0;
    let rise = (rect.height() - text_height - 14.0).clamp(LEAST_RISE, 0.8 * half_width);
    let radius = 0.5 * (half_width * half_width / rise + rise);
    let reach = (half_width / radius).asin();
    let text_top = (if is_large { 1.0 } else { 0.62 } * rise).max(LEAST_RISE);
    let top = rect.center().y - 0.5 * (text_top + text_height) + 2.0;
    let centre = pos2(rect.center().x, top + radius);
    let angle = |cents: f32| reach * (cents / REACH_CENTS).clamp(-1.0, 1.0);
    let direction = |cents: f32| Vec2::angled(angle(cents) - FRAC_PI_2);

    arc(
        painter,
        centre,
        radius,
        [-reach, reach],
        Stroke::new(3.0, HOVERED),
    );
    for cents in (-5..=5_i8).map(|step| 10.0 * f32::from(step)) {
        let (length, colour) = if cents == 0.0 {
            (8.0, TEXT)
        } else {
            (4.0, FAINT)
        };
        let ends =
            [radius - 5.0, radius - 5.0 - length].map(|radius| centre + radius * direction(cents));
        painter.line_segment(ends, Stroke::new(1.0, colour));
    }
    for cents in [-REACH_CENTS, REACH_CENTS] {
        let place = centre + radius * direction(cents) + vec2(0.0, 11.0);
        painter.text(place, Align2::CENTER_TOP, signed(cents), CAPTION, FAINT);
    }

    let (name, cents, detail, ink) = match hearing {
        Hearing::NoSignal => (DASH.to_owned(), None, "No signal".to_owned(), FAINT),
        Hearing::NoPitch => (DASH.to_owned(), None, "No pitch".to_owned(), FAINT),
        Hearing::Pitch { held, needle_hz } => {
            let (note, cents) = naming.nearest(held.pitch_hz);
            let needle = 100.0 * (naming.semitones(needle_hz) - note.0 as f32);
            arc(
                painter,
                centre,
                radius,
                [0.0, angle(needle)],
                Stroke::new(3.0, MEASURED),
            );
            painter.circle(
                centre + radius * direction(needle),
                5.0,
                MEASURED,
                Stroke::new(2.0, PANEL),
            );
            (
                naming.name(note),
                Some(format!("{} ct", signed(cents))),
                format!("{:.1} Hz", held.pitch_hz),
                TEXT,
            )
        }
    };
    let whole = cents
        .as_ref()
        .map_or(detail.clone(), |cents| format!("{cents}  ·  {detail}"));
    let mut next = pos2(centre.x, top + text_top - 4.0);
    let mut line = |words: &str, font, ink| {
        next = (painter.text(next, Align2::CENTER_TOP, words, font, ink)).center_bottom();
    };
    line(&name, font, ink);
    if let Some(cents) = cents.filter(|_| is_large) {
        line(&cents, LARGE_FIGURE, TEXT);
        line(&detail, BODY, MUTED);
    } else {
        line(&whole, BODY, MUTED);
    }
    let help = "The nearest note, and how many cents sharp or flat the pitch is, vibrato apart.";
    readout(ui, rect, "Note", &format!("{name}  ·  {whole}"), help);
}
