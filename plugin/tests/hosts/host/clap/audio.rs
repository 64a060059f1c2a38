//! The CLAP host's audio thread.

use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::events::event_types::{MidiEvent, NoteOffEvent, NoteOnEvent};
use clack_host::events::io::{OutputEventBuffer, TryPushError};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{Match, UnknownEvent};
use clack_host::prelude::*;
use fanwarp_dsp::Midi;

use super::handlers::{Host, IS_AUDIO_THREAD};
use super::value_event;
use crate::host::stream::in_real_time;
use crate::host::{Event, Input, Processor, Sent};

fn as_audio_thread<T>(call: impl FnOnce() -> T) -> T {
    let mut result = None;
    IS_AUDIO_THREAD.set(true);
    in_real_time(|| result = Some(call()));
    IS_AUDIO_THREAD.set(false);
    result.unwrap()
}

/// The plugin's events, with room for as many as the vector's capacity.
struct Replies(Vec<Sent>);

impl OutputEventBuffer for Replies {
    fn try_push(&mut self, event: &UnknownEvent) -> Result<(), TryPushError> {
        let key = |key: Match<u16>| key.into_specific().unwrap() as u8;
        let midi = match event.as_core_event() {
            Some(CoreEventSpace::NoteOn(note)) => Midi::NoteOn {
                key: key(note.key()),
                velocity: (note.velocity() * 127.0).round() as u8,
            },
            Some(CoreEventSpace::NoteOff(note)) => Midi::NoteOff {
                key: key(note.key()),
            },
            Some(CoreEventSpace::Midi(midi)) => {
                let [status, low, high] = midi.data().map(u16::from);
                assert_eq!(status, 0xe0, "a bend on the first channel");
                Midi::Bend {
                    value: high << 7 | low,
                }
            }
            _ => return Ok(()),
        };
        if self.0.len() == self.0.capacity() {
            return Err(TryPushError::new());
        }
        self.0.push((event.header().time() as usize, midi));
        Ok(())
    }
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
    fn process(&mut self, audio: &mut [&mut [f32]], events: &[Event], room: usize) -> Vec<Sent> {
        let mut list = EventBuffer::new();
        let note = |key: u8| Pckn::new(0_u16, 3_u16, key, Match::All);
        for &Event { time, input } in events {
            match input {
                Input::Value(setting, value) => list.push(&value_event(time, setting, value)),
                Input::Corner(..) => panic!("CLAP has no lines"),
                Input::Press(key) => list.push(&NoteOnEvent::new(time as u32, note(key), 0.5)),
                Input::Release(key) => list.push(&NoteOffEvent::new(time as u32, note(key), 0.5)),
                Input::ReleaseInMidi(_) => {
                    list.push(&MidiEvent::new(time as u32, 0, [0xb3, 123, 0]))
                }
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
        let mut sent = Replies(Vec::with_capacity(room));
        let (events, mut replies) = (list.as_input(), OutputEvents::from_buffer(&mut sent));
        let processor = &mut self.processor;
        let play = || processor.process(&inputs, &mut outputs, &events, &mut replies, None, None);
        self.status = as_audio_thread(play).unwrap();
        sent.0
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
