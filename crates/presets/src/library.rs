//! The folder of the user's own presets.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use fanwarp_file_io::{Existing, FileError, Output, invalid};

use crate::{Preset, fold, format, text};

const MAX_NAME_CHARS: usize = 100;
/// At four bytes a character, this is within every file system's limit.
const MAX_STEM_CHARS: usize = 48;

/// A folder of preset files. It is created by the first save.
#[derive(Clone, Debug)]
pub struct Library {
    folder: PathBuf,
}

impl Library {
    /// The platform's usual folder, or `None` for a user without a home.
    pub fn user() -> Option<Self> {
        Some(Self::at(
            dirs::config_dir()?.join("fanwarp").join("presets"),
        ))
    }

    /// Any folder.
    pub fn at(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
        }
    }

    /// Where the files are.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Every preset in order of name, after an error for each file that cannot be read.
    pub fn list(&self) -> Vec<Result<Preset, FileError>> {
        let mut presets: Vec<_> = match self.files() {
            Ok(files) => files.iter().map(|path| Preset::load(path)).collect(),
            Err(error) => vec![Err(error)],
        };
        presets.sort_by_cached_key(|preset| preset.as_ref().ok().map(|found| fold(&found.name)));
        presets
    }

    /// The preset of that name, if there is one.
    ///
    /// Fails if a file that cannot be read has that name, as its own or in its text. The caller must
    /// not take another preset for it.
    pub fn find(&self, name: &str) -> Result<Option<Preset>, FileError> {
        let mut broken = None;
        for path in self.files().unwrap_or_default() {
            match Preset::load(&path) {
                Ok(preset) if preset.is_named(name) => return Ok(Some(preset)),
                Err(error) if claims_name(&path, name) => broken = Some(error),
                _ => {}
            }
        }
        broken.map_or(Ok(None), Err)
    }

    /// Stores a preset, and returns its file.
    ///
    /// If one of that name is there, [`Existing::Keep`] fails with [`ErrorKind::AlreadyExists`]:
    /// ask the user, then save again.
    pub fn save(&self, preset: &Preset, existing: Existing) -> Result<PathBuf, FileError> {
        let blame_folder = |cause| FileError::new(&self.folder, cause);
        if !(1..=MAX_NAME_CHARS).contains(&preset.name.chars().count()) {
            let rule = format!("a preset needs a name of 1 to {MAX_NAME_CHARS} characters");
            return Err(blame_folder(invalid(rule)));
        }
        fs::create_dir_all(&self.folder).map_err(blame_folder)?;
        let namesake = |path: &PathBuf| Preset::load(path).is_ok_and(|p| p.is_named(&preset.name));
        let (path, existing) = match self.files()?.into_iter().find(namesake) {
            Some(path) => (path, existing),
            None => (self.unused_path(&preset.name), Existing::Keep),
        };
        let output = Output::create(&path, existing)?;
        let written = output.file().write_all(format::write(preset).as_bytes());
        written.map_err(|cause| FileError::new(&path, cause))?;
        output.commit()?;
        Ok(path)
    }

    fn files(&self) -> Result<Vec<PathBuf>, FileError> {
        let listed = fs::read_dir(&self.folder).and_then(|entries| {
            entries
                .map(|entry| Ok(entry?.path()))
                .collect::<io::Result<Vec<_>>>()
        });
        let mut files = match listed {
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            listed => listed.map_err(|cause| FileError::new(&self.folder, cause))?,
        };
        files.retain(|path| is_preset_file(path));
        files.sort();
        Ok(files)
    }

    /// The name itself is stored in the file, so the file's name need only resemble it.
    fn unused_path(&self, name: &str) -> PathBuf {
        let stem = safe_stem(name);
        let mut path = self.folder.join(format!("{stem}.toml"));
        let mut number = 1;
        while path.symlink_metadata().is_ok() {
            number += 1;
            path.set_file_name(format!("{stem}-{number}.toml"));
        }
        path
    }
}

fn claims_name(path: &Path, name: &str) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let stated = text::read(path)
        .ok()
        .and_then(|text| format::stated_name(&text));
    fold(&stem) == fold(name) || stated.is_some_and(|stated| fold(&stated) == fold(name))
}

fn is_preset_file(path: &Path) -> bool {
    let hidden = path
        .file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let toml = path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    toml && !hidden && path.is_file()
}

/// Letters and digits joined by hyphens, which mean nothing to any file system.
fn safe_stem(name: &str) -> String {
    let name = fold(name);
    let words = name
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    let stem: String = words
        .collect::<Vec<_>>()
        .join("-")
        .chars()
        .take(MAX_STEM_CHARS)
        .collect();
    match stem.trim_end_matches(char::is_numeric) {
        _ if stem.is_empty() => "preset".to_owned(),
        // Windows takes these for devices, whatever the extension.
        "con" | "prn" | "aux" | "nul" | "com" | "lpt" => format!("{stem}-preset"),
        _ => stem,
    }
}
