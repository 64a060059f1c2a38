//! The CLAP host's audio thread.

use clack_extensions::params::PluginParams;
use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::events::event_types::{
    MidiEvent, NoteOffEvent, NoteOnEvent, TransportEvent, TransportFlags,
};
use clack_host::events::io::{OutputEventBuffer, TryPushError};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, EventHeader};
use clack_host::events::{Match, UnknownEvent};
use clack_host::prelude::*;
use clack_host::utils::{BeatTime, SecondsTime};
use fanwarp_dsp::{Midi, Setting};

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
    rate_hz: f64,
    inputs: usize,
    transport: Option<TransportEvent>,
}

impl Audio {
    pub(super) fn start(
        processor: StoppedPluginAudioProcessor<Host>,
        rate_hz: f64,
        inputs: usize,
    ) -> Self {
        Self {
            processor: as_audio_thread(|| processor.start_processing().unwrap()),
            status: ProcessStatus::Continue,
            rate_hz,
            inputs,
            transport: None,
        }
    }

    /// A song that plays and has no tempo.
    fn transport_event(&self, time: usize, position: i64) -> TransportEvent {
        let (no_beats, no_seconds) = (BeatTime::from_int(0), SecondsTime::from_int(0));
        TransportEvent {
            header: EventHeader::new_core(time as u32, EventFlags::empty()),
            flags: TransportFlags::IS_PLAYING | TransportFlags::HAS_SECONDS_TIMELINE,
            song_pos_seconds: SecondsTime::from_float(position as f64 / self.rate_hz),
            song_pos_beats: no_beats,
            tempo: 0.0,
            tempo_inc: 0.0,
            loop_start_beats: no_beats,
            loop_end_beats: no_beats,
            loop_start_seconds: no_seconds,
            loop_end_seconds: no_seconds,
            bar_start: no_beats,
            bar_number: 0,
            time_signature_numerator: 0,
            time_signature_denominator: 0,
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
                Input::Locate(position) => list.push(&self.transport_event(time, position)),
                Input::Corner(..) => panic!("CLAP has no lines"),
                Input::Press(key) => list.push(&NoteOnEvent::new(time as u32, note(key), 0.5)),
                Input::Release(key) => list.push(&NoteOffEvent::new(time as u32, note(key), 0.5)),
                Input::Controller(number, value) => {
                    list.push(&MidiEvent::new(time as u32, 0, [0xb3, number, value]))
                }
                Input::ReleaseInMidi(_) => {
                    list.push(&MidiEvent::new(time as u32, 0, [0xb3, 123, 0]))
                }
            }
        }
        let mut input: Vec<Vec<f32>> = audio[..self.inputs]
            .iter()
            .map(|channel| channel.to_vec())
            .collect();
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
        let (processor, transport) = (&mut self.processor, self.transport.as_ref());
        let play = || {
            processor.process(
                &inputs,
                &mut outputs,
                &events,
                &mut replies,
                None,
                transport,
            )
        };
        self.status = as_audio_thread(play).unwrap();
        sent.0
    }

    fn locate(&mut self, position: Option<i64>) {
        self.transport = position.map(|position| self.transport_event(0, position));
    }

    fn flush(&mut self, setting: Setting, value: f64) {
        let mut handle = self.processor.plugin_handle();
        let params = handle.get_extension::<PluginParams>().unwrap();
        let events = [value_event(0, setting, value)];
        let (events, mut replies) = (InputEvents::from_buffer(&events), OutputEvents::void());
        as_audio_thread(|| params.flush_active(&mut handle, &events, &mut replies));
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
