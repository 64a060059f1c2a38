//! MIDI between the engine and a host, in either format.

use fanwarp_dsp::{Engine, Midi};

/// The velocity of a note-off, from 0 to 1: MIDI's for a keyboard that cannot tell.
pub(crate) const RELEASE_VELOCITY: f32 = 64.0 / 127.0;

/// What a keyboard does, on any channel.
#[derive(Clone, Copy)]
pub(crate) enum KeyEvent {
    Press(u8),
    Release(u8),
    ReleaseAll,
    /// Whether the sustain pedal is down.
    Sustain(bool),
}

/// What the MIDI controllers that the plugin follows do.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Controller {
    Sustain,
    AllNotesOff,
}

impl Controller {
    pub(crate) fn of(number: u8) -> Option<Self> {
        match number {
            // "Reset all controllers" has the value 0, which lifts the pedal.
            64 | 121 => Some(Self::Sustain),
            // "All sound off", "all notes off", and the four changes of mode that imply it.
            120 | 123..=127 => Some(Self::AllNotesOff),
            _ => None,
        }
    }

    /// `value` runs from 0 to 1.
    pub(crate) fn event(self, value: f64) -> KeyEvent {
        match self {
            Self::Sustain => KeyEvent::Sustain(value >= 0.5),
            Self::AllNotesOff => KeyEvent::ReleaseAll,
        }
    }
}

impl KeyEvent {
    pub(crate) fn apply(self, engine: &mut Engine) {
        match self {
            Self::Press(key) => engine.press_key(key),
            Self::Release(key) => engine.release_key(key),
            Self::ReleaseAll => engine.release_keys(),
            Self::Sustain(is_down) => engine.set_sustain(is_down),
        }
    }
}

/// A MIDI velocity as both formats pass it, from 0 to 1.
pub(crate) fn normalize_velocity(velocity: u8) -> f32 {
    f32::from(velocity) / 127.0
}

/// Knows what the host has really taken, so that no note hangs when its list of events is full or
/// missing. A note-off or a bend that is refused is offered again. A note-on is dropped.
#[derive(Default)]
pub(crate) struct Outbox {
    sounding_key: Option<u8>,
    owes_note_off: bool,
    owed_bend: Option<u16>,
}

impl Outbox {
    /// `offer` tells whether the host took a message.
    pub(crate) fn send(&mut self, midi: Midi, mut offer: impl FnMut(Midi) -> bool) {
        match midi {
            Midi::NoteOff { .. } => self.owes_note_off = true,
            Midi::Bend { value } => self.owed_bend = Some(value),
            Midi::NoteOn { .. } => {}
        }
        self.flush(&mut offer);
        if let Midi::NoteOn { key, .. } = midi
            && self.sounding_key.is_none()
            && offer(midi)
        {
            self.sounding_key = Some(key);
        }
    }

    /// Offers what is owed.
    pub(crate) fn flush(&mut self, mut offer: impl FnMut(Midi) -> bool) {
        if self.owes_note_off {
            (self.sounding_key).take_if(|&mut key| offer(Midi::NoteOff { key }));
            self.owes_note_off = self.sounding_key.is_some();
        }
        (self.owed_bend).take_if(|&mut value| offer(Midi::Bend { value }));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whichever_messages_are_refused_each_note_that_starts_ends_and_the_bend_comes_to_rest() {
        let melody = [60, 62, 62].map(|key| {
            [
                Midi::NoteOn { key, velocity: 90 },
                Midi::Bend { value: 9000 },
                Midi::NoteOff { key },
                Midi::Bend { value: 8192 },
            ]
        });
        for refusals in 0..1 << 12 {
            let (mut outbox, mut sounding, mut bend) = (Outbox::default(), None, 8192);
            let mut take = |midi| {
                match midi {
                    Midi::NoteOn { key, .. } => assert_eq!(sounding.replace(key), None),
                    Midi::NoteOff { key } => assert_eq!(sounding.take(), Some(key)),
                    Midi::Bend { value } => bend = value,
                }
                true
            };
            for (index, &midi) in melody.as_flattened().iter().enumerate() {
                outbox.send(midi, |midi| refusals >> index & 1 == 0 && take(midi));
            }
            outbox.flush(&mut take);
            assert_eq!((sounding, bend), (None, 8192), "{refusals:b}");
        }
    }
}
