//! The host's parameters: one for each row of the settings table, under the same id.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use fanwarp_dsp::settings::{Kind, Scale};
use fanwarp_dsp::{Setting, Settings};
use nice_plug::params::InternalParamMut;
use nice_plug::prelude::*;

use crate::editor::EditorState;
use crate::state;

/// Hosts store values scaled to 0..1. Snapping to a step finer than hearing brings round numbers
/// back exactly, above all the neutral ones.
const STEP: f32 = 0.01;

/// The stored field that holds the editor's size and view.
const EDITOR_FIELD: &str = "editor";

enum Parameter {
    Continuous(FloatParam),
    Stepped(IntParam),
    Bypass(BoolParam),
}

/// Evaluates `$body` with `$param` bound to whichever type of parameter `$parameter` holds.
macro_rules! with_param {
    ($parameter:expr, $param:ident => $body:expr) => {
        match $parameter {
            Parameter::Continuous($param) => $body,
            Parameter::Stepped($param) => $body,
            Parameter::Bypass($param) => $body,
        }
    };
}

/// Every setting as a host parameter.
pub(crate) struct Parameters {
    parameters: Vec<Parameter>,
    editor_state: Mutex<EditorState>,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            parameters: Setting::ALL.iter().copied().map(Parameter::new).collect(),
            editor_state: Mutex::default(),
        }
    }
}

impl Parameters {
    /// The value of `setting`, with the host's modulation.
    pub(crate) fn get(&self, setting: Setting) -> f32 {
        match self.parameter(setting) {
            Parameter::Continuous(param) => param.value(),
            Parameter::Stepped(param) => param.value() as f32,
            Parameter::Bypass(param) => f32::from(param.value()),
        }
    }

    /// Every value, with the host's modulation.
    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        for &setting in Setting::ALL {
            settings.set(setting, self.get(setting));
        }
        settings
    }

    /// Tells the host that a gesture on `setting` begins.
    pub(crate) fn begin(&self, setter: &ParamSetter, setting: Setting) {
        with_param!(self.parameter(setting), param => setter.begin_set_parameter(param));
    }

    /// Asks the host for a new value, within a gesture. [`Self::get`] may show it only later.
    pub(crate) fn set(&self, setter: &ParamSetter, setting: Setting, value: f32) {
        match self.parameter(setting) {
            Parameter::Continuous(param) => setter.set_parameter(param, value),
            Parameter::Stepped(param) => {
                setter.set_parameter(param, value.round() as i32);
                apply_if_the_host_may_not(setter, param, value.round() as i32);
            }
            Parameter::Bypass(param) => setter.set_parameter(param, value >= 0.5),
        }
    }

    /// Tells the host that the gesture on `setting` is over.
    pub(crate) fn end(&self, setter: &ParamSetter, setting: Setting) {
        with_param!(self.parameter(setting), param => setter.end_set_parameter(param));
    }

    /// The editor's size and view. It locks, so it is not for the audio thread.
    pub(crate) fn editor_state(&self) -> MutexGuard<'_, EditorState> {
        self.editor_state
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn add_to_page(&self, page: &mut impl RemoteControlsPage, setting: Setting) {
        with_param!(self.parameter(setting), param => page.add_param(param));
    }

    fn parameter(&self, setting: Setting) -> &Parameter {
        &self.parameters[setting.index()]
    }
}

// SAFETY: the pointers lead into `self.parameters`, which lives as long as `self` and is never
// resized.
#[expect(
    unsafe_code,
    reason = "the derive macro cannot list parameters from a table"
)]
unsafe impl Params for Parameters {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |&setting: &Setting| {
            let pointer = with_param!(self.parameter(setting), param => param.as_ptr());
            (setting.id().into(), pointer, setting.group().name().into())
        };
        Setting::ALL.iter().map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        let mut fields = state::fields(|setting| match self.parameter(setting) {
            Parameter::Stepped(param) => Some(param.unmodulated_plain_value() as f32),
            Parameter::Continuous(_) | Parameter::Bypass(_) => None,
        });
        fields.insert(EDITOR_FIELD.into(), self.editor_state().to_json());
        fields
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        if let Some(json) = fields.get(EDITOR_FIELD) {
            *self.editor_state() = EditorState::from_json(json);
        }
    }
}

/// Under VST3 an edit takes effect when the host sends it back, and Ardour never sends back a
/// parameter that cannot be automated.
#[expect(
    unsafe_code,
    reason = "nice-plug has no other way to set a value that the host drops"
)]
fn apply_if_the_host_may_not(setter: &ParamSetter, param: &IntParam, value: i32) {
    let is_vst3 = setter.raw_context.plugin_api() == PluginApi::Vst3;
    if is_vst3 && param.flags().contains(ParamFlags::NON_AUTOMATABLE) {
        // SAFETY: this stores atomics, as the wrapper itself does from this thread while audio is
        // stopped. The audio thread reads each parameter once a block and uses no smoother.
        unsafe { param._internal_set_normalized_value(param.preview_normalized(value)) };
    }
}

impl Parameter {
    fn new(setting: Setting) -> Self {
        match setting.kind() {
            _ if setting == Setting::Bypass => Self::Bypass(bypass(setting)),
            Kind::Gain | Kind::Number { .. } => Self::Continuous(continuous(setting)),
            Kind::Count { .. } | Kind::Choice(_) => Self::Stepped(stepped(setting)),
        }
    }
}

fn continuous(setting: Setting) -> FloatParam {
    let (min, max) = setting.range().into_inner();
    let range = match setting.kind() {
        // Mid-travel is the geometric mean, as on a logarithmic scale.
        Kind::Number {
            scale: Scale::Logarithmic,
            ..
        } => {
            let factor = 0.5_f32.log(((min * max).sqrt() - min) / (max - min));
            FloatRange::Skewed { min, max, factor }
        }
        _ => FloatRange::Linear { min, max },
    };
    FloatParam::new(setting.name(), setting.default_value(), range)
        .with_step_size(STEP)
        .with_unit(spaced_unit(setting))
        .with_value_to_string(Arc::new(move |value| setting.format(value)))
        .with_string_to_value(Arc::new(move |text| setting.parse(text).ok()))
}

fn stepped(setting: Setting) -> IntParam {
    let (min, max) = setting.range().into_inner();
    let range = IntRange::Linear {
        min: min as i32,
        max: max as i32,
    };
    let param = IntParam::new(setting.name(), setting.default_value() as i32, range)
        .with_value_to_string(Arc::new(move |value| setting.format(value as f32)))
        .with_string_to_value(Arc::new(move |text| Some(setting.parse(text).ok()? as i32)));
    // A new mode has a new latency, which no host can follow from an automation lane.
    if setting == Setting::Mode {
        param.non_automatable()
    } else {
        param
    }
}

fn bypass(setting: Setting) -> BoolParam {
    BoolParam::new(setting.name(), setting.default_value() != 0.0)
        .with_value_to_string(Arc::new(move |value| setting.format(f32::from(value))))
        .with_string_to_value(Arc::new(move |text| Some(setting.parse(text).ok()? != 0.0)))
        .make_bypass()
}

/// The unit with the space that hosts do not put before it.
fn spaced_unit(setting: Setting) -> &'static str {
    static UNITS: LazyLock<Vec<String>> = LazyLock::new(|| {
        Setting::ALL
            .iter()
            .map(|setting| format!(" {}", setting.unit()))
            .collect()
    });
    &UNITS[setting.index()]
}
