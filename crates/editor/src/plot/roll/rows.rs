//! The rows of the roll, with those of the scale lit, and their names.

use egui::{Align2, Color32, Rect, StrokeKind, vec2};
use fanwarp_dsp::Settings;
use fanwarp_pictures::spectrogram::NoteNumber;

use super::Roll;
use crate::model::is_outside_scale;
use crate::theme::{
    BODY, CAPTION, CONTROL_RADIUS, FAINT, FIGURE, GAP, MEASURED, MUTED, TEXT, WELL,
};
use crate::widgets::hairline;

pub(super) const NAMES_WIDTH: f32 = 48.0;
/// A contrast of 1.6 to 1 with the other rows. More would drown the blocks.
const LIT: Color32 = Color32::from_rgb(0x2f, 0x34, 0x45);
/// The tonic's rows are brighter, for orientation.
const TONIC: Color32 = Color32::from_rgb(0x3d, 0x44, 0x5a);
/// The height that the name of the sung note takes, however low the rows are.
const BADGE_HEIGHT: f32 = 22.0;

pub(super) fn paint(roll: &Roll) {
    let (area, settings) = (roll.pane.area, roll.settings);
    let painter = roll.pane.painter.with_clip_rect(area);
    painter.rect_filled(area, 0, WELL);
    for note in notes(roll).filter(|&note| is_lit(note, settings)) {
        let (row, is_tonic) = (roll.row(note.0), is_tonic(note, settings));
        let rect = Rect::from_x_y_ranges(area.x_range(), row);
        painter.rect_filled(rect, 0, if is_tonic { TONIC } else { LIT });
        hairline(&painter, area.x_range(), row.max, WELL);
    }
}

/// Every row is named where there is room, and otherwise the lit ones or only the key's.
pub(super) fn paint_names(roll: &Roll, sung_hz: Option<f32>) {
    let (pane, settings, height) = (roll.pane, roll.settings, roll.row_height());
    let place = |note: NoteNumber| {
        let x = pane.area.right() + GAP..=pane.area.right() + NAMES_WIDTH;
        Rect::from_x_y_ranges(x, roll.row(note.0))
    };
    let is_in_view =
        |&note: &NoteNumber| (pane.area.y_range().shrink(4.0)).contains(place(note).center().y);
    let sung = sung_hz.map(|hz| pane.naming.nearest(hz).0);
    let badge = sung.filter(is_in_view).map(|note| {
        let place = place(note);
        let badge = Rect::from_center_size(place.center(), vec2(place.width(), BADGE_HEIGHT));
        (note, badge)
    });
    let font = [FIGURE, BODY].into_iter().find(|f| height >= 1.3 * f.size);
    let font = font.unwrap_or(CAPTION);
    let mut last_y = f32::INFINITY;
    for note in notes(roll).filter(is_in_view) {
        let (centre, is_tonic) = (place(note).center(), is_tonic(note, settings));
        let (font, ink) = match is_lit(note, settings) {
            true if is_tonic => (font.clone(), TEXT),
            true if 2.0 * height >= font.size => (font.clone(), MUTED),
            false if height >= 1.3 * FIGURE.size => (CAPTION, FAINT),
            _ if is_tonic => (CAPTION, FAINT),
            _ => continue,
        };
        let is_hidden =
            |(_, badge): (NoteNumber, Rect)| badge.expand(0.6 * font.size).contains(centre);
        if last_y - centre.y >= 0.9 * font.size && !badge.is_some_and(is_hidden) {
            let name = pane.naming.name(note);
            (pane.painter).text(centre, Align2::CENTER_CENTER, name, font, ink);
            last_y = centre.y;
        }
    }
    if let Some((note, badge)) = badge {
        let name = pane.naming.name(note);
        // Hollow outside the scale, as the blocks are.
        let (fill, outline, ink) = if is_outside_scale(note, settings) {
            (WELL, MUTED, MUTED)
        } else {
            (MEASURED, MEASURED, WELL)
        };
        (pane.painter).rect(
            badge,
            CONTROL_RADIUS,
            fill,
            (1.0, outline),
            StrokeKind::Inside,
        );
        (pane.painter).text(badge.center(), Align2::CENTER_CENTER, name, FIGURE, ink);
    }
}

/// From the bottom up.
fn notes(roll: &Roll) -> impl Iterator<Item = NoteNumber> {
    (roll.semitones.min.round() as i32..=roll.semitones.max.round() as i32).map(NoteNumber)
}

/// The scale's rows are lit. In the chromatic scale that would be all, so the white keys are lit.
fn is_lit(note: NoteNumber, settings: &Settings) -> bool {
    if (0..12).all(|class| settings.in_scale(class)) {
        !note.is_sharp()
    } else {
        settings.in_scale(note.0)
    }
}

fn is_tonic(note: NoteNumber, settings: &Settings) -> bool {
    note.0.rem_euclid(12) == settings.key() as i32
}
