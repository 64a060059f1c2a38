//! The rows of the Export menu that every view has.

use egui::Ui;

use super::toolbar::{menu_action, menu_pick};
use crate::model::{Export, Format};
use crate::state::{Stretch, View};
use crate::widgets::Pick;

const LIVE_STRETCH: Pick<Stretch> = Pick {
    name: "Time",
    options: &[
        (
            Stretch::InView,
            "In view",
            "Exports the time that the picture shows.",
        ),
        (
            Stretch::All,
            "Last 5 minutes",
            "Exports all that the editor has kept.",
        ),
    ],
};
const SONG_STRETCH: Pick<Stretch> = Pick {
    name: "Time",
    options: &[
        (
            Stretch::InView,
            "In view",
            "Exports the part of the song that the picture shows.",
        ),
        (
            Stretch::All,
            "Whole song",
            "Exports all that has been heard.",
        ),
    ],
};
const EXPORTS: [(Export, &str, &str); 7] = [
    (
        Export::Data(Format::NotesMidi),
        "Notes as MIDI",
        "For a MIDI track or a notation program, at the host's tempo.",
    ),
    (
        Export::Data(Format::NotesCsv),
        "Notes as CSV",
        "A table of each note's time, pitch, level and vibrato.",
    ),
    (
        Export::Data(Format::NotesTextGrid),
        "Notes as TextGrid",
        "The notes' names, for Praat.",
    ),
    (
        Export::Data(Format::TrackCsv),
        "Pitch track as CSV",
        "A table of the pitch, rate and vibrato at every instant.",
    ),
    (
        Export::Data(Format::TrackPitchTier),
        "Pitch as PitchTier",
        "The pitch curve, for Praat.",
    ),
    (
        Export::Data(Format::HarmonicsCsv),
        "Harmonics as CSV",
        "The pitch track, with the levels of 16 harmonics.",
    ),
    (
        Export::Picture,
        "Picture as PNG",
        "The picture and its read-outs, as you see them.",
    ),
];

/// With `is_song`, the times are a song's or a recording's.
pub(super) fn export_menu(ui: &mut Ui, is_song: bool, view: &mut View) -> Option<Export> {
    let stretch = if is_song { SONG_STRETCH } else { LIVE_STRETCH };
    menu_pick(ui, &stretch, &mut view.exported);
    ui.spacing_mut().item_spacing.y = 0.0;
    let mut picked = None;
    for (export, name, help) in EXPORTS {
        picked = picked.or(menu_action(ui, name, help).then_some(export));
    }
    picked
}
