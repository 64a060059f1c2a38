//! Keys in and notes out, as the wrapper passes them.

use fanwarp_dsp::Midi;
use nice_plug::midi::control_change::{ALL_NOTES_OFF, ALL_SOUND_OFF};
use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};

use crate::core::midi::{KeyEvent, RELEASE_VELOCITY, normalize_velocity};

/// MIDI's greatest bend, which the wrapper has as 1.
const TOP_BEND: f32 = 16_383.0;

pub(super) fn decode(event: &NoteEvent<()>) -> Option<KeyEvent> {
    match *event {
        NoteEvent::NoteOn { key, .. } => key.number().map(KeyEvent::Press),
        NoteEvent::NoteOff { key, .. } | NoteEvent::Choke { key, .. } => {
            Some(key.number().map_or(KeyEvent::ReleaseAll, KeyEvent::Release))
        }
        NoteEvent::MidiCC {
            cc: ALL_NOTES_OFF | ALL_SOUND_OFF,
            ..
        } => Some(KeyEvent::ReleaseAll),
        _ => None,
    }
}

pub(super) fn encode(sample: usize, midi: Midi) -> NoteEvent<()> {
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
