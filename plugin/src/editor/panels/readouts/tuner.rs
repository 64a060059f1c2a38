//! The note, and how far the pitch is from it.

use std::f32::consts::FRAC_PI_2;

use egui::{Align2, Rect, Stroke, Ui, Vec2, pos2, vec2};
use fanwarp_pictures::spectrogram::Note;

use crate::editor::model::{Hearing, signed};
use crate::editor::panels::DASH;
use crate::editor::theme::{BODY, CAPTION, DISPLAY, FAINT, HOVERED, MEASURED, MUTED, PANEL, TEXT};
use crate::editor::widgets::{arc, readout};

const REACH_CENTS: f32 = 50.0;
/// The note and the line beneath it.
const TEXT_HEIGHT: f32 = 62.0;

pub(super) fn tuner(ui: &Ui, rect: Rect, hearing: Hearing, tuning_hz: f32) {
    let painter = ui.painter();
    // The dial is as round as the height allows.
    let half_width = 0.5 * rect.width() - 10.0;
    let rise = (rect.height() - TEXT_HEIGHT - 14.0).clamp(22.0, 0.8 * half_width);
    let radius = 0.5 * (half_width * half_width / rise + rise);
    let reach = (half_width / radius).asin();
    let text_top = (0.62 * rise).max(22.0);
    let top = rect.center().y - 0.5 * (text_top + TEXT_HEIGHT) + 2.0;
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

    let (name, detail, ink) = match hearing {
        Hearing::NoSignal => (DASH.to_owned(), "No signal".to_owned(), FAINT),
        Hearing::NoPitch => (DASH.to_owned(), "No pitch".to_owned(), FAINT),
        Hearing::Pitch { held, needle_hz } => {
            let (note, cents) = Note::nearest(held.pitch_hz, tuning_hz);
            let needle = 100.0 * (Note::semitones(needle_hz, tuning_hz) - note.0 as f32);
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
                note.to_string(),
                format!("{} ct  ·  {:.1} Hz", signed(cents), held.pitch_hz),
                TEXT,
            )
        }
    };
    let name_top = pos2(centre.x, top + text_top - 4.0);
    let name_rect = painter.text(name_top, Align2::CENTER_TOP, &name, DISPLAY, ink);
    painter.text(
        name_rect.center_bottom(),
        Align2::CENTER_TOP,
        &detail,
        BODY,
        MUTED,
    );
    let help = "The nearest note, and how many cents sharp or flat the pitch is, vibrato apart.";
    readout(ui, rect, "Note", &format!("{name}  ·  {detail}"), help);
}
