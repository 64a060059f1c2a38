//! What the program keeps from run to run, in one file beside the presets.

use std::collections::BTreeMap;
use std::error::Error;
use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fanwarp_dsp::settings::PresetRole;
use fanwarp_dsp::{Setting, Settings};
use fanwarp_editor::EditorState;
use fanwarp_editor::controls::Device;
use fanwarp_file_io::{Existing, FileError, Output};
use serde::{Deserialize, Serialize};

/// A program that is ended from outside forgets no more than this.
const KEEP_EVERY: Duration = Duration::from_secs(3);

/// Fields that a file lacks take their defaults, and those of a later version are ignored.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Remembered {
    /// Those that differ from their defaults, by id and as a preset writes them.
    settings: BTreeMap<String, String>,
    editor: serde_json::Value,
    #[serde(flatten)]
    pub(super) choices: Choices,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Choices {
    pub(super) input: Option<Device>,
    pub(super) output: Option<Device>,
    pub(super) input_channel: Option<usize>,
    pub(super) looping: bool,
    /// Where the last file was opened.
    pub(super) folder: Option<String>,
}

impl Default for Choices {
    fn default() -> Self {
        Self {
            input: None,
            output: None,
            input_channel: None,
            looping: true,
            folder: None,
        }
    }
}

impl Remembered {
    pub(super) fn new(settings: &Settings, editor: &EditorState, choices: Choices) -> Self {
        // A bypass or a solo from another day would only puzzle.
        let kept = Setting::ALL.iter().copied().filter(|&setting| {
            setting.preset_role() != PresetRole::Never
                && settings.get(setting) != setting.default_value()
        });
        let entry = |setting: Setting| (setting.id().into(), setting.encode(settings.get(setting)));
        Self {
            settings: kept.map(entry).collect(),
            editor: serde_json::to_value(editor).unwrap_or_default(),
            choices,
        }
    }

    pub(super) fn settings(&self) -> Settings {
        let known = self.settings.iter().filter_map(|(id, text)| {
            let setting = Setting::from_id(id)?;
            Some((setting, setting.parse(text).ok()?))
        });
        known.fold(Settings::default(), |settings, (setting, value)| {
            settings.with(setting, value)
        })
    }

    pub(super) fn editor_state(&self) -> EditorState {
        EditorState::from_json(&self.editor.to_string())
    }
}

/// The file. Errors are sentences for the user.
pub(super) struct Memory {
    /// `None` once it is known that the file cannot or must not be written.
    path: Option<PathBuf>,
    kept: Remembered,
    due_at: Instant,
}

impl Memory {
    pub(super) fn of_user() -> Self {
        Self::at(dirs::config_dir().map(|folder| folder.join("fanwarp").join("standalone.json")))
    }

    fn at(path: Option<PathBuf>) -> Self {
        Self {
            path,
            kept: Remembered::default(),
            due_at: Instant::now() + KEEP_EVERY,
        }
    }

    /// A file that cannot be used is set aside, or failing that left alone, and never written over.
    pub(super) fn recall(&mut self) -> Result<Remembered, String> {
        let Some(path) = self.path.take() else {
            return Ok(Remembered::default());
        };
        let parsed = match fs::read(&path) {
            Ok(bytes) => serde_json::from_slice(&bytes),
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(Remembered::default()),
            Err(cause) => {
                let error = FileError::new(&path, cause);
                return Err(format!("Your last settings could not be read. {error}"));
            }
        };
        let Ok(remembered) = parsed else {
            let aside = path.with_extension("damaged.json");
            let is_moved = fs::rename(&path, &aside).is_ok();
            let text = format!(
                "Your last settings were damaged, so Fanwarp starts afresh. They are in {}",
                if is_moved { &aside } else { &path }.display()
            );
            self.path = is_moved.then_some(path);
            return Err(text);
        };
        (self.path, self.kept) = (Some(path), remembered);
        Ok(self.kept.clone())
    }

