//! The built-in presets and the user's own, as one list to step through.

use std::io::ErrorKind;

use fanwarp_dsp::{Setting, Settings};
use fanwarp_file_io::{Existing, FileError};
use fanwarp_presets::{Library, Preset};

/// A host hands values back rounded to a hundredth.
const TOLERANCE: f32 = 0.01;

pub(crate) struct Presets {
    library: Option<Library>,
    all: Vec<Preset>,
    built_in_count: usize,
    /// Why files in the user's folder are missing from the list.
    errors: Vec<FileError>,
}

#[derive(Debug, PartialEq)]
pub(crate) enum SaveError {
    /// The user must agree before it is replaced.
    Exists,
    Failed(String),
}

impl Presets {
    pub(crate) fn new(library: Option<Library>) -> Self {
        let all = Preset::built_in();
        let mut presets = Self {
            library,
            built_in_count: all.len(),
            all,
            errors: Vec::new(),
        };
        presets.reload();
        presets
    }

    pub(crate) fn all(&self) -> &[Preset] {
        &self.all
    }

    pub(crate) fn errors(&self) -> &[FileError] {
        &self.errors
    }

    /// The index of the user's first preset.
    pub(crate) fn built_in_count(&self) -> usize {
        self.built_in_count
    }

    /// Reads the user's folder again, since other instances save there too.
    pub(crate) fn reload(&mut self) {
        self.all.truncate(self.built_in_count);
        self.errors.clear();
        for listed in self.library.iter().flat_map(Library::list) {
            match listed {
                Ok(preset) => self.all.push(preset),
                Err(error) => self.errors.push(error),
            }
        }
    }

    /// The index of the preset that matches `settings`, or else of the one named `last_name`, and
    /// whether the settings have been edited since.
    pub(crate) fn current(&self, settings: &Settings, last_name: &str) -> (usize, bool) {
        let matches = |preset: &Preset| {
            let loaded = preset.applied_to(settings);
            let same = |&setting: &Setting| {
                (loaded.get(setting) - settings.get(setting)).abs() < TOLERANCE
            };
            Setting::ALL.iter().all(same)
        };
        let last = self
            .all
            .iter()
            .rposition(|preset| preset.name() == last_name)
            .unwrap_or(0);
        if matches(&self.all[last]) {
            return (last, false);
        }
        self.all
            .iter()
            .position(matches)
            .map_or((last, true), |place| (place, false))
    }

    /// Saves `settings`, and returns the name as it is stored.
    pub(crate) fn save(
        &mut self,
        name: &str,
        settings: &Settings,
        existing: Existing,
    ) -> Result<String, SaveError> {
        let refuse = |reason: &str| Err(SaveError::Failed(reason.to_owned()));
        let preset = Preset::capture(name, settings);
        let Some(library) = &self.library else {
            return refuse("There is no home folder to keep presets in.");
        };
        if preset.name().is_empty() {
            return refuse("Type a name first.");
        }
        if self.all[..self.built_in_count]
            .iter()
            .any(|built_in| built_in.is_named(name))
        {
            return refuse("A built-in preset has that name. Choose another.");
        }
        match library.save(&preset, existing) {
            // `AlreadyExists` also means that a file has the folder's name, which is not a preset
            // to replace.
            Err(error) if error.kind() == ErrorKind::AlreadyExists && library.folder().is_dir() => {
                Err(SaveError::Exists)
            }
            Err(error) => refuse(&error.to_string()),
            Ok(_) => {
                self.reload();
                Ok(preset.name().to_owned())
            }
        }
    }
}
