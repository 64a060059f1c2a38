//! The tuner: the nearest note, and the pitch's deviation from it.

use std::f32::consts::FRAC_PI_2;

use egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, Ui, Vec2, pos2, vec2};
use fanwarp_dsp::Settings;
use fanwarp_pictures::spectrogram::NoteNumber;

use crate::model::{Hearing, Hold, Naming, is_outside_scale, signed};
use crate::panels::DASH;
use crate::theme::{
    BODY, CAPTION, CHANGED, DISPLAY, FAINT, HOVERED, LARGE_DISPLAY, LARGE_FIGURE, MEASURED, MUTED,
    PANEL, TEXT,
};
use crate::widgets::{arc, readout, text};

const REACH_CENTS: f32 = 50.0;
/// The height of the note's name and the line beneath it.
const TEXT_HEIGHT: f32 = 62.0;
/// The text's height in large type, where the cents have a line of their own.
const LARGE_TEXT_HEIGHT: f32 = 114.0;
/// The least room above the text.
const MIN_RISE: f32 = 22.0;

pub(super) struct Tuner<'a> {
    pub(super) hearing: Hearing,
    pub(super) hold: Option<Hold>,
    pub(super) settings: &'a Settings,
    pub(super) naming: Naming,
    /// Whether to use large type, legible from a distance, if there is room.
    pub(super) is_large: bool,
    /// The last note's pitch, shown faintly while the input is unvoiced.
    pub(super) last_hz: Option<f32>,
}

impl Tuner<'_> {
    pub(super) fn show(&self, ui: &Ui, rect: Rect) {
        let painter = ui.painter();
        let is_large = self.is_large && rect.height() >= LARGE_TEXT_HEIGHT + MIN_RISE + 8.0;
        // Small type fits further up into the dial.
        let (font, text_height, depth) = if is_large {
            (LARGE_DISPLAY, LARGE_TEXT_HEIGHT, 1.0)
        } else {
            (DISPLAY, TEXT_HEIGHT, 0.62)
        };
        // The dial is as round as the height allows.
        let half_width = 0.5 * rect.width() - 10.0;
        let rise = (rect.height() - text_height - 14.0).clamp(MIN_RISE, 0.8 * half_width);
        let text_top = (depth * rise).max(MIN_RISE);
        let top = rect.center() - vec2(0.0, 0.5 * (text_top + text_height) - 2.0);
        let dial = Dial::new(top, half_width, rise);
        dial.paint_scale(painter);

        let (shown_hz, detail, ink) = match (self.hearing, self.last_hz) {
            (Hearing::Pitch { held, needle_hz }, _) => {
                let note = self.naming.nearest(held.pitch_hz).0;
                let cents = 100.0 * (self.naming.semitones(needle_hz) - note.0 as f32);
                if is_outside_scale(note, self.settings) {
                    dial.paint_needle(painter, cents, MUTED);
                    (Some(held.pitch_hz), "not in scale".to_owned(), MUTED)
                } else {
                    dial.paint_needle(painter, cents, MEASURED);
                    let detail = format!("{:.1} Hz", held.pitch_hz);
                    (Some(held.pitch_hz), detail, TEXT)
                }
            }
            (_, Some(hz)) => (Some(hz), "Last note".to_owned(), FAINT),
            (Hearing::NoSignal, None) if self.hold.is_none() => {
                (None, "No signal".to_owned(), HOVERED)
            }
            (_, None) => (None, "No pitch".to_owned(), HOVERED),
        };
        let nearest = shown_hz.map(|hz| self.naming.nearest(hz));
        let name = nearest.map_or(DASH.to_owned(), |(note, _)| self.naming.name(note));
        let cents = nearest.map(|(_, cents)| format!("{} ct", signed(cents)));
        let output = self.output(nearest);
        let (detail, detail_ink) = output.map_or((detail, MUTED), |output| (output, CHANGED));
        let whole =
            (cents.as_ref()).map_or(detail.clone(), |cents| format!("{cents}  ·  {detail}"));

        let mut next = top + vec2(0.0, text_top - 4.0);
        let mut line = |words: &str, font, ink| {
            next = (painter.text(next, Align2::CENTER_TOP, words, font, ink)).center_bottom();
        };
        line(&name, font, ink);
        if let Some(cents) = cents.filter(|_| is_large) {
            line(&cents, LARGE_FIGURE, ink);
            line(&detail, BODY, detail_ink);
        } else {
            line(&whole, BODY, detail_ink);
        }
        let help =
            "The nearest note, and how many cents sharp or flat the pitch is, vibrato apart.";
        readout(ui, rect, "Note", &format!("{name}  ·  {whole}"), help);
        if let Some(hold) = self.hold {
            show_hold(ui, rect, hold);
        }
    }

    /// The output's note and cents, if they are not those that were `sung`.
    fn output(&self, sung: Option<(NoteNumber, f32)>) -> Option<String> {
        let (note, cents) = self.naming.nearest(self.hearing.reading()?.output_hz);
        let is_same = sung.is_some_and(|sung| sung.0 == note && sung.1.round() == cents.round());
        (!is_same).then(|| format!("out {} {} ct", self.naming.name(note), signed(cents)))
    }
}

