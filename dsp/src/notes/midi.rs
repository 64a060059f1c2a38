//! Sends the notes as MIDI in real time.

use super::note::{Note, cents_of};
use crate::settings::{MidiOut, Setting, Settings};

/// The pitch bend range, which is the default of most synthesisers.
const BEND_RANGE_CENTS: f32 = 200.0;
const BEND_CENTRE: u16 = 8192;
/// A note is sent once it is this old. Any sooner, a scoop would more often give the wrong key.
const SENDING_AGE_S: f32 = 0.05;
/// A note whose centre drifts this far from its key is retriggered on the nearest key. With pitch
/// bend, that waits until the bend range is nearly used up.
const RETRIGGER_WITH_BEND_CENTS: f32 = 160.0;
const RETRIGGER_CENTS: f32 = 75.0;
/// No note is retriggered before this age, while its centre is still settling.
const SETTLED_AGE_S: f32 = 0.15;

/// A message to a synthesiser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Midi {
    /// A note starts.
    NoteOn {
        /// From 0 to 127, with middle C at 60.
        key: u8,
        /// From 1 to 127.
        velocity: u8,
    },
    /// A note ends.
    NoteOff {
        /// That of its note-on.
        key: u8,
    },
    /// The pitch moves.
    Bend {
        /// From 0 for two semitones down, through 8192 at rest, to 16383.
        value: u16,
    },
}

impl Midi {
    /// The message as MIDI 1.0 sends it on channel 1.
    pub fn bytes(self) -> [u8; 3] {
        match self {
            Self::NoteOn { key, velocity } => [0x90, key & 0x7f, velocity & 0x7f],
            Self::NoteOff { key } => [0x80, key & 0x7f, 64],
            Self::Bend { value } => [0xe0, value as u8 & 0x7f, (value >> 7) as u8 & 0x7f],
        }
    }
}

/// The current note and pitch of one frame.
#[derive(Clone, Copy)]
pub(crate) struct Sung {
    pub(crate) note: Option<Note>,
    pub(crate) f0_hz: Option<f32>,
}

/// A note that has had its note-on and not yet its note-off.
#[derive(Clone, Copy)]
struct Sounding {
    key: u8,
    /// The note at the time of its note-on.
    note: Note,
    /// The `midi_out` setting at that time.
    kind: MidiOut,
}

/// Tracks the receiver's state, so that no note is left hanging.
pub(crate) struct MidiSender {
    sounding: Option<Sounding>,
    bend: u16,
    /// Whether the note must end at the next chance to send.
    is_interrupted: bool,
}

impl MidiSender {
    pub(crate) const NEW: Self = Self {
        sounding: None,
        bend: BEND_CENTRE,
        is_interrupted: false,
    };

    /// Sends what one frame changes: at most a note-off, a bend and a note-on, in that order.
    pub(crate) fn follow(
        &mut self,
        Sung { note, f0_hz }: Sung,
        settings: &Settings,
        send: &mut dyn FnMut(Midi),
    ) {
        let (kind, tuning_hz) = (settings.midi_out(), settings.get(Setting::Tuning));
        let is_old_enough = |note: &Note| note.length_s() >= SENDING_AGE_S && f0_hz.is_some();
        let next = note.filter(is_old_enough).filter(|note| {
            (self.sounding).is_none_or(|sounding| sounding.is_replaced_by(note, kind, tuning_hz))
        });
        if note.is_none() || next.is_some() {
            self.end_note(send);
        }
        if let Some(note) = next {
            let key = note.key(tuning_hz).0;
            self.sounding = Some(Sounding { key, note, kind });
        }
        if kind == MidiOut::Notes {
            self.bend_to(0.0, send);
        } else if let Some((sounding, f0_hz)) = self.sounding.zip(f0_hz) {
            let cents = cents_of(f0_hz, tuning_hz) - 100.0 * f32::from(sounding.key);
            self.bend_to(cents, send);
        }
        if let Some((note, Sounding { key, .. })) = next.zip(self.sounding) {
            let velocity = note.velocity();
            send(Midi::NoteOn { key, velocity });
        }
    }

    /// Requests a [`release`](Self::release), for callers that cannot send MIDI themselves.
    pub(crate) fn interrupt(&mut self) {
        self.is_interrupted = true;
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.is_interrupted
    }

    /// Ends the note and centres the pitch bend.
    pub(crate) fn release(&mut self, send: &mut dyn FnMut(Midi)) {
        self.is_interrupted = false;
        self.end_note(send);
        self.bend_to(0.0, send);
    }

    fn end_note(&mut self, send: &mut dyn FnMut(Midi)) {
        if let Some(Sounding { key, .. }) = self.sounding.take() {
            send(Midi::NoteOff { key });
        }
    }

    fn bend_to(&mut self, cents: f32, send: &mut dyn FnMut(Midi)) {
        let rest = f32::from(BEND_CENTRE);
        let value = (rest + rest * cents / BEND_RANGE_CENTS).round();
        let value = value.clamp(0.0, 2.0 * rest - 1.0) as u16;
        if std::mem::replace(&mut self.bend, value) != value {
            send(Midi::Bend { value });
        }
    }
}

impl Sounding {
    fn is_replaced_by(self, note: &Note, kind: MidiOut, tuning_hz: f32) -> bool {
        let reach_cents = match kind {
            MidiOut::Bend => RETRIGGER_WITH_BEND_CENTS,
            _ => RETRIGGER_CENTS,
        };
        let off_cents = cents_of(note.centre_hz, tuning_hz) - 100.0 * f32::from(self.key);
        let has_drifted = note.length_s() >= SETTLED_AGE_S && off_cents.abs() > reach_cents;
        kind != self.kind || !note.continues(&self.note) || has_drifted
    }
}
