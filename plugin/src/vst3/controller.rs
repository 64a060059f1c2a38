//! The settings as a host lists, shows and sets them. Each group of settings is a unit.

use std::ptr;

use fanwarp_dsp::Setting;
use fanwarp_dsp::settings::Group;
use vst3::ComPtr;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsBypass, kIsList};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::ffi::{keep, outcome, read_utf16, reply, utf16};
use super::instance::Instance;
use super::midi_mapping::{HIDDEN, HiddenParameter, is_hidden};
use crate::c_text::is_text;
use crate::core::params::Parameter;
use crate::fault::catch_panic;

impl IEditControllerTrait for Instance {
    // The component is this same object, and its state holds everything.

    /// The component may have loaded its state on another thread, where it could not call the host.
    unsafe fn setComponentState(&self, _: *mut IBStream) -> tresult {
        outcome(|| {
            self.link.announce_latency();
            true
        })
    }

    unsafe fn setState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getParameterCount(&self) -> i32 {
        (Setting::ALL.len() + HIDDEN.len()) as i32
    }

    unsafe fn getParameterInfo(&self, index: i32, info: *mut ParameterInfo) -> tresult {
        let found = || match (index as usize).checked_sub(Setting::ALL.len()) {
            None => Some(describe(Setting::ALL[index as usize])),
            Some(index) => HIDDEN.get(index).map(HiddenParameter::describe),
        };
        // SAFETY: the host's word.
        unsafe { reply(info, found) }
    }

    unsafe fn getParamStringByValue(
        &self,
        id: ParamID,
        normalized: f64,
        text: *mut String128,
    ) -> tresult {
        let format = || match Setting::from_host_id(id) {
            Some(setting) => Some(setting.format(setting.denormalize(normalized))),
            None => is_hidden(id).then(|| format!("{normalized:.2}")),
        };
        // SAFETY: the host's word.
        unsafe { reply(text, || format().map(|text| utf16(&text))) }
    }

    unsafe fn getParamValueByString(
        &self,
        id: ParamID,
        text: *mut TChar,
        normalized: *mut f64,
    ) -> tresult {
        let parse = |text: String| {
            let setting = Setting::from_host_id(id)?;
            Some(setting.normalize(setting.parse(&text).ok()?))
        };
        // SAFETY: the host's word.
        unsafe { reply(normalized, || read_utf16(text).and_then(parse)) }
    }

    // Ardour stores automation in plain values, and converts them on the audio thread.

    unsafe fn normalizedParamToPlain(&self, id: ParamID, normalized: f64) -> f64 {
        Setting::from_host_id(id).map_or(normalized, |one| one.denormalize(normalized).into())
    }

    unsafe fn plainParamToNormalized(&self, id: ParamID, plain: f64) -> f64 {
        Setting::from_host_id(id).map_or(plain, |setting| setting.normalize(plain as f32))
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> f64 {
        Setting::from_host_id(id).map_or(0.0, |one| one.normalize(self.params.get(one)))
    }

    /// The value is shown and saved. The sound gets it with a block, where it has a time.
    unsafe fn setParamNormalized(&self, id: ParamID, normalized: f64) -> tresult {
        if is_hidden(id) {
            return kResultOk;
        }
        let Some(setting) = Setting::from_host_id(id).filter(|_| normalized.is_finite()) else {
            return kInvalidArgument;
        };
        outcome(|| {
            self.params.set(setting, setting.denormalize(normalized));
            self.link.announce_latency();
            true
        })
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host's word.
        let handler = unsafe { keep(handler) };
        outcome(|| {
            // Some hosts make a plugin on a loading thread, but all give it this on the UI thread.
            self.link.adopt_thread();
            self.link.set_handler(handler);
            true
        })
    }

    unsafe fn createView(&self, name: FIDString) -> *mut IPlugView {
        // SAFETY: the host's word.
        let is_editor = unsafe { is_text(name, c"editor") };
        let view = catch_panic(|| is_editor.then(|| self.create_view())?).flatten();
        view.map_or(ptr::null_mut(), ComPtr::into_raw)
    }
}

fn describe(setting: Setting) -> ParameterInfo {
    let kind = match setting {
        Setting::Bypass => kIsBypass,
        _ if setting.is_list() => kIsList,
        _ => 0,
    };
    let unit = groups().iter().position(|&group| group == setting.group());
    ParameterInfo {
        id: setting.host_id(),
        title: utf16(setting.name()),
        shortTitle: utf16(setting.name()),
        units: utf16(setting.unit()),
        stepCount: setting.steps() as i32,
        defaultNormalizedValue: setting.normalize(setting.default_value()),
        unitId: unit.map_or(kRootUnitId, |index| index as UnitID + 1),
        flags: kind
            | if setting.is_automatable() {
                kCanAutomate
            } else {
                0
            },
    }
}

/// In the order of their first settings. Their units are numbered from 1, after the root.
fn groups() -> Vec<Group> {
    let mut groups = Vec::new();
    for setting in Setting::ALL {
        if !groups.contains(&setting.group()) {
            groups.push(setting.group());
        }
    }
    groups
}

fn describe_unit(id: UnitID) -> Option<UnitInfo> {
    let (parent, name) = match id {
        0 => (kNoParentUnitId, "Root"),
        _ => (kRootUnitId, groups().get(id as usize - 1)?.name()),
    };
    Some(UnitInfo {
        id,
        parentUnitId: parent,
        name: utf16(name),
        programListId: kNoProgramListId,
    })
}

impl IUnitInfoTrait for Instance {
    unsafe fn getUnitCount(&self) -> i32 {
        groups().len() as i32 + 1
    }

    unsafe fn getUnitInfo(&self, index: i32, info: *mut UnitInfo) -> tresult {
        // SAFETY: the host's word.
        unsafe { reply(info, || describe_unit(index)) }
    }

    unsafe fn getSelectedUnit(&self) -> UnitID {
        kRootUnitId
    }

    unsafe fn selectUnit(&self, _: UnitID) -> tresult {
        kNotImplemented
    }

    unsafe fn getUnitByBus(&self, _: i32, _: i32, _: i32, _: i32, _: *mut UnitID) -> tresult {
        kNotImplemented
    }

    // Presets are files that the editor lists, not programs.

    unsafe fn getProgramListCount(&self) -> i32 {
        0
    }

    unsafe fn getProgramListInfo(&self, _: i32, _: *mut ProgramListInfo) -> tresult {
        kInvalidArgument
    }

    unsafe fn getProgramName(&self, _: i32, _: i32, _: *mut String128) -> tresult {
        kInvalidArgument
    }

    unsafe fn getProgramInfo(&self, _: i32, _: i32, _: FIDString, _: *mut String128) -> tresult {
        kInvalidArgument
    }

    unsafe fn hasProgramPitchNames(&self, _: i32, _: i32) -> tresult {
        kResultFalse
    }

    unsafe fn getProgramPitchName(&self, _: i32, _: i32, _: i16, _: *mut String128) -> tresult {
        kInvalidArgument
    }

    unsafe fn setUnitProgramData(&self, _: i32, _: i32, _: *mut IBStream) -> tresult {
        kNotImplemented
    }
}