    pub(super) fn keep_now_and_then(
        &mut self,
        now: Instant,
        present: impl FnOnce() -> Remembered,
    ) -> Result<(), String> {
        if now < self.due_at {
            return Ok(());
        }
        self.due_at = now + KEEP_EVERY;
        self.keep(present())
    }

    /// Fails only once, and gives up then.
    pub(super) fn keep(&mut self, present: Remembered) -> Result<(), String> {
        if let Some(path) = self.path.take_if(|_| present != self.kept) {
            write(&path, &present)
                .map_err(|error| format!("Your settings will not be remembered. {error}"))?;
            (self.path, self.kept) = (Some(path), present);
        }
        Ok(())
    }
}

fn write(path: &Path, remembered: &Remembered) -> Result<(), Box<dyn Error>> {
    let blame = |cause| FileError::new(path, cause);
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .map_err(blame)?;
    let output = Output::create(path, Existing::Replace)?;
    output
        .file()
        .write_all(&serde_json::to_vec_pretty(remembered)?)
        .map_err(blame)?;
    Ok(output.commit()?)
}

#[cfg(test)]
mod tests {
    use fanwarp_dsp::Mode;

    use super::*;

    fn recall(path: &Path) -> (Memory, Result<Remembered, String>) {
        let mut memory = Memory::at(Some(path.to_owned()));
        let recalled = memory.recall();
        (memory, recalled)
    }

    fn edited() -> (Settings, EditorState, Choices) {
        let mut editor = EditorState::default();
        editor.size = [1000.0, 600.0];
        let choices = Choices {
            input: Some(Device {
                id: "usb".into(),
                name: "Interface".into(),
            }),
            input_channel: Some(3),
            looping: false,
            ..Choices::default()
        };
        (
            Settings::default()
                .with(Setting::Tilt, -1.5)
                .with_mode(Mode::Live),
            editor,
            choices,
        )
    }

    #[test]
    fn the_next_run_has_everything_but_the_bypass() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/standalone.json");
        let (settings, editor, choices) = edited();
        let bypassed = settings.with_bypass(true);
        let (mut memory, first) = recall(&path);
        assert_eq!(first, Ok(Remembered::default()));
        memory
            .keep(Remembered::new(&bypassed, &editor, choices))
            .unwrap();

        let next = recall(&path).1.unwrap();
        assert_eq!(
            (next.settings(), next.editor_state(), next.choices),
            edited()
        );
    }

    #[test]
    fn the_first_format_loads_and_so_does_what_is_known_of_a_later_one() {
        let text = r#"{"settings":{"tilt":"-1.5","mode":"live","later":"1"},"later":[],
            "editor":{"size":[1000,600]},"input":{"id":"usb","name":"Interface"},
            "output":null,"input_channel":3,"looping":false,"folder":null}"#;
        let read: Remembered = serde_json::from_str(text).unwrap();
        assert_eq!(
            (read.settings(), read.editor_state(), read.choices),
            edited()
        );
    }

    #[test]
    fn a_damaged_file_is_reported_and_set_aside() {
        for damaged in [
            &b""[..],
            b"{\"settings\":{\"til",
            b"\0\xff\0",
            b"{\"looping\":3}",
        ] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("standalone.json");
            fs::write(&path, damaged).unwrap();
            let (mut memory, recalled) = recall(&path);
            assert!(recalled.unwrap_err().ends_with("standalone.damaged.json"));

            let (settings, editor, choices) = edited();
            memory
                .keep(Remembered::new(&settings, &editor, choices))
                .unwrap();
            assert_eq!(recall(&path).1.unwrap().settings(), settings);
            assert_eq!(
                fs::read(path.with_extension("damaged.json")).unwrap(),
                damaged
            );
        }
    }

    #[test]
    fn a_file_that_cannot_be_written_is_reported_once() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut memory = Memory::at(Some(file.path().join("standalone.json")));
        let (settings, editor, choices) = edited();
        let present = Remembered::new(&settings, &editor, choices);
        assert!(
            memory
                .keep(present.clone())
                .unwrap_err()
                .contains("will not be remembered")
        );
        assert_eq!(memory.keep(present), Ok(()));
    }
}
