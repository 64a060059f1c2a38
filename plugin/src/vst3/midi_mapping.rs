//! MIDI controllers. VST3 has no events for them: a host turns each into changes of a parameter.
//!
//! These parameters are listed after the settings. They are neither automated nor saved, so no
//! project knows their places, and a new setting can go before them.

use std::iter::Peekable;

use vst3::ComRef;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kIsHidden, kIsReadOnly};
use vst3::Steinberg::Vst::{
    CtrlNumber, IMidiMappingTrait, IParameterChanges, ParamID, ParameterInfo, kRootUnitId,
};
use vst3::Steinberg::{kResultFalse, tresult};

use super::automation::{Points, queues};
use super::ffi::{reply, utf16};
use super::instance::Instance;
use crate::core::midi::{Controller, KeyEvent};

/// A parameter that stands for a controller, on every channel.
pub(super) struct HiddenParameter {
    id: ParamID,
    title: &'static str,
    controller: Controller,
}

pub(super) const HIDDEN: [HiddenParameter; 2] = [
    HiddenParameter {
        id: u32::from_be_bytes(*b"MOff"),
        title: "MIDI All Notes Off",
        controller: Controller::AllNotesOff,
    },
    HiddenParameter {
        id: u32::from_be_bytes(*b"MSus"),
        title: "MIDI Sustain",
        controller: Controller::Sustain,
    },
];

impl HiddenParameter {
    pub(super) fn describe(&self) -> ParameterInfo {
        ParameterInfo {
            id: self.id,
            title: utf16(self.title),
            shortTitle: utf16(self.title),
            units: utf16(""),
            stepCount: 0,
            defaultNormalizedValue: 0.0,
            unitId: kRootUnitId,
            // The SDK asks that a hidden parameter be read-only, and not automatable.
            flags: kIsHidden | kIsReadOnly,
        }
    }
}

pub(super) fn is_hidden(id: ParamID) -> bool {
    HIDDEN.iter().any(|parameter| parameter.id == id)
}

impl IMidiMappingTrait for Instance {
    /// Ardour asks on the audio thread.
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: i32,
        _channel: i16,
        number: CtrlNumber,
        id: *mut ParamID,
    ) -> tresult {
        let controller = number.try_into().ok().and_then(Controller::of);
        match HIDDEN.iter().find(|it| Some(it.controller) == controller) {
            // SAFETY: the host's word.
            Some(parameter) if bus == 0 => unsafe { reply(id, || Some(parameter.id)) },
            _ => kResultFalse,
        }
    }
}

/// A block's controller messages with their samples, in order. Each point is one message.
pub(super) struct ControllerEvents<'a>([Option<Peekable<Points<'a>>>; HIDDEN.len()]);

impl<'a> ControllerEvents<'a> {
    pub(super) fn new(changes: Option<ComRef<'a, IParameterChanges>>) -> Self {
        Self(HIDDEN.map(|parameter| {
            let (_, points) = queues(changes).find(|&(id, _)| id == parameter.id)?;
            Some(points.peekable())
        }))
    }
}

impl Iterator for ControllerEvents<'_> {
    type Item = (usize, KeyEvent);

    fn next(&mut self) -> Option<Self::Item> {
        let pending = (self.0.iter_mut().zip(HIDDEN)).filter_map(|(points, parameter)| {
            let points = points.as_mut()?;
            Some((points.peek()?.sample, points, parameter.controller))
        });
        let (sample, points, controller) = pending.min_by_key(|&(sample, ..)| sample)?;
        let event = controller.event(points.next()?.value);
        Some((sample.max(0) as usize, event))
    }
}

#[cfg(test)]
mod tests {
    use fanwarp_dsp::Setting;

    use super::*;
    use crate::core::params::Parameter;

    #[test]
    fn no_setting_has_the_id_of_a_hidden_parameter() {
        assert!(!Setting::ALL.iter().any(|it| is_hidden(it.host_id())));
    }
}
