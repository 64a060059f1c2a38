//! A small CLAP host: the audio thread's side.

use std::cell::Cell;
use std::iter;
use std::ops::Range;

use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::events::event_types::ParamValueEvent;
use clack_host::prelude::*;

use crate::host::Host;

pub(crate) const MAX_BLOCK_SAMPLES: usize = 4096;
const USUAL_BLOCK_SAMPLES: usize = 256;

thread_local! {
    static IS_AUDIO_THREAD: Cell<bool> = const { Cell::new(false) };
}

pub(crate) fn is_audio_thread() -> bool {
    IS_AUDIO_THREAD.get()
}

/// In CLAP, "audio thread" is a role that any thread may take for a call.
fn as_audio_thread<T>(call: impl FnOnce() -> T) -> T {
    IS_AUDIO_THREAD.set(true);
    let result = call();
    IS_AUDIO_THREAD.set(false);
    result
}

pub(crate) struct Stream {
    processor: StartedPluginAudioProcessor<Host>,
    input_ports: AudioPorts,
    output_ports: AudioPorts,
    input: Vec<Vec<f32>>,
}

impl Stream {
    pub(crate) fn start(processor: StoppedPluginAudioProcessor<Host>, channels: usize) -> Self {
        Self {
            processor: as_audio_thread(|| processor.start_processing().unwrap()),
            input_ports: AudioPorts::with_capacity(channels, 1),
            output_ports: AudioPorts::with_capacity(channels, 1),
            input: vec![vec![0.0; MAX_BLOCK_SAMPLES]; channels],
        }
    }

    pub(crate) fn stop(self) -> StoppedPluginAudioProcessor<Host> {
        as_audio_thread(|| self.processor.stop_processing())
    }

    pub(crate) fn reset(&mut self) {
        as_audio_thread(|| self.processor.reset());
    }

    pub(crate) fn tail_samples(&mut self) -> usize {
        let handle = self.processor.plugin_handle();
        match as_audio_thread(|| handle.get_extension::<PluginTail>().unwrap().get(&handle)) {
            TailLength::Finite(samples) => samples as usize,
            TailLength::Infinite => panic!("the tail never ends"),
        }
    }

    pub(crate) fn play(&mut self, input: &[Vec<f32>]) -> Vec<Vec<f32>> {
        self.automate(input, &[])
    }

    pub(crate) fn automate(
        &mut self,
        input: &[Vec<f32>],
        events: &[ParamValueEvent],
    ) -> Vec<Vec<f32>> {
        self.play_in_blocks(input, events, iter::repeat(USUAL_BLOCK_SAMPLES))
    }

    /// Plays `input` in blocks of these lengths. The events' times count from its start.
    pub(crate) fn play_in_blocks(
        &mut self,
        input: &[Vec<f32>],
        events: &[ParamValueEvent],
        mut lengths: impl Iterator<Item = usize>,
    ) -> Vec<Vec<f32>> {
        let mut audio = input.to_vec();
        let mut start = 0;
        while start < input[0].len() {
            let block = start..input[0].len().min(start + lengths.next().unwrap());
            let due: Vec<_> = events
                .iter()
                .filter(|event| block.contains(&(event.time() as usize)))
                .map(|event| event.with_time(event.time() - start as u32))
                .collect();
            start = block.end;
            self.process(&mut audio, block, &due);
        }
        audio
    }

    /// Replaces one block of `audio` with the plugin's output. The host allocates nothing here.
    pub(crate) fn process(
        &mut self,
        audio: &mut [Vec<f32>],
        block: Range<usize>,
        events: &[ParamValueEvent],
    ) {
        for (input, channel) in self.input.iter_mut().zip(&mut *audio) {
            input[..block.len()].copy_from_slice(&channel[block.clone()]);
            channel[block.clone()].fill(f32::NAN);
        }
        let inputs = self
            .input
            .iter_mut()
            .map(|input| InputChannel::variable(&mut input[..block.len()]));
        let inputs = self.input_ports.with_input_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_input_only(inputs),
        }]);
        let outputs = audio.iter_mut().map(|channel| &mut channel[block.clone()]);
        let mut outputs = self.output_ports.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(outputs),
        }]);
        let (events, mut replies) = (InputEvents::from_buffer(&events), OutputEvents::void());
        as_audio_thread(|| {
            self.processor
                .process(&inputs, &mut outputs, &events, &mut replies, None, None)
        })
        .unwrap();
    }
}
