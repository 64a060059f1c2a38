//! What a project stores, the same in both formats, and how it is made safe to load.

use std::collections::BTreeMap;

use fanwarp_dsp::settings::Kind;
use fanwarp_dsp::{Setting, Settings};
use fanwarp_editor::EditorState;
use fanwarp_editor::song::Stored;
use nice_plug::plugin::{ParamValue, PluginState};

use crate::core::params::Parameter;
use crate::editor::Editor;

/// Raised when a stored value changes its meaning, so that [`settings`] can convert the old one.
/// State from a newer format is loaded as far as it is understood.
const FORMAT_VERSION: u32 = 1;
/// The field that holds the editor's size and view.
const EDITOR_FIELD: &str = "editor";
/// The fields that hold the note edits, and the notes and pitch that they are drawn over.
const EDITS_FIELD: &str = "note_edits";
const PICTURE_FIELD: &str = "song";

pub(crate) fn capture(settings: &Settings, editor: &Editor) -> PluginState {
    PluginState {
        version: env!("CARGO_PKG_VERSION").into(),
        params: params(settings),
        fields: fields(settings, editor),
    }
}

/// Each setting's number, in its parameter's type.
pub(crate) fn params(settings: &Settings) -> BTreeMap<String, ParamValue> {
    let entry = |&setting: &Setting| (setting.id().into(), typed(setting, settings.get(setting)));
    Setting::ALL.iter().map(entry).collect()
}

/// The format version, the editor, the song, and each choice by its id: its number would change
/// with a new option.
pub(crate) fn fields(settings: &Settings, editor: &Editor) -> BTreeMap<String, String> {
    let choices = Setting::ALL
        .iter()
        .filter(|setting| setting.is_list())
        .map(|&setting| (setting.id().into(), setting.encode(settings.get(setting))));
    let song = editor.song().store();
    let others = [
        (EDITS_FIELD.into(), song.edits),
        (PICTURE_FIELD.into(), song.picture),
        ("format".into(), FORMAT_VERSION.to_string()),
        (EDITOR_FIELD.into(), editor.state().to_json()),
    ];
    choices.chain(others).collect()
}

/// The stored values, brought into range. One that is missing or unreadable takes its default.
pub(crate) fn settings(state: &PluginState) -> Settings {
    let mut settings = Settings::default();
    for &setting in Setting::ALL {
        if let Some(value) = stored_value(state, setting) {
            settings.set(setting, value);
        }
    }
    settings
}

pub(crate) fn restore_editor(fields: &BTreeMap<String, String>, editor: &Editor) {
    if let Some(json) = fields.get(EDITOR_FIELD) {
        *editor.state() = EditorState::from_json(json);
    }
    let [edits, picture] =
        [EDITS_FIELD, PICTURE_FIELD].map(|name| fields.get(name).cloned().unwrap_or_default());
    editor.song().load(&Stored { edits, picture });
}

fn stored_value(state: &PluginState, setting: Setting) -> Option<f32> {
    if let Some(choice_id) = state.fields.get(setting.id()) {
        return setting.parse(choice_id).ok();
    }
    match state.params.get(setting.id())? {
        ParamValue::F32(value) => Some(*value),
        ParamValue::I32(value) => Some(*value as f32),
        ParamValue::Bool(value) => Some(f32::from(*value)),
        ParamValue::String(text) => setting.parse(text).ok(),
    }
}

fn typed(setting: Setting, value: f32) -> ParamValue {
    match setting.kind() {
        _ if setting == Setting::Bypass => ParamValue::Bool(value != 0.0),
        Kind::Gain | Kind::Number { .. } => ParamValue::F32(value),
        Kind::Count { .. } | Kind::Choice(_) => ParamValue::I32(value as i32),
    }
}
