//! The host's lists of note events.

use std::cell::RefCell;
use std::mem;

use fanwarp_dsp::Midi;
use vst3::Class;
use vst3::Steinberg::Vst::Event_::EventTypes_::{
    kLegacyMIDICCOutEvent, kNoteOffEvent, kNoteOnEvent,
};
use vst3::Steinberg::Vst::{self, ControllerNumbers_, IEventList, IEventListTrait};
use vst3::Steinberg::{kResultFalse, kResultOk, tresult};

use crate::host::{Event, Input, Sent};

const NOTE_ON: u16 = kNoteOnEvent as u16;
const NOTE_OFF: u16 = kNoteOffEvent as u16;
const CONTROLLER: u16 = kLegacyMIDICCOutEvent as u16;

/// It has room for as many events as the vector's capacity.
pub(super) struct Events(RefCell<Vec<Vst::Event>>);

impl Events {
    pub(super) fn with_room(room: usize) -> Self {
        Self(RefCell::new(Vec::with_capacity(room)))
    }

    pub(super) fn keys(events: &[Event]) -> Self {
        Self(RefCell::new(events.iter().filter_map(key).collect()))
    }

    pub(super) fn sent(&self) -> Vec<Sent> {
        let timed = |event: &Vst::Event| (event.sampleOffset.try_into().unwrap(), midi(event));
        self.0.borrow().iter().map(timed).collect()
    }
}

fn key(&Event { time, input }: &Event) -> Option<Vst::Event> {
    let mut event: Vst::Event = unsafe { mem::zeroed() };
    event.sampleOffset = time as i32;
    match input {
        Input::Press(key) | Input::ReleaseInMidi(key) => {
            event.r#type = NOTE_ON;
            event.__field0.noteOn.pitch = key.into();
            event.__field0.noteOn.velocity = f32::from(matches!(input, Input::Press(_)));
        }
        Input::Release(key) => {
            event.r#type = NOTE_OFF;
            event.__field0.noteOff.pitch = key.into();
        }
        Input::Value(..) | Input::Corner(..) | Input::Controller(..) | Input::Locate(_) => {
            return None;
        }
    }
    Some(event)
}

fn midi(event: &Vst::Event) -> Midi {
    unsafe {
        match event.r#type {
            NOTE_ON => Midi::NoteOn {
                key: event.__field0.noteOn.pitch as u8,
                velocity: (event.__field0.noteOn.velocity * 127.0).round() as u8,
            },
            NOTE_OFF => Midi::NoteOff {
                key: event.__field0.noteOff.pitch as u8,
            },
            CONTROLLER => {
                let bend = event.__field0.midiCCOut;
                assert_eq!(bend.controlNumber, ControllerNumbers_::kPitchBend as u8);
                let value = (bend.value2 as u16) << 7 | bend.value as u16;
                Midi::Bend { value }
            }
            other => panic!("an event of type {other}"),
        }
    }
}

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> i32 {
        self.0.borrow().len() as i32
    }

    unsafe fn getEvent(&self, index: i32, event: *mut Vst::Event) -> tresult {
        unsafe { *event = self.0.borrow()[index as usize] };
        kResultOk
    }

    unsafe fn addEvent(&self, event: *mut Vst::Event) -> tresult {
        let mut events = self.0.borrow_mut();
        if events.len() == events.capacity() {
            return kResultFalse;
        }
        events.push(unsafe { *event });
        kResultOk
    }
}
