//! The toolbar of the Notes view while it shows the song.

use std::path::{Path, PathBuf};

use egui::{RichText, Ui};

use super::export_menu::export_menu;
use super::toolbar::{menu, menu_action};
use crate::layout::Row;
use crate::model::{Command, Export, Format, importable};
use crate::song::{Block, Song};
use crate::state::View;
use crate::theme::{CAPTION, FAINT, GAP, MUTED};
use crate::widgets::{Button, Icon, Pick};

/// The time axis of the Notes view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Song,
    Live,
}

const AXIS: Pick<Axis> = Pick {
    name: "Timeline",
    options: &[
        (
            Axis::Song,
            "Song",
            "Notes stay where they were sung, and can be edited.",
        ),
        (Axis::Live, "Live", "The last few seconds scroll past."),
    ],
};
/// Holds the longest label, so that Reset stays where it is.
const TUNE_WIDTH: f32 = 104.0;
const USAGE: [(&str, &str); 7] = [
    ("Move a note", "Drag it. Hold Alt for cents."),
    ("Put it in tune", "Double-click it."),
    ("Select several", "Drag around them, or Shift-click."),
    ("Split or join", "Right-click, or use the buttons."),
    ("Zoom", "Scroll. With Ctrl, the rows zoom."),
    ("Move along", "Shift-scroll, or drag the ruler."),
    ("Move up or down", "Drag or scroll the note names."),
];

pub(crate) enum SongAction {
    Run(Command),
    ShowAll,
    Export(Export),
    Import(PathBuf),
    AskForImport,
}

pub(crate) struct SongTools {
    /// Only the standalone program has file dialogs.
    has_dialogs: bool,
    /// The files on offer, read once each time that the menu opens.
    files: Option<Vec<PathBuf>>,
}

pub(crate) fn axis_choice(ui: &Ui, row: &mut Row, axis: &mut Axis) {
    AXIS.show(ui, axis, |width| row.left(width));
}

impl SongTools {
    pub(crate) fn new(has_dialogs: bool) -> Self {
        Self {
            has_dialogs,
            files: None,
        }
    }

    pub(crate) fn show(
        &mut self,
        ui: &Ui,
        mut row: Row,
        view: &mut View,
        folder: Option<&Path>,
        song: &Song,
        selected: &[Block],
    ) -> Option<SongAction> {
        let mut action = edit_buttons(ui, &mut row, song, selected).map(SongAction::Run);
        let help = "Saves the notes, the pitch, the picture or the edits, and imports edits.";
        let export = Button::new("Export", help).icon(Icon::Export);
        let picked = menu(ui, &mut row, export, |ui| self.file_menu(ui, view, folder));
        self.files.take_if(|_| picked.is_none());
        let usage = Button::new("Help", "How to edit notes.").flat();
        menu(ui, &mut row, usage, usage_menu);
        let help = "Zooms out to the whole song, or back to where you were.";
        let all = Button::new("Show all", help).flat();
        if all.show(ui, row.right(all.width(ui))).clicked() {
            action = Some(SongAction::ShowAll);
        }
        action.or(picked.flatten())
    }

    fn file_menu(
        &mut self,
        ui: &mut Ui,
        view: &mut View,
        folder: Option<&Path>,
    ) -> Option<SongAction> {
        let mut action = export_menu(ui, true, view).map(SongAction::Export);
        ui.separator();
        let help = "The whole song's, for a spreadsheet, another project or fanwarp process.";
        if menu_action(ui, "Edits as CSV", help) {
            action = Some(SongAction::Export(Export::Data(Format::EditsCsv)));
        }
        let Some(folder) = folder else { return action };
        ui.separator();
        ui.label(RichText::new("Import edits").font(CAPTION).color(MUTED));
        let files = self.files.get_or_insert_with(|| importable(folder));
        for file in files.iter() {
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            if menu_action(ui, &name, "Replaces the edits with those in this file.") {
                action = Some(SongAction::Import(file.clone()));
            }
        }
        if !self.has_dialogs {
            let advice = format!("To import a file, put it in {}", folder.display());
            ui.label(RichText::new(advice).font(CAPTION).color(FAINT));
        } else if menu_action(
            ui,
            "Choose a file…",
            "Replaces the edits with those in any file.",
        ) {
            action = Some(SongAction::AskForImport);
        }
        action
    }
}

/// Their labels say what they would act on.
fn edit_buttons(ui: &Ui, row: &mut Row, song: &Song, selected: &[Block]) -> Option<Command> {
    let (tune_label, reset_label) = match selected.len() {
        0 => ("Tune notes", "Reset all"),
        1 => ("Tune 1 note", "Reset"),
        count @ ..100 => (&*format!("Tune {count} notes"), "Reset"),
        _ => ("Tune selected", "Reset"),
    };
    let has_edits = match selected {
        [] => !song.edits.is_empty(),
        _ => selected.iter().any(Block::is_edited),
    };
    let help = "Moves the selected notes, or all, to the scale. Vibrato and slides stay.";
    let tune = Button::new("Tune notes", help).label(tune_label);
    let tune = (tune.enabled(song.extent_s().is_some())).show(ui, row.left(TUNE_WIDTH));
    let help = "Takes the edits off the selected notes, or off all.";
    let reset = Button::new("Reset notes", help).label(reset_label).flat();
    let reset = reset.enabled(has_edits).show(ui, row.left(reset.width(ui)));
    (tune.clicked().then_some(Command::Tune)).or(reset.clicked().then_some(Command::Reset))
}

fn usage_menu(ui: &mut Ui) {
    for (task, gesture) in USAGE {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.label(task);
        ui.label(RichText::new(gesture).font(CAPTION).color(MUTED));
        ui.add_space(GAP);
    }
    let legend = "A filled note is within 15 cents of a note of the scale, or of the target if there is one. An edited one is amber.";
    ui.label(RichText::new(legend).font(CAPTION).color(FAINT));
}