/// Says in the corner that the figures are not live.
fn show_hold(ui: &Ui, rect: Rect, hold: Hold) {
    let word = match hold {
        Hold::Paused => "Paused",
        Hold::Frozen => "Frozen",
        Hold::Pointer => "Pointer",
    };
    let corner = rect.translate(vec2(-4.0, -4.0));
    let place = text(ui.painter(), corner, Align2::LEFT_TOP, word, CAPTION, FAINT);
    let help = "The figures stand still, and follow the pointer over the picture.";
    readout(ui, place, "Held", word, help);
}

/// An arc from flat to sharp.
struct Dial {
    centre: Pos2,
    radius: f32,
    /// The angle of its ends from the top.
    reach: f32,
}

impl Dial {
    /// Its ends lie `rise` below `top`, and `half_width` to either side.
    fn new(top: Pos2, half_width: f32, rise: f32) -> Self {
        let radius = 0.5 * (half_width * half_width / rise + rise);
        Self {
            centre: pos2(top.x, top.y + radius),
            radius,
            reach: (half_width / radius).asin(),
        }
    }

    fn angle(&self, cents: f32) -> f32 {
        self.reach * (cents / REACH_CENTS).clamp(-1.0, 1.0)
    }

    fn point(&self, cents: f32, inset: f32) -> Pos2 {
        self.centre + (self.radius - inset) * Vec2::angled(self.angle(cents) - FRAC_PI_2)
    }

    fn paint_scale(&self, painter: &Painter) {
        let ends = [-self.reach, self.reach];
        arc(
            painter,
            self.centre,
            self.radius,
            ends,
            Stroke::new(3.0, HOVERED),
        );
        for cents in (-5..=5_i8).map(|step| 10.0 * f32::from(step)) {
            let (length, colour) = if cents == 0.0 {
                (8.0, TEXT)
            } else {
                (4.0, FAINT)
            };
            let ends = [5.0, 5.0 + length].map(|inset| self.point(cents, inset));
            painter.line_segment(ends, Stroke::new(1.0, colour));
        }
        for cents in [-REACH_CENTS, REACH_CENTS] {
            let place = self.point(cents, 0.0) + vec2(0.0, 11.0);
            painter.text(place, Align2::CENTER_TOP, signed(cents), CAPTION, FAINT);
        }
    }

    fn paint_needle(&self, painter: &Painter, cents: f32, colour: Color32) {
        let ends = [0.0, self.angle(cents)];
        arc(
            painter,
            self.centre,
            self.radius,
            ends,
            Stroke::new(3.0, colour),
        );
        painter.circle(self.point(cents, 0.0), 5.0, colour, Stroke::new(2.0, PANEL));
    }
}
