//! The folder of exports, and the names of the files in it.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use fanwarp_file_io::{Existing, FileError, Output};

use super::{Export, Format};
use crate::controls::Message;

/// As many files as a menu holds in the smallest window.
const MAX_IMPORTABLE: usize = 6;
/// Keeps a file's name within 255 bytes, in any script.
const MAX_SOURCE_CHARS: usize = 56;

#[derive(Clone)]
pub(crate) struct ExportFolder {
    pub(crate) path: Option<PathBuf>,
    /// What each file's name starts with. A host does not tell its track's name.
    pub(crate) source: Option<String>,
}

impl ExportFolder {
    /// Lets `write` fill a new file, and returns the message for the user.
    pub(crate) fn save(
        &self,
        export: Export,
        write: impl FnOnce(&File) -> io::Result<()>,
    ) -> Message {
        let folder = (self.path.as_deref()).ok_or("There is no home folder to export to.")?;
        let path = self.unused_path(folder, export);
        let create = || -> Result<(), FileError> {
            fs::create_dir_all(folder).map_err(|cause| FileError::new(folder, cause))?;
            let output = Output::create(&path, Existing::Keep)?;
            write(output.file()).map_err(|cause| FileError::new(&path, cause))?;
            output.commit()
        };
        create().map_err(|error| format!("Not exported. {error}"))?;
        Ok(format!("Exported to {}", path.display()))
    }

    fn unused_path(&self, folder: &Path, export: Export) -> PathBuf {
        let (word, extension) = export.naming();
        let prefix = self.source.as_ref().map_or(String::new(), |source| {
            source.chars().take(MAX_SOURCE_CHARS).chain(['-']).collect()
        });
        let mut number = 1;
        loop {
            let path = folder.join(format!("{prefix}{word}-{number}.{extension}"));
            if path.symlink_metadata().is_err() {
                return path;
            }
            number += 1;
        }
    }
}

/// The newest tables in `folder`, other than the exports that hold no edits.
pub(crate) fn importable(folder: &Path) -> Vec<PathBuf> {
    let holds_no_edits = |stem: &str| {
        let word = stem.rsplit('-').nth(1);
        let formats = [Format::NotesCsv, Format::TrackCsv, Format::HarmonicsCsv];
        (formats.map(Export::Data).iter()).any(|export| word == Some(export.naming().0))
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files = Vec::from_iter(entries.filter(|entry| {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        (name.strip_suffix(".csv")).is_some_and(|stem| !holds_no_edits(stem))
    }));
    files.sort_by_cached_key(|file| Reverse(file.metadata().and_then(|of| of.modified()).ok()));
    let newest = files.iter().take(MAX_IMPORTABLE);
    newest.map(fs::DirEntry::path).collect()
}
