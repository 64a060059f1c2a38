//! Named sets of settings: the built-in ones, the user's own, and their file format.

mod built_in;
mod format;
mod library;
mod statement;
mod text;

use std::path::Path;

use fanwarp_dsp::settings::{Assignment, PresetRole};
use fanwarp_dsp::{Setting, Settings};
use fanwarp_file_io::FileError;
pub use library::Library;
use unicode_normalization::UnicodeNormalization;

/// A name, and values for some of the settings.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preset {
    name: String,
    description: String,
    group: &'static str,
    assignments: Vec<Assignment>,
}

impl Preset {
    /// The presets that come with the product: the neutral one, and then group by group.
    pub fn built_in() -> Vec<Self> {
        let parse = |group, text| Self {
            group,
            ..format::parse(text).expect("the built-in presets are tested")
        };
        (built_in::GROUPS.iter())
            .flat_map(|&(group, texts)| texts.iter().map(move |text| parse(group, text)))
            .collect()
    }

    /// Holds whatever differs from the defaults, but for bypass and solo.
    pub fn capture(name: &str, settings: &Settings) -> Self {
        let assignments = Setting::ALL
            .iter()
            .copied()
            .filter(|setting| setting.preset_role() != PresetRole::Never)
            .map(|setting| Assignment {
                setting,
                value: settings.get(setting),
            })
            .filter(|Assignment { setting, value }| *value != setting.default_value())
            .collect();
        Self {
            name: one_line(name),
            assignments,
            ..Self::default()
        }
    }

    /// Reads a preset file. One that states no name is named after the file.
    pub fn load(path: &Path) -> Result<Self, FileError> {
        let mut preset = text::read(path)
            .and_then(|text| format::parse(&text))
            .map_err(|cause| FileError::new(path, cause))?;
        if preset.name.is_empty() {
            preset.name = one_line(&path.file_stem().unwrap_or_default().to_string_lossy());
        }
        Ok(preset)
    }

    /// The name that people see: one line of any text.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the preset is for, in one line. It may be empty.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The job that a built-in preset is listed under. The neutral one and the user's have none.
    pub fn group(&self) -> &'static str {
        self.group
    }

    /// The settings that the preset names.
    pub fn assignments(&self) -> &[Assignment] {
        &self.assignments
    }

    /// Whether `name` means this preset. Letter case, Unicode form and the joints between words do
    /// not count.
    pub fn is_named(&self, name: &str) -> bool {
        fold(&self.name) == fold(name)
    }

    /// The settings after loading this preset over `current`.
    ///
    /// Sound settings that it omits are reset. Analysis settings that it omits are left alone.
    pub fn applied_to(&self, current: &Settings) -> Settings {
        let mut settings = *current;
        for &setting in Setting::ALL {
            if setting.preset_role() == PresetRole::Reset {
                settings.set(setting, setting.default_value());
            }
        }
        for assignment in &self.assignments {
            settings.set(assignment.setting, assignment.value);
        }
        settings
    }
}

/// `text` with each run of spaces and control characters made one space.
fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// The form in which names and ids are compared: lower case, composed (NFC), with words joined by
/// `_`. macOS decomposes accents in file names, where a keyboard composes them.
fn fold(name: &str) -> String {
    let composed: String = one_line(name).to_lowercase().nfc().collect();
    composed.replace([' ', '-'], "_")
}
