//! One octave of keys: the scale's notes, the one being sung, and a switch for each.

use egui::emath::GuiRounding;
use egui::{Align2, Color32, CornerRadius, Id, Painter, Rect, Role, Ui, WidgetInfo, vec2};
use fanwarp_dsp::settings::ScaleKind;
use fanwarp_dsp::{Setting, Settings};
use fanwarp_pictures::spectrogram::NoteNumber;

use crate::model::{Edits, Naming, PitchStats};
use crate::theme::{CAPTION, CHANGED, FAINT, HEADING, MEASURED, PANEL, RAISED, TEXT, WELL};
use crate::widgets::{CLICK, Icon, tooltip};

/// The middle of each key, in white keys from the left edge.
const CENTRES: [f32; 12] = [
    0.5, 0.95, 1.5, 2.05, 2.5, 3.5, 3.93, 4.5, 5.0, 5.5, 6.07, 6.5,
];
/// A black key's size over a white one's.
const BLACK_KEY: egui::Vec2 = vec2(0.66, 0.58);
/// The gap between keys.
const SEAM: f32 = 2.0;
/// A narrower key has a dot in place of its name.
const MIN_NAMED_WIDTH: f32 = 18.0;
/// Dull enough that the picture, and the key that is sung, stay the brightest things in the window.
const WHITE_LIT: Color32 = Color32::from_rgb(0x55, 0x5b, 0x71);
const BLACK_LIT: Color32 = Color32::from_rgb(0x3e, 0x44, 0x58);
const USAGE: &str = "Click to take it out of the scale, or to put it in.";

pub(super) fn keyboard(ui: &Ui, rect: Rect, reading: Option<PitchStats>, edits: &mut Edits) {
    let naming = Naming::of(edits.settings());
    let class_of = |hz: f32| NoteNumber(naming.nearest(hz).0.0.rem_euclid(12));
    let sung = reading.map(|reading| class_of(reading.pitch_hz));
    let output = reading.map(|reading| class_of(reading.output_hz));
    let mut notes: [NoteNumber; 12] = std::array::from_fn(|class| NoteNumber(class as i32));
    // The black keys lie on top.
    notes.sort_by_key(|note| note.is_sharp());
    for note in notes {
        let (settings, switch) = (*edits.settings(), Setting::NOTES[note.0 as usize]);
        let place = place(rect, note).round_to_pixels(ui.pixels_per_point());
        let response = ui.interact(place, Id::unique(("key", note.0)), CLICK);
        let is_in_scale = settings.in_scale(note.0);
        // A double click resets, as on every control: the second click puts the note back in the
        // scale.
        if response.clicked() && !is_in_scale {
            edits.apply(&including(&settings, note));
        } else if response.clicked() && !response.double_clicked() {
            edits.apply(&settings.with(switch, 0.0));
        }
        let key = Key {
            note,
            is_in_scale,
            is_taken_out: !is_in_scale && settings.with(switch, 1.0).in_scale(note.0),
            is_hovered: response.hovered(),
            light: match Some(note) {
                note if note == sung => Some((MEASURED, "Sung")),
                note if note == output => Some((CHANGED, "Heard")),
                _ => None,
            },
        };
        response.widget_info(|| WidgetInfo {
            current_text_value: key.light.map(|(_, word)| word.to_owned()),
            ..WidgetInfo::selected(Role::CheckBox, true, is_in_scale, switch.name())
        });
        tooltip(&response, switch.name(), switch.help(), USAGE);
        key.paint(ui.painter(), place, naming);
    }
}

/// The settings with `note` added to the scale. Switches can only remove notes, so this selects the
/// chromatic scale and switches off all the other notes.
fn including(settings: &Settings, note: NoteNumber) -> Settings {
    let switched_on = settings.with(Setting::NOTES[note.0 as usize], 1.0);
    if switched_on.in_scale(note.0) {
        return switched_on;
    }
    let mut spelled = settings.with_scale(ScaleKind::Chromatic);
    for (class, switch) in (0..).zip(Setting::NOTES) {
        spelled.set(
            switch,
            f32::from(class == note.0 || settings.in_scale(class)),
        );
    }
    spelled
}

fn place(keyboard: Rect, note: NoteNumber) -> Rect {
    let white = vec2((keyboard.width() + SEAM) / 7.0, keyboard.height());
    let size = if note.is_sharp() {
        white * BLACK_KEY
    } else {
        white
    };
    let left = CENTRES[note.0 as usize] * white.x - 0.5 * size.x;
    Rect::from_min_size(keyboard.min + vec2(left, 0.0), size - vec2(SEAM, 0.0))
}

struct Key {
    note: NoteNumber,
    is_in_scale: bool,
    /// Whether the note is in the scale but switched off.
    is_taken_out: bool,
    is_hovered: bool,
    /// The highlight and its label, while the note is the input's or the output's pitch.
    light: Option<(Color32, &'static str)>,
}

impl Key {
    fn paint(&self, painter: &Painter, rect: Rect, naming: Naming) {
        let is_black = self.note.is_sharp();
        let (mut fill, ink) = match (self.light, self.is_in_scale, is_black) {
            (Some((light, _)), true, _) => (light, WELL),
            (Some((light, _)), false, _) => (WELL.lerp_to_gamma(light, 0.3), light),
            (None, true, false) => (WHITE_LIT, TEXT),
            (None, true, true) => (BLACK_LIT, TEXT),
            (None, false, false) => (RAISED, FAINT),
            (None, false, true) => (WELL, FAINT),
        };
        if self.is_hovered {
            fill = fill.lerp_to_gamma(Color32::WHITE, 0.15);
        }
        let corners = |radius| CornerRadius {
            sw: radius,
            se: radius,
            ..CornerRadius::ZERO
        };
        if is_black {
            let seam = rect.expand(SEAM).with_min_y(rect.top());
            painter.rect_filled(seam, corners(5), PANEL);
        }
        painter.rect_filled(rect, corners(3), fill);

        // A key outside the scale has no label, so that colour is not the only cue.
        let foot = rect.center_bottom() - vec2(0.0, 12.0);
        let is_marked = self.is_in_scale || self.is_hovered || self.light.is_some();
        if self.is_taken_out {
            Icon::Cross.paint(painter, foot, CHANGED);
        } else if is_marked && rect.width() >= MIN_NAMED_WIDTH {
            let font = if is_black { CAPTION } else { HEADING };
            let name = naming.letter(self.note);
            painter.text(foot, Align2::CENTER_CENTER, name, font, ink);
        } else if is_marked {
            painter.circle_filled(foot, 1.5, ink);
        }
    }
}
