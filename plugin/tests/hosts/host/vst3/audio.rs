//! The VST3 host's audio thread.

use std::collections::BTreeMap;
use std::{mem, ptr};

use fanwarp_dsp::Setting;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::kPlaying;
use vst3::Steinberg::Vst::{
    AudioBusBuffers, AudioBusBuffers__type0, IAudioProcessor, IAudioProcessorTrait, IMidiMapping,
    IMidiMappingTrait, ProcessContext, ProcessData,
};
use vst3::Steinberg::kResultOk;
use vst3::{ComPtr, ComWrapper};

use super::application::Application;
use super::events::Events;
use super::lists::{Lane, Lanes};
use super::{face, ok};
use crate::host::stream::in_real_time;
use crate::host::{Event, Input, Processor, Sent, param_id};

pub(crate) fn bus(channels: &mut [*mut f32]) -> AudioBusBuffers {
    AudioBusBuffers {
        numChannels: channels.len() as i32,
        silenceFlags: 0,
        __field0: AudioBusBuffers__type0 {
            channelBuffers32: channels.as_mut_ptr(),
        },
    }
}

/// A block of 32-bit samples, with no events.
pub(crate) fn block(
    samples: usize,
    inputs: &mut [AudioBusBuffers],
    outputs: &mut [AudioBusBuffers],
) -> ProcessData {
    ProcessData {
        numSamples: samples as i32,
        numInputs: inputs.len() as i32,
        numOutputs: outputs.len() as i32,
        inputs: inputs.as_mut_ptr(),
        outputs: outputs.as_mut_ptr(),
        ..unsafe { mem::zeroed() }
    }
}

pub(super) struct Audio {
    processor: ComPtr<IAudioProcessor>,
    application: ComWrapper<Application>,
    /// Where each setting's line last was.
    values: Vec<f64>,
    context: Option<ProcessContext>,
    is_flagged_silent: bool,
}

impl Audio {
    pub(super) fn start(
        processor: ComPtr<IAudioProcessor>,
        application: ComWrapper<Application>,
        values: Vec<f64>,
    ) -> Self {
        let audio = Self {
            processor,
            application,
            values,
            context: None,
            is_flagged_silent: false,
        };
        audio.set_processing(true);
        audio
    }

    pub(super) fn stop(self) {
        self.set_processing(false);
    }

    fn set_processing(&self, is_processing: bool) {
        in_real_time(|| ok(unsafe { self.processor.setProcessing(is_processing.into()) }));
    }

    fn lanes(&mut self, events: &[Event]) -> Lanes {
        let mut lanes = BTreeMap::<Setting, Vec<(usize, f64)>>::new();
        for &Event { time, input } in events {
            let (Input::Value(setting, value) | Input::Corner(setting, value)) = input else {
                continue;
            };
            let points = lanes.entry(setting).or_default();
            let before = mem::replace(&mut self.values[setting.index()], value);
            // A jump is a line one sample long.
            let first_free = points.last().map_or(0, |last| last.0 + 1);
            if matches!(input, Input::Value(..)) && time > first_free {
                points.push((time - 1, before));
            }
            points.push((time, value));
        }
        let lane = |(setting, points): (Setting, _)| {
            let played = (setting, self.values[setting.index()]);
            self.application.record().played.push(played);
            let id = param_id(setting);
            ComWrapper::new(Lane { id, points })
        };
        let lanes = lanes.into_iter().map(lane);
        Lanes(lanes.chain(self.controller_lanes(events)).collect())
    }

    /// Controllers go to the parameters that the plugin maps them to. Others are dropped.
    fn controller_lanes(&self, events: &[Event]) -> impl Iterator<Item = ComWrapper<Lane>> {
        let mapping = self.processor.cast::<IMidiMapping>().unwrap();
        let mut lanes = BTreeMap::<_, Vec<_>>::new();
        for &Event { time, input } in events {
            let Input::Controller(number, value) = input else {
                continue;
            };
            let (mut id, mut result) = (0, kResultOk);
            in_real_time(|| {
                result =
                    unsafe { mapping.getMidiControllerAssignment(0, 3, number.into(), &mut id) };
            });
            if result == kResultOk {
                let point = (time, f64::from(value) / 127.0);
                lanes.entry(id).or_default().push(point);
            }
        }
        (lanes.into_iter()).map(|(id, points)| ComWrapper::new(Lane { id, points }))
    }
}

impl Processor for Audio {
    fn process(&mut self, audio: &mut [&mut [f32]], events: &[Event], room: usize) -> Vec<Sent> {
        let lanes = ComWrapper::new(self.lanes(events));
        let [keys, notes] = [Events::keys(events), Events::with_room(room)].map(ComWrapper::new);
        let mut input: Vec<Vec<f32>> = audio.iter().map(|channel| channel.to_vec()).collect();
        audio.iter_mut().for_each(|channel| channel.fill(f32::NAN));
        let mut inputs: Vec<_> = input.iter_mut().map(|one| one.as_mut_ptr()).collect();
        let mut outputs: Vec<_> = audio.iter_mut().map(|one| one.as_mut_ptr()).collect();
        let (mut inputs, mut outputs) = ([bus(&mut inputs)], [bus(&mut outputs)]);
        let mut data = ProcessData {
            inputParameterChanges: face(&lanes),
            processContext: self.context.as_mut().map_or(ptr::null_mut(), ptr::from_mut),
            inputEvents: face(&keys),
            outputEvents: face(&notes),
            ..block(input[0].len(), &mut inputs, &mut outputs)
        };
        in_real_time(|| ok(unsafe { self.processor.process(&mut data) }));
        self.is_flagged_silent = outputs[0].silenceFlags.count_ones() as usize == audio.len();
        notes.sent()
    }

    fn locate(&mut self, position: Option<i64>) {
        self.context = position.map(|position| ProcessContext {
            state: kPlaying as u32,
            projectTimeSamples: position,
            ..unsafe { mem::zeroed() }
        });
    }

    fn may_sleep(&self) -> bool {
        self.is_flagged_silent
    }

    fn reset(&mut self) {
        self.set_processing(false);
        self.set_processing(true);
    }

    fn tail_samples(&mut self) -> usize {
        unsafe { self.processor.getTailSamples() as usize }
    }
}
