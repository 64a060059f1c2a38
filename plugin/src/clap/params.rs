//! The settings as nice-plug's parameters, which pass each new value on to [`Parameters`].

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use fanwarp_dsp::{Setting, Settings};
use fanwarp_editor::Gesture;
use nice_plug::params::InternalParamMut;
use nice_plug::prelude::*;

use super::unsaved::Unsaved;
use crate::core::params::{Parameter, Parameters, STEP};
use crate::core::state;
use crate::editor::Editor;

enum HostParam {
    Continuous(FloatParam),
    Stepped(IntParam),
    Bypass(BoolParam),
}

/// Evaluates `$body` with `$param` bound to whichever type of parameter `$host_param` holds.
macro_rules! with_param {
    ($host_param:expr, $param:ident => $body:expr) => {
        match $host_param {
            HostParam::Continuous($param) => $body,
            HostParam::Stepped($param) => $body,
            HostParam::Bypass($param) => $body,
        }
    };
}

/// One parameter for each row of the settings table, under the same id.
pub(super) struct HostParams {
    params: Vec<HostParam>,
    editor: Editor,
    unsaved: Arc<Unsaved>,
}

impl HostParams {
    pub(super) fn new(values: &Arc<Parameters>, editor: Editor) -> Self {
        let param = |&setting: &Setting| HostParam::new(setting, values.clone());
        Self {
            params: Setting::ALL.iter().map(param).collect(),
            editor,
            unsaved: Unsaved::of_new_plugin(),
        }
    }

    /// Carries out the user's gesture, and tells the host of it.
    pub(super) fn edit(&self, setter: &ParamSetter, gesture: Gesture) {
        match gesture {
            Gesture::Begin(setting) => {
                with_param!(self.param(setting), param => setter.begin_set_parameter(param));
            }
            Gesture::Set(setting, value) => {
                let normalized = setting.normalize(value) as f32;
                with_param!(self.param(setting), param => set_now(setter, param, normalized));
            }
            Gesture::End(setting) => {
                with_param!(self.param(setting), param => setter.end_set_parameter(param));
            }
            Gesture::Notes => self.unsaved.mark(),
        }
    }

    pub(super) fn add_to_page(&self, page: &mut impl RemoteControlsPage, setting: Setting) {
        with_param!(self.param(setting), param => page.add_param(param));
    }

    fn param(&self, setting: Setting) -> &HostParam {
        &self.params[setting.index()]
    }
}

/// The wrapper applies an edit only when the host next processes or flushes, which may be never.
#[expect(unsafe_code, reason = "nice-plug has no other way to set a value")]
fn set_now(setter: &ParamSetter, param: &impl InternalParamMut, normalized: f32) {
    // SAFETY: this stores atomics, as the wrapper itself does when it loads state during playback.
    // No smoother is in use.
    unsafe { param._internal_set_normalized_value(normalized) };
    setter.set_parameter_normalized(param, normalized);
}

#[expect(unsafe_code, reason = "the derive macro cannot read a table")]
// SAFETY: the pointers lead into `self.params`, which lives as long as `self` and is never resized.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |&setting: &Setting| {
            let pointer = with_param!(self.param(setting), param => param.as_ptr());
            (setting.id().into(), pointer, setting.group().name().into())
        };
        Setting::ALL.iter().map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        let mut unmodulated = Settings::default();
        for &setting in Setting::ALL {
            let share = with_param!(self.param(setting), one => one.unmodulated_normalized_value());
            unmodulated.set(setting, setting.denormalize(share.into()));
        }
        state::fields(&unmodulated, &self.editor)
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        state::restore_editor(fields, &self.editor);
    }
}

impl HostParam {
    fn new(setting: Setting, values: Arc<Parameters>) -> Self {
        let store = move |value| values.set(setting, value);
        match setting.steps() {
            _ if setting == Setting::Bypass => Self::Bypass(
                bypass(setting).with_callback(Arc::new(move |value| store(f32::from(value)))),
            ),
            0 => Self::Continuous(continuous(setting).with_callback(Arc::new(store))),
            _ => Self::Stepped(
                stepped(setting).with_callback(Arc::new(move |value| store(value as f32))),
            ),
        }
    }
}

fn continuous(setting: Setting) -> FloatParam {
    FloatParam::new(setting.name(), setting.default_value(), setting.taper())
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
    if setting.is_automatable() {
        param
    } else {
        param.non_automatable()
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
