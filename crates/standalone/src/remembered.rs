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

use crate::lesson::Lesson;

/// The autosave interval, and so the most that is lost if the program is killed.
const AUTOSAVE_INTERVAL: Duration = Duration::from_secs(3);

/// Fields that a file lacks take their defaults, and those of a later version are ignored.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Remembered {
    /// The settings that differ from their defaults, by id and as a preset writes them.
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
    pub(super) lesson: Lesson,
}

impl Default for Choices {
    fn default() -> Self {
        Self {
            input: None,
            output: None,
            input_channel: None,
            looping: true,
            folder: None,
            lesson: Lesson::default(),
        }
    }
}

impl Remembered {
    pub(super) fn new(settings: &Settings, editor: &EditorState, choices: Choices) -> Self {
        // Bypass and solo are not saved: left on from another day, they would be confusing.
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
        if self.editor.is_null() {
            return EditorState::for_singing();
        }
        EditorState::from_json(&self.editor.to_string())
    }
}

/// The file that holds [`Remembered`]. Errors are sentences for the user.
pub(super) struct SettingsFile {
    /// `None` once it is known that the file cannot or must not be written.
    path: Option<PathBuf>,
    saved: Remembered,
    due_at: Instant,
}

impl SettingsFile {
    pub(super) fn of_user() -> Self {
        Self::at(dirs::config_dir().map(|folder| folder.join("fanwarp").join("standalone.json")))
    }

    fn at(path: Option<PathBuf>) -> Self {
        Self {
            path,
            saved: Remembered::default(),
            due_at: Instant::now() + AUTOSAVE_INTERVAL,
        }
    }

    /// Never overwrites a file that it cannot load: a damaged one is renamed, or else saving is
    /// disabled.
    pub(super) fn load(&mut self) -> Result<Remembered, String> {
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
        (self.path, self.saved) = (Some(path), remembered);
        Ok(self.saved.clone())
    }

    pub(super) fn autosave(
        &mut self,
        now: Instant,
        present: impl FnOnce() -> Remembered,
    ) -> Result<(), String> {
        if now < self.due_at {
            return Ok(());
        }
        self.due_at = now + AUTOSAVE_INTERVAL;
        self.save(present())
    }

    /// Writes the file if anything changed. After one failure, saving is disabled.
    pub(super) fn save(&mut self, present: Remembered) -> Result<(), String> {
        if let Some(path) = self.path.take_if(|_| present != self.saved) {
            write(&path, &present)
                .map_err(|error| format!("Your settings will not be remembered. {error}"))?;
            (self.path, self.saved) = (Some(path), present);
        }
        Ok(())
    }
}

fn write(path: &Path, remembered: &Remembered) -> Result<(), Box<dyn Error>> {
    Ok(write_file(path, &serde_json::to_vec_pretty(remembered)?)?)
}

/// Replaces the file whole or not at all, and makes its folder.
pub(crate) fn write_file(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let with_path = |cause| FileError::new(path, cause);
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .map_err(with_path)?;
    let output = Output::create(path, Existing::Replace)?;
    output.file().write_all(bytes).map_err(with_path)?;
    output.commit()
}

#[cfg(test)]
mod tests {
    use fanwarp_dsp::Mode;
    use serde_json::Value;

    use super::*;

    fn load(path: &Path) -> (SettingsFile, Result<Remembered, String>) {
        let mut file = SettingsFile::at(Some(path.to_owned()));
        let loaded = file.load();
        (file, loaded)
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
        let (mut file, first) = load(&path);
        assert_eq!(first, Ok(Remembered::default()));
        file.save(Remembered::new(&bypassed, &editor, choices))
            .unwrap();

        let next = load(&path).1.unwrap();
        assert_eq!(
            (next.settings(), next.editor_state(), next.choices),
            edited()
        );
    }

    #[test]
    fn every_field_of_the_first_release_is_loaded() {
        let first = include_str!("tests/standalone-1.json");
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("standalone.json");
        fs::write(&path, first).unwrap();
        let loaded = load(&path).1.unwrap();

        let settings = Settings::default()
            .with(Setting::H3, -60.0)
            .with(Setting::Mix, 80.0)
            .with(Setting::Tilt, -1.5)
            .with_mode(Mode::Live);
        assert_eq!(loaded.settings(), settings);
        let device = |id: &str, name: &str| Device {
            id: id.into(),
            name: name.into(),
        };
        let choices = Choices {
            input: Some(device("alsa:plughw:CARD=USB,DEV=0", "USB Audio")),
            output: Some(device("alsa:pipewire", "PipeWire Sound Server")),
            input_channel: Some(1),
            looping: false,
            folder: Some("/home/singer/takes".into()),
            lesson: Lesson::default(),
        };
        assert_eq!(loaded.choices, choices);
        // No field of the sample is at its default, so one that is skipped is missed here.
        let editor = serde_json::to_value(loaded.editor_state()).unwrap();
        assert_contains(&editor, &loaded.editor);
    }

    #[test]
    fn every_field_of_a_stored_lesson_is_loaded() {
        let stored: Remembered = serde_json::from_str(include_str!("tests/lesson-1.json")).unwrap();
        let (take, song) = ("/lessons/2026-03-02 16.05.41.wav", "/lessons/song.mid");
        let expected = Lesson {
            recording: Some(take.into()),
            channel: Some(1),
            shows_recording: true,
            target: Some(song.into()),
            target_octaves: -1,
            is_target_muted: true,
            target_starts_s: [(song.into(), [(take.into(), -12.5)].into())].into(),
        };
        assert_eq!(stored.choices.lesson, expected);
    }

    #[test]
    fn the_first_run_opens_on_the_notes_with_the_controls_folded_away() {
        let editor = serde_json::to_value(Remembered::default().editor_state()).unwrap();
        let expected = serde_json::json!({"is_folded": true, "view": {"picture": "notes"}});
        assert_contains(&editor, &expected);
    }

    /// Later versions may add fields to an object.
    fn assert_contains(found: &Value, expected: &Value) {
        match expected.as_object() {
            Some(fields) => {
                for (name, value) in fields {
                    assert_contains(&found[name], value);
                }
            }
            None => assert_eq!(found, expected),
        }
    }

    #[test]
    fn unknown_fields_of_a_later_version_are_skipped() {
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
            let (mut file, loaded) = load(&path);
            assert!(loaded.unwrap_err().ends_with("standalone.damaged.json"));

            let (settings, editor, choices) = edited();
            file.save(Remembered::new(&settings, &editor, choices))
                .unwrap();
            assert_eq!(load(&path).1.unwrap().settings(), settings);
            assert_eq!(
                fs::read(path.with_extension("damaged.json")).unwrap(),
                damaged
            );
        }
    }

    #[test]
    fn a_file_that_cannot_be_written_is_reported_once() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut file = SettingsFile::at(Some(file.path().join("standalone.json")));
        let (settings, editor, choices) = edited();
        let present = Remembered::new(&settings, &editor, choices);
        assert!(
            file.save(present.clone())
                .unwrap_err()
                .contains("will not be remembered")
        );
        assert_eq!(file.save(present), Ok(()));
    }
}
