//! The song's position and tempo, as a CLAP host gives them.
//!
//! The wrapper splits a block at each parameter change and transport event, and adds each part's
//! offset in the block to the position. It forgets to if there is no tempo, and it does so even to an
//! event in mid-block, which has its own time already. [`Rebased`] hands it events that make up for both.
#![expect(unsafe_code, reason = "CLAP is a C interface")]

use std::cell::Cell;
use std::{mem, ptr};

use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT, CLAP_TRANSPORT_HAS_TEMPO, clap_event_header,
    clap_event_transport, clap_input_events,
};
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};
use fanwarp_editor::feed::Transport;

pub(super) fn of(transport: &nice_plug::prelude::Transport) -> Transport {
    let time_signature = (transport.time_sig_numerator).zip(transport.time_sig_denominator);
    Transport::new(
        transport.playing,
        transport.pos_seconds(),
        transport.tempo,
        transport.pos_beats,
        time_signature.map(<[i32; 2]>::from),
    )
}

/// `event` with the position that it implies for the block's start, which is `offset_s` before it.
/// A missing tempo becomes a tempo of zero.
pub(super) fn rebased(mut event: clap_event_transport, offset_s: f64) -> clap_event_transport {
    if event.flags & CLAP_TRANSPORT_HAS_TEMPO == 0 {
        (event.flags, event.tempo) = (event.flags | CLAP_TRANSPORT_HAS_TEMPO, 0.0);
    }
    let less = |fixed: i64, amount: f64, factor: i64| {
        fixed.saturating_sub((amount * factor as f64) as i64)
    };
    event.song_pos_seconds = less(event.song_pos_seconds, offset_s, CLAP_SECTIME_FACTOR);
    event.song_pos_beats = less(
        event.song_pos_beats,
        offset_s * event.tempo / 60.0,
        CLAP_BEATTIME_FACTOR,
    );
    event
}

/// The host's list of incoming events, with each transport event [`rebased`].
#[repr(C)]
pub(super) struct Rebased<'a> {
    /// First, so that a pointer to it is one to the whole.
    list: clap_input_events,
    host: &'a clap_input_events,
    sample_rate_hz: f64,
    /// The wrapper holds on to one event while it looks at the next, so the last two are kept.
    copies: [Cell<clap_event_transport>; 2],
    /// The index in the list of each copy.
    indices: Cell<[Option<u32>; 2]>,
}

impl<'a> Rebased<'a> {
    pub(super) fn new(host: &'a clap_input_events, sample_rate_hz: u32) -> Self {
        Self {
            list: clap_input_events {
                ctx: ptr::null_mut(),
                size: Some(size),
                get: Some(get),
            },
            host,
            sample_rate_hz: sample_rate_hz.into(),
            // SAFETY: an event holds only numbers, for which zero is valid.
            copies: unsafe { mem::zeroed() },
            indices: Cell::default(),
        }
    }

    pub(super) fn as_list(&self) -> *const clap_input_events {
        ptr::from_ref(self).cast()
    }

    fn copy_of(&self, index: u32, event: clap_event_transport) -> *const clap_event_header {
        let mut indices = self.indices.get();
        let known = indices.iter().position(|&kept| kept == Some(index));
        let slot = known.unwrap_or(usize::from(indices[1] < indices[0]));
        indices[slot] = Some(index);
        self.indices.set(indices);
        self.copies[slot].set(rebased(
            event,
            f64::from(event.header.time) / self.sample_rate_hz,
        ));
        self.copies[slot].as_ptr().cast()
    }
}

unsafe extern "C" fn size(list: *const clap_input_events) -> u32 {
    // SAFETY: only the wrapper calls this, with the list from `as_list`, during the block.
    unsafe {
        let host = (*list.cast::<Rebased>()).host;
        host.size.map_or(0, |size| size(host))
    }
}

unsafe extern "C" fn get(list: *const clap_input_events, index: u32) -> *const clap_event_header {
    // SAFETY: as in `size`. The header tells the type of its event.
    unsafe {
        let this = &*list.cast::<Rebased>();
        let event = this
            .host
            .get
            .map_or(ptr::null(), |get| get(this.host, index));
        match event.as_ref().map(|header| (header.space_id, header.type_)) {
            Some((CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT)) => {
                this.copy_of(index, *event.cast())
            }
            _ => event,
        }
    }
}
