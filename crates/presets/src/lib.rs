//! Named sets of settings: the built-in ones, the user's own, and their file format.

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

const BUILT_IN: [&str; 18] = [
    include_str!("../built-in/neutral.toml"),
    include_str!("../built-in/less-breath.toml"),
    include_str!("../built-in/more-air.toml"),
    include_str!("../built-in/warmer.toml"),
    include_str!("../built-in/more-presence.toml"),
    include_str!("../built-in/tame-the-fundamental.toml"),
    include_str!("../built-in/hollow.toml"),
    include_str!("../built-in/natural-tuning.toml"),
    include_str!("../built-in/hard-tuning.toml"),
    include_str!("../built-in/octave-down.toml"),
    include_str!("../built-in/larger-voice.toml"),
    include_str!("../built-in/smaller-voice.toml"),
    include_str!("../built-in/straight-tone.toml"),
    include_str!("../built-in/wider-vibrato.toml"),
    include_str!("../built-in/harmonics-only.toml"),
    include_str!("../built-in/breath-only.toml"),
    include_str!("../built-in/practice-monitor.toml"),
    include_str!("../built-in/bass.toml"),
];

/// A name, and values for some of the settings.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preset {
    name: String,
    description: String,
    assignments: Vec<Assignment>,
}

impl Preset {
    /// The presets that come with the product, the neutral one first.
    pub fn built_in() -> Vec<Self> {
        let parse = |text| format::parse(text).expect("the built-in presets are tested");
        BUILT_IN.map(parse).into()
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
            description: String::new(),
            assignments,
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
