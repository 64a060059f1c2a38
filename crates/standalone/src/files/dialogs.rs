//! Asking the user for a file.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fanwarp_audio_files::EXTENSIONS;
use rfd::{AsyncFileDialog, FileHandle};

use super::target::MIDI_EXTENSIONS;

/// A dialog that cannot be shown ends as if it had been cancelled, but sooner than a person could.
const MIN_CANCEL_TIME: Duration = Duration::from_millis(250);

/// Each call blocks until the user has answered, and gives `None` if they cancel.
pub(crate) trait Dialogs: Send + Sync {
    fn file_to_open(&self, folder: Option<&Path>) -> Result<Option<PathBuf>, String>;
    fn target_to_open(&self, folder: Option<&Path>) -> Result<Option<PathBuf>, String>;
    fn edits_to_import(&self, folder: Option<&Path>) -> Result<Option<PathBuf>, String>;
    /// Asks for confirmation before it returns an existing file.
    fn file_to_save(&self, suggested: &Path) -> Result<Option<PathBuf>, String>;
}

/// rfd's asynchronous dialogs: on macOS the others would hold up the window's thread.
pub(crate) struct SystemDialogs;

impl Dialogs for SystemDialogs {
    fn file_to_open(&self, folder: Option<&Path>) -> Result<Option<PathBuf>, String> {
        pick(dialog("Open a recording", folder), "Recordings", EXTENSIONS)
    }

    fn target_to_open(&self, folder: Option<&Path>) -> Result<Option<PathBuf>, String> {
        let extensions = [EXTENSIONS, &MIDI_EXTENSIONS].concat();
        pick(
            dialog("Choose a target", folder),
            "Recordings and MIDI",
            &extensions,
        )
    }

    fn edits_to_import(&self, folder: Option<&Path>) -> Result<Option<PathBuf>, String> {
        pick(
            dialog("Import note edits", folder),
            "Tables",
            &["csv", "tsv", "txt"],
        )
    }

    fn file_to_save(&self, suggested: &Path) -> Result<Option<PathBuf>, String> {
        let dialog = dialog("Save the edited recording", suggested.parent())
            .set_file_name(suggested.file_name().unwrap_or_default().to_string_lossy())
            .add_filter("WAV", &["wav"]);
        wait_for(dialog.save_file())
    }
}

fn dialog(title: &str, folder: Option<&Path>) -> AsyncFileDialog {
    let dialog = AsyncFileDialog::new().set_title(title);
    folder
        .into_iter()
        .fold(dialog, AsyncFileDialog::set_directory)
}

fn pick(dialog: AsyncFileDialog, kind: &str, known: &[&str]) -> Result<Option<PathBuf>, String> {
    // Linux matches by case, and recorders write capitals.
    let capitals = known.iter().filter(|_| cfg!(target_os = "linux"));
    let mut extensions = Vec::from_iter(known.iter().map(ToString::to_string));
    extensions.extend(capitals.map(|extension| extension.to_uppercase()));
    let mut dialog = dialog.add_filter(kind, &extensions);
    // macOS would merge this filter with the first.
    if !cfg!(target_os = "macos") {
        dialog = dialog.add_filter("All files", &["*"]);
    }
    wait_for(dialog.pick_file())
}

fn wait_for(answer: impl Future<Output = Option<FileHandle>>) -> Result<Option<PathBuf>, String> {
    let asked_at = Instant::now();
    let path = pollster::block_on(answer).map(PathBuf::from);
    if cfg!(target_os = "linux") && path.is_none() && asked_at.elapsed() < MIN_CANCEL_TIME {
        return Err("No file dialog could be shown. Install xdg-desktop-portal or zenity.".into());
    }
    Ok(path)
}
