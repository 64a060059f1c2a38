//! What a project stores beside the parameters' numbers, and how stored state is made safe to load.

use std::collections::BTreeMap;

use fanwarp_dsp::settings::Kind;
use fanwarp_dsp::{Setting, Settings};
use nice_plug::plugin::{ParamValue, PluginState};

/// Raised when a stored value changes its meaning, so that [`repair`] can convert the old one.
/// State from a newer format is loaded as far as it is understood.
const FORMAT_VERSION: u32 = 1;

/// The format version, and each choice by its id: its number would change with a new option.
pub(crate) fn fields(index_of: impl Fn(Setting) -> Option<f32>) -> BTreeMap<String, String> {
    let choices = Setting::ALL
        .iter()
        .copied()
        .filter(|setting| matches!(setting.kind(), Kind::Choice(_)))
        .filter_map(|setting| Some((setting.id().into(), setting.encode(index_of(setting)?))));
    let version = ("format".into(), FORMAT_VERSION.to_string());
    choices.chain([version]).collect()
}

/// Leaves exactly one value for each setting, in range and of its parameter's type. The wrappers
/// apply values unchecked, and would keep the previous value of a setting that is missing.
pub(crate) fn repair(state: &mut PluginState) {
    let mut settings = Settings::default();
    for &setting in Setting::ALL {
        if let Some(value) = stored_value(state, setting) {
            settings.set(setting, value);
        }
    }
    state.params = Setting::ALL
        .iter()
        .copied()
        .map(|setting| (setting.id().into(), typed(setting, settings.get(setting))))
        .collect();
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
