//! The built-in presets and the user's own, as one list to step through.

use std::io::ErrorKind;

use fanwarp_dsp::{Setting, Settings};
use fanwarp_file_io::{Existing, FileError};
use fanwarp_presets::{Library, Preset};

use crate::state::Locks;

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
    pub(crate) fn current(
        &self,
        settings: &Settings,
        last_name: &str,
        locks: Locks,
    ) -> (usize, bool) {
        let matches = |loaded: Settings| {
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
        let is_whole = |preset: &Preset| matches(preset.applied_to(settings));
        // Only the last one is judged under the locks. Any other would match what they keep.
        if load_preset(&self.all[last], settings, locks).is_some_and(matches)
            || is_whole(&self.all[last])
        {
            return (last, false);
        }
        self.all
            .iter()
            .position(is_whole)
            .map_or((last, true), |place| (place, false))
    }

    /// The nearest preset after or before `current` that the locks let in.
    pub(crate) fn neighbour(&self, current: usize, is_next: bool, locks: Locks) -> Option<usize> {
        let count = self.all.len();
        (1..count)
            .map(|steps| (current + if is_next { steps } else { count - steps }) % count)
            .find(|&place| !is_locked_out(&self.all[place], locks))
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
        // The user's own may have been saved before a built-in one took its name.
        let namesake = self.all.iter().rposition(|other| other.is_named(name));
        if namesake.is_some_and(|place| place < self.built_in_count) {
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

/// Whether all that `preset` names is on locked pages, so that it could only reset the others.
pub(crate) fn is_locked_out(preset: &Preset, locks: Locks) -> bool {
    let named = preset.assignments();
    !named.is_empty() && named.iter().all(|it| locks.keeps(it.setting))
}

/// The settings after loading `preset`, with the locked pages as they were. `None` if the locks
/// keep it out.
pub(crate) fn load_preset(preset: &Preset, current: &Settings, locks: Locks) -> Option<Settings> {
    let kept = Setting::ALL.iter().filter(|&&setting| locks.keeps(setting));
    let keep = |loaded: Settings, &setting: &Setting| loaded.with(setting, current.get(setting));
    (!is_locked_out(preset, locks)).then(|| kept.fold(preset.applied_to(current), keep))
}
