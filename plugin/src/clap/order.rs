//! Keeps a block's outgoing events in the order of their times, as CLAP requires.
//!
//! The wrapper sends the editor's gestures after the block's notes, but dates them at its start.
#![expect(unsafe_code, reason = "CLAP is a C interface")]

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ptr;

use clap_sys::events::{clap_event_header, clap_event_param_value, clap_output_events};

/// Room for the largest event that can come late.
type Room = MaybeUninit<clap_event_param_value>;

/// A list that passes events on to the host's, each dated no earlier than the one before.
#[repr(C)]
pub(super) struct InOrder<'a> {
    /// First, so that a pointer to it is one to the whole.
    list: clap_output_events,
    host: &'a clap_output_events,
    latest: Cell<u32>,
}

impl<'a> InOrder<'a> {
    pub(super) fn new(host: &'a clap_output_events) -> Self {
        Self {
            list: clap_output_events {
                ctx: ptr::null_mut(),
                try_push: Some(try_push),
            },
            host,
            latest: Cell::new(0),
        }
    }

    pub(super) fn as_list(&self) -> *const clap_output_events {
        ptr::from_ref(self).cast()
    }
}

unsafe extern "C" fn try_push(
    list: *const clap_output_events,
    mut event: *const clap_event_header,
) -> bool {
    // SAFETY: only the wrapper calls this, with the list from `as_list` and a whole event.
    let (this, header) = unsafe { (&*list.cast::<InOrder>(), *event) };
    let (mut copy, bytes) = (Room::uninit(), header.size as usize);
    if header.time >= this.latest.get() {
        this.latest.set(header.time);
    } else if bytes <= size_of::<Room>() {
        let late = copy.as_mut_ptr().cast::<clap_event_header>();
        // SAFETY: the event is `bytes` long, which `copy` has room for, and starts with its header.
        unsafe {
            ptr::copy_nonoverlapping(event.cast::<u8>(), late.cast(), bytes);
            (*late).time = this.latest.get();
        }
        event = late;
    }
    // SAFETY: the host's list is valid for the block, and the event until this returns.
    (this.host.try_push).is_some_and(|push| unsafe { push(this.host, event) })
}

#[cfg(test)]
mod tests {
    use clap_sys::events::CLAP_EVENT_PARAM_VALUE;

    use super::*;

    type Received = Vec<(u32, f64)>;

    unsafe extern "C" fn receive(
        list: *const clap_output_events,
        event: *const clap_event_header,
    ) -> bool {
        // SAFETY: the test passes these types.
        unsafe {
            let event = &*event.cast::<clap_event_param_value>();
            (*(*list).ctx.cast::<Received>()).push((event.header.time, event.value));
        }
        true
    }

    #[test]
    fn a_late_event_takes_the_time_of_the_one_before_and_keeps_its_value() {
        let mut received = Received::new();
        let host = clap_output_events {
            ctx: ptr::from_mut(&mut received).cast(),
            try_push: Some(receive),
        };
        let in_order = InOrder::new(&host);
        for (time, value) in [(3, 0.1), (100, 0.2), (0, 0.3), (120, 0.4)] {
            // SAFETY: zeros make a valid event, and the list is `in_order`'s.
            unsafe {
                let mut event: clap_event_param_value = std::mem::zeroed();
                event.header.size = size_of_val(&event) as u32;
                (event.header.type_, event.header.time) = (CLAP_EVENT_PARAM_VALUE, time);
                event.value = value;
                assert!(try_push(in_order.as_list(), ptr::from_ref(&event).cast()));
            }
        }
        assert_eq!(received, [(3, 0.1), (100, 0.2), (100, 0.3), (120, 0.4)]);
    }
}
