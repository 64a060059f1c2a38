//! The CLAP host's audio thread.

use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::prelude::*;

use super::handlers::{Host, IS_AUDIO_THREAD};
use super::value_event;
use crate::host::stream::in_real_time;
use crate::host::{Event, Input, Processor};

fn as_audio_thread<T>(call: impl FnOnce() -> T) -> T {
    let mut result = None;
    IS_AUDIO_THREAD.set(true);
    in_real_time(|| result = Some(call()));
    IS_AUDIO_THREAD.set(false);
    result.unwrap()
}

pub(super) struct Audio {
    processor: StartedPluginAudioProcessor<Host>,
    status: ProcessStatus,
}

impl Audio {
    pub(super) fn start(processor: StoppedPluginAudioProcessor<Host>) -> Self {
        Self {
            processor: as_audio_thread(|| processor.start_processing().unwrap()),
            status: ProcessStatus::Continue,
        }
    }

    pub(super) fn stop(self) -> StoppedPluginAudioProcessor<Host> {
        as_audio_thread(|| self.processor.stop_processing())
    }
}

impl Processor for Audio {
    fn process(&mut self, audio: &mut [&mut [f32]], events: &[Event]) {
        let mut list = EventBuffer::new();
        for &Event { time, input } in events {
            match input {
                Input::Value(setting, value) => list.push(&value_event(time, setting, value)),
                Input::Corner(..) => panic!("CLAP has no lines"),
            }
        }
        let mut input: Vec<Vec<f32>> = audio.iter().map(|channel| channel.to_vec()).collect();
        audio.iter_mut().for_each(|channel| channel.fill(f32::NAN));
        let [mut input_ports, mut output_ports] =
            [(); 2].map(|()| AudioPorts::with_capacity(audio.len(), 1));
        let inputs = input.iter_mut().map(InputChannel::variable);
        let inputs = input_ports.with_input_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_input_only(inputs),
        }]);
        let outputs = audio.iter_mut().map(|channel| &mut **channel);
        let mut outputs = output_ports.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(outputs),
        }]);
        let (events, mut replies) = (list.as_input(), OutputEvents::void());
        let processor = &mut self.processor;
        let play = || processor.process(&inputs, &mut outputs, &events, &mut replies, None, None);
        self.status = as_audio_thread(play).unwrap();
    }

    fn reset(&mut self) {
        as_audio_thread(|| self.processor.reset());
    }

    fn tail_samples(&mut self) -> usize {
        let handle = self.processor.plugin_handle();
        match as_audio_thread(|| handle.get_extension::<PluginTail>().unwrap().get(&handle)) {
            TailLength::Finite(samples) => samples as usize,
            TailLength::Infinite => panic!("the tail never ends"),
        }
    }

    fn may_sleep(&self) -> bool {
        self.status != ProcessStatus::Continue
    }
}
