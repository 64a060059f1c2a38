//! Keys in and notes out, as the wrapper passes them.

use fanwarp_dsp::{Midi, Settings};
use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use nice_plug::prelude::ProcessContext;

use super::Fanwarp;
use crate::core::midi::{Controller, KeyEvent, RELEASE_VELOCITY, normalize_velocity};
use crate::core::processor::BlockEvents;

/// MIDI's greatest bend, which the wrapper has as 1.
const TOP_BEND: f32 = 16_383.0;

/// The events of one of the wrapper's blocks, which it ends at each change of a parameter.
pub(super) struct Events<'a, C> {
    settings: Settings,
    context: &'a mut C,
    /// The first key event that is not yet taken, with its sample.
    next: Option<(usize, KeyEvent)>,
}

impl<'a, C: ProcessContext<Fanwarp>> Events<'a, C> {
    pub(super) fn new(settings: Settings, context: &'a mut C) -> Self {
        Self {
            settings,
            next: read_key(context),
            context,
        }
    }
}

impl<C: ProcessContext<Fanwarp>> BlockEvents for Events<'_, C> {
    fn settings_at(&mut self, _: usize) -> (Settings, usize) {
        (self.settings, usize::MAX)
    }

    fn take_key(&mut self, sample: usize) -> Option<KeyEvent> {
        let (_, event) = self.next.filter(|&(due, _)| due <= sample)?;
        self.next = read_key(self.context);
        Some(event)
    }

    fn next_key_sample(&self) -> Option<usize> {
        self.next.map(|(sample, _)| sample)
    }

    fn offer(&mut self, sample: usize, midi: Midi) -> bool {
        self.context.try_send_event(encode(sample, midi)).is_ok()
    }
}

fn read_key(context: &mut impl ProcessContext<Fanwarp>) -> Option<(usize, KeyEvent)> {
    std::iter::from_fn(|| context.next_event())
        .find_map(|event| Some((event.timing() as usize, decode(&event)?)))
}

fn decode(event: &NoteEvent<()>) -> Option<KeyEvent> {
    match *event {
        NoteEvent::NoteOn { key, .. } => key.number().map(KeyEvent::Press),
        NoteEvent::NoteOff { key, .. } | NoteEvent::Choke { key, .. } => {
            Some(key.number().map_or(KeyEvent::ReleaseAll, KeyEvent::Release))
        }
        NoteEvent::MidiCC { cc, value, .. } => Some(Controller::of(cc)?.event(value.into())),
        _ => None,
    }
}

fn encode(sample: usize, midi: Midi) -> NoteEvent<()> {
    let (timing, voice_id, channel) = (sample as u32, VoiceID::Wildcard, Channel::Number(0));
    match midi {
        Midi::NoteOn { key, velocity } => NoteEvent::NoteOn {
            timing,
            voice_id,
            channel,
            key: Key::Number(key),
            velocity: normalize_velocity(velocity),
        },
        Midi::NoteOff { key } => NoteEvent::NoteOff {
            timing,
            voice_id,
            channel,
            key: Key::Number(key),
            velocity: RELEASE_VELOCITY,
        },
        Midi::Bend { value } => NoteEvent::MidiPitchBend {
            timing,
            channel: 0,
            value: f32::from(value) / TOP_BEND,
        },
    }
}
