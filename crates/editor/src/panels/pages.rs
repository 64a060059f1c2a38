//! The lower row: a page of controls, and the tabs that choose it.

use egui::{Rect, Ui};
use fanwarp_dsp::{Note, Setting, Settings};

use super::{harmonics, pitch, sound, voices};
use crate::EditorState;
use crate::layout::{Layout, Row};
use crate::model::{Edits, Meters, PitchStats};
use crate::state::Page;
use crate::theme::{CONTROL_HEIGHT, GAP};
use crate::widgets::{Button, Icon, Tab, tabs, untitled_panel};

/// The Pitch page's settings that change the sound by themselves. The others only modify these.
const PITCH_CHANGES: [Setting; 6] = [
    Setting::Correction,
    Setting::PitchShift,
    Setting::FormantShift,
    Setting::VibratoDepth,
    Setting::VibratoAdd,
    Setting::MidiOut,
];

/// Returns the number of the harmonic that the user is pointing at. `heard` gives the notes that
/// the key is detected from.
pub(crate) fn pages(
    ui: &mut Ui,
    layout: &Layout,
    state: &mut EditorState,
    edits: &mut Edits,
    (meters, reading): (&Meters, Option<PitchStats>),
    is_mono: bool,
    heard: &dyn Fn() -> Vec<Note>,
) -> Option<usize> {
    let page = state.page;
    let (main, side) = panels_of(page, layout);
    let (title_row, body) = untitled_panel(ui, main);
    let title_row = tab_row(ui, title_row, state, edits.settings());
    let knobs = sound::side_panel(ui, side?, page, &mut state.locks);
    match page {
        Page::Tone => {
            sound::tone_knobs(ui, knobs, meters, edits);
            harmonics::harmonics(ui, title_row, body, meters, edits)
        }
        Page::Pitch => {
            sound::pitch_knobs(ui, knobs, edits);
            pitch::scale(ui, title_row, body, reading, heard, edits);
            None
        }
        Page::Voices => {
            // Only the standalone program has a transport, and it has no MIDI input.
            let takes_keys = layout.transport.is_none();
            voices::lead_and_scale(ui, knobs, takes_keys, edits);
            voices::table(ui, body, is_mono, edits);
            None
        }
    }
}

/// The page's main panel, and the one beside it unless the page is folded.
fn panels_of(page: Page, layout: &Layout) -> (Rect, Option<Rect>) {
    let Some(side) = layout.sides.map(|sides| sides.knobs) else {
        return (layout.page, None);
    };
    let lack = match page {
        Page::Voices => (voices::MIN_TABLE_WIDTH - layout.page.width()).max(0.0),
        Page::Tone | Page::Pitch => 0.0,
    };
    let main = layout.page.with_max_x(layout.page.right() + lack);
    (main, Some(side.with_min_x(side.left() + lack)))
}

/// Returns what is left of the row.
fn tab_row(ui: &Ui, rect: Rect, state: &mut EditorState, settings: &Settings) -> Rect {
    let before = (state.page, state.is_folded);
    let mut row = Row(rect.with_min_x(rect.left() - GAP / 2.0));
    let fold = if state.is_folded {
        Button::new("Show controls", "Brings the page back.").only_icon(Icon::Up)
    } else {
        Button::new("Hide controls", "Gives their room to the picture.").only_icon(Icon::Down)
    };
    state.is_folded ^= fold.flat().show(ui, row.left(CONTROL_HEIGHT)).clicked();
    row.0.min.x -= GAP / 2.0;
    let all = Page::ALL.map(|page| Tab {
        page,
        title: page.title(),
        help: match page {
            Page::Tone => "The harmonics, harshness, sibilants, the breath and the level.",
            Page::Pitch => "Tuning, shifting, vibrato and MIDI.",
            Page::Voices => "Harmony and doubles, in key or from a keyboard.",
        },
        acts: acts(page, settings),
    });
    let shown = Some(state.page).filter(|_| !state.is_folded);
    if let Some(page) = tabs(ui, &mut row, "Page", &all, shown) {
        (state.page, state.is_folded) = (page, false);
    }
    if before != (state.page, state.is_folded) {
        ui.ctx().request_repaint();
    }
    // A gap, so that the next control is not mistaken for another tab.
    row.0.with_min_x(row.0.left() + GAP)
}

/// Whether the page changes the sound. Settings that only modify others do not count.
fn acts(page: Page, settings: &Settings) -> bool {
    let acts_alone = |setting: Setting| match page {
        Page::Tone => !matches!(setting, Setting::Mix | Setting::TameFrom | Setting::TameTo),
        Page::Pitch => PITCH_CHANGES.contains(&setting),
        Page::Voices => {
            setting == Setting::LeadGain || Setting::VOICES.iter().any(|it| it.interval == setting)
        }
    };
    (Setting::ALL.iter().copied())
        .filter(|&setting| settings.get(setting) != setting.default_value())
        .any(|setting| page.holds(setting) && acts_alone(setting))
}
