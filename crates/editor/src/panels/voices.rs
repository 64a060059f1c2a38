//! The Voices page: a row for each added voice, and beside them the lead and the scale.

use egui::{Align2, Color32, Rect, Ui, vec2};
use fanwarp_dsp::settings::ScaleKind;
use fanwarp_dsp::{Setting, Settings};

use super::sound::{dimmable_knob, dimmed_if, idle_reason, title};
use crate::layout::{Row, cell};
use crate::model::Edits;
use crate::theme::{ALERT, CAPTION, CHANGED, CONTROL_HEIGHT, FAINT, GAP, HEADING, MUTED};
use crate::widgets::{KNOB_SIZE, choice_grid, choice_menu, readout, setting_knob, text};

pub(super) const MIN_TABLE_WIDTH: f32 = 424.0;
/// In a wider panel the columns would drift apart.
const MAX_TABLE_WIDTH: f32 = 540.0;
const HEADINGS_HEIGHT: f32 = 16.0;
const NUMBER_WIDTH: f32 = 10.0;
/// Each holds its longest name.
const INTERVAL_WIDTH: f32 = 108.0;
const KEY_WIDTH: f32 = 52.0;
const SCALE_WIDTH: f32 = 132.0;
/// What the scale and the hint need under the knobs.
const MIN_REST_HEIGHT: f32 = 76.0;

pub(super) fn table(ui: &mut Ui, body: Rect, is_mono: bool, edits: &mut Edits) {
    let body = body.with_max_x(body.right().min(body.left() + MAX_TABLE_WIDTH));
    let (headings, rows) = body.split_top_bottom_at_y(body.top() + HEADINGS_HEIGHT);
    let (_, places) = columns(Row(headings));
    let pan = if is_mono { "Pan (mono)" } else { "Pan" };
    for (place, heading) in places
        .into_iter()
        .zip(["Interval", "Level", pan, "Formant"])
    {
        text(
            ui.painter(),
            place,
            Align2::LEFT_CENTER,
            heading,
            CAPTION,
            MUTED,
        );
    }
    for (index, voice) in Setting::VOICES.into_iter().enumerate() {
        let row = Row::of_controls(cell(rows, [1, Setting::VOICES.len()], index));
        let (number, [interval, knobs @ ..]) = columns(row);
        let ink = if is_on(voice.interval, edits.settings()) {
            CHANGED
        } else {
            FAINT
        };
        let label = (index + 1).to_string();
        text(
            ui.painter(),
            number,
            Align2::CENTER_CENTER,
            &label,
            HEADING,
            ink,
        );
        let menu_ui = dimmed_if(ui, idle_reason(edits.settings()).is_some());
        choice_grid(
            &menu_ui,
            interval,
            voice.interval,
            edits,
            |_| String::new(),
            interval_rows(),
        );
        for (place, setting) in knobs
            .into_iter()
            .zip([voice.gain, voice.pan, voice.formant])
        {
            if is_mono && setting == voice.pan {
                setting_knob(&mut dimmed_if(ui, true), place, "", setting, edits);
            } else {
                dimmable_knob(ui, place, "", setting, edits);
            }
        }
    }
}

/// Each interval down beside the same one up. One column would be higher than a small window has
/// room for.
fn interval_rows() -> impl Iterator<Item = Vec<usize>> {
    const OFF: usize = 0;
    const MIDI: usize = 1;
    const UNISON: usize = 9;
    let pairs = (1..=7).map(|steps| vec![UNISON - steps, UNISON + steps]);
    [vec![OFF, MIDI], vec![UNISON]].into_iter().chain(pairs)
}

/// The place of a voice's number, and those of its four controls.
fn columns(mut row: Row) -> (Rect, [Rect; 4]) {
    let (number, interval) = (row.left(NUMBER_WIDTH), row.left(INTERVAL_WIDTH));
    let knobs = row.0.with_min_x(row.0.left() + GAP / 2.0);
    let [level, pan, formant] = [0, 1, 2].map(|index| cell(knobs, [3, 1], index));
    (number, [interval, level, pan, formant])
}

/// `takes_keys` tells whether MIDI can reach the engine.
pub(super) fn lead_and_scale(
    ui: &mut Ui,
    (row, body): (Row, Rect),
    takes_keys: bool,
    edits: &mut Edits,
) {
    title(ui, row.0, "Blend", edits.settings());
    let (knobs, rest) = body.split_top_bottom_at_y(body.top() + KNOB_SIZE.y);
    for (index, label, setting) in [
        (0, "Lead", Setting::LeadGain),
        (1, "Humanize", Setting::Humanize),
    ] {
        dimmable_knob(ui, cell(knobs, [2, 1], index), label, setting, edits);
    }
    let rest = rest.with_min_y((rest.top() + 0.15 * (rest.height() - MIN_REST_HEIGHT)).round());
    let (labels, rest) = rest.split_top_bottom_at_y(rest.top() + HEADINGS_HEIGHT);
    let (menus, below) = rest.split_top_bottom_at_y(rest.top() + CONTROL_HEIGHT);
    let mut menus = Row(menus);
    for (setting, width) in [(Setting::Key, KEY_WIDTH), (Setting::Scale, SCALE_WIDTH)] {
        let menu = menus.left(width);
        let label = labels.with_min_x(menu.left());
        text(
            ui.painter(),
            label,
            Align2::LEFT_CENTER,
            setting.name(),
            CAPTION,
            MUTED,
        );
        choice_menu(ui, menu, setting, edits, |_| String::new());
    }

    let (words, ink) = hint(edits.settings(), takes_keys);
    let galley = (ui.painter()).layout(words.to_owned(), CAPTION, ink, below.width());
    let place = Rect::from_min_size(below.min + vec2(0.0, GAP), galley.size());
    ui.painter().galley(place.min, galley, ink);
    readout(ui, place, "Voices hint", words, words);
}

pub(super) fn is_on(interval: Setting, settings: &Settings) -> bool {
    settings.get(interval) != interval.default_value()
}

/// What to do next, or why voices that are on cannot be heard, and its colour.
fn hint(settings: &Settings, takes_keys: bool) -> (&'static str, Color32) {
    let intervals = Setting::VOICES.map(|it| it.interval.encode(settings.get(it.interval)));
    let has_midi = intervals.iter().any(|id| id == "midi");
    // A unison and an octave are the same in any scale.
    let needs_scale = (intervals.iter()).any(|id| id.contains(|c: char| c.is_ascii_digit()));
    let has_scale = !matches!(settings.scale(), ScaleKind::Chromatic | ScaleKind::Midi);
    if has_midi && !takes_keys {
        (
            "MIDI voices are silent here, since only the plugin takes keys.",
            ALERT,
        )
    } else if needs_scale && !has_scale {
        (
            "Choose the song's key and scale, or some notes will be out of key.",
            CHANGED,
        )
    } else if has_midi {
        (
            "Send MIDI to Fanwarp. Each MIDI voice sings one held key.",
            FAINT,
        )
    } else if intervals.iter().all(|id| id == "off") {
        (
            "Choose an interval to add a voice. Unison makes a double.",
            FAINT,
        )
    } else {
        (
            "Intervals follow this key and scale, as correction does.",
            FAINT,
        )
    }
}
