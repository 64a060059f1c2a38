//! A block's events: keys and controllers in, and notes out.

use std::ops::Range;

use fanwarp_dsp::Midi;
use vst3::ComRef;
use vst3::Steinberg::Vst::ControllerNumbers_::kPitchBend;
use vst3::Steinberg::Vst::Event_::EventTypes_::{
    kLegacyMIDICCOutEvent, kNoteOffEvent, kNoteOnEvent,
};
use vst3::Steinberg::Vst::{
    Event, IEventList, IEventListTrait, LegacyMIDICCOutEvent, NoteOffEvent, NoteOnEvent,
    ProcessData,
};
use vst3::Steinberg::kResultOk;

use super::midi_mapping::ControllerEvents;
use crate::core::midi::{KeyEvent, RELEASE_VELOCITY, normalize_velocity};

const NOTE_ON: u16 = kNoteOnEvent as u16;
const NOTE_OFF: u16 = kNoteOffEvent as u16;
const NO_NOTE_ID: i32 = -1;

/// The host's two lists. It leaves out that of an inactive bus.
pub(super) struct Events<'a> {
    input: Option<ComRef<'a, IEventList>>,
    output: Option<ComRef<'a, IEventList>>,
    unread: Range<i32>,
    controllers: ControllerEvents<'a>,
    /// The first note and the first controller that are not yet taken, with their samples.
    next_note: Option<(usize, KeyEvent)>,
    next_controller: Option<(usize, KeyEvent)>,
}

impl<'a> Events<'a> {
    /// # Safety
    ///
    /// Each list in `data` is null or live.
    pub(super) unsafe fn of(data: &'a ProcessData) -> Self {
        // SAFETY: the caller's promise.
        let mut events = unsafe {
            let input = ComRef::from_raw(data.inputEvents);
            Self {
                unread: 0..input.map_or(0, |list| list.getEventCount()),
                input,
                output: ComRef::from_raw(data.outputEvents),
                controllers: ControllerEvents::new(ComRef::from_raw(data.inputParameterChanges)),
                next_note: None,
                next_controller: None,
            }
        };
        events.next_note = events.read_note();
        events.next_controller = events.controllers.next();
        events
    }

    /// The next key event, if it is at `sample` or before.
    pub(super) fn take_key(&mut self, sample: usize) -> Option<KeyEvent> {
        let due = self.next_key_sample().filter(|&due| due <= sample)?;
        // At one sample a controller goes first, so that "all notes off" spares a new note.
        if let Some((_, event)) = self.next_controller.filter(|next| next.0 == due) {
            self.next_controller = self.controllers.next();
            return Some(event);
        }
        let (_, event) = self.next_note?;
        self.next_note = self.read_note();
        Some(event)
    }

    pub(super) fn next_key_sample(&self) -> Option<usize> {
        let pending = [self.next_note, self.next_controller].into_iter().flatten();
        pending.map(|(sample, _)| sample).min()
    }

    /// Tells whether the host took it.
    pub(super) fn offer(&self, sample: usize, midi: Midi) -> bool {
        let mut event = encode(midi);
        event.sampleOffset = sample as i32;
        // SAFETY: the list is live for the block, and copies the event.
        (self.output).is_some_and(|list| unsafe { list.addEvent(&mut event) } == kResultOk)
    }

    fn read_note(&mut self) -> Option<(usize, KeyEvent)> {
        let list = self.input?;
        self.unread.find_map(|index| {
            let mut event = blank();
            // SAFETY: the list is live for the block, and the index is in range.
            let is_read = unsafe { list.getEvent(index, &mut event) } == kResultOk;
            let key_event = is_read.then(|| decode(&event))??;
            Some((event.sampleOffset.max(0) as usize, key_event))
        })
    }
}

fn blank() -> Event {
    // SAFETY: an event holds only numbers and pointers, for which zero is valid.
    unsafe { std::mem::zeroed() }
}

fn decode(event: &Event) -> Option<KeyEvent> {
    // SAFETY: the type tells which member of the union was written.
    let (key, is_pressed) = unsafe {
        match event.r#type {
            // Some hosts pass on MIDI's note-on of velocity 0, which is a note-off.
            NOTE_ON => (
                event.__field0.noteOn.pitch,
                event.__field0.noteOn.velocity > 0.0,
            ),
            NOTE_OFF => (event.__field0.noteOff.pitch, false),
            _ => return None,
        }
    };
    let kind = if is_pressed {
        KeyEvent::Press
    } else {
        KeyEvent::Release
    };
    key.try_into().ok().map(kind)
}

fn encode(midi: Midi) -> Event {
    let mut event = blank();
    match midi {
        Midi::NoteOn { key, velocity } => {
            event.r#type = NOTE_ON;
            event.__field0.noteOn = NoteOnEvent {
                channel: 0,
                pitch: key.into(),
                tuning: 0.0,
                velocity: normalize_velocity(velocity),
                length: 0,
                noteId: NO_NOTE_ID,
            };
        }
        Midi::NoteOff { key } => {
            event.r#type = NOTE_OFF;
            event.__field0.noteOff = NoteOffEvent {
                channel: 0,
                pitch: key.into(),
                velocity: RELEASE_VELOCITY,
                noteId: NO_NOTE_ID,
                tuning: 0.0,
            };
        }
        // VST3 has no bend of its own to send.
        Midi::Bend { .. } => {
            let [_, low_bits, high_bits] = midi.bytes();
            event.r#type = kLegacyMIDICCOutEvent as u16;
            event.__field0.midiCCOut = LegacyMIDICCOutEvent {
                controlNumber: kPitchBend as u8,
                channel: 0,
                value: low_bits as _,
                value2: high_bits as _,
            };
        }
    }
    event
}
