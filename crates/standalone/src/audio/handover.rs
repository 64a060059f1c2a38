//! Passing a value to the audio thread, which neither waits for it nor frees the one before.

use std::mem;
use std::sync::Mutex;

use super::lock;

pub(super) struct Handover<T>(Mutex<Slot<T>>);

#[derive(Default)]
struct Slot<T> {
    value: T,
    is_new: bool,
}

impl<T: Default> Default for Handover<T> {
    fn default() -> Self {
        let slot = Mutex::default();
        // On macOS, a mutex allocates when it is first used.
        drop(lock(&slot));
        Self(slot)
    }
}

impl<T> Handover<T> {
    /// Frees whatever the audio thread last gave back.
    pub(super) fn give(&self, value: T) {
        *lock(&self.0) = Slot {
            value,
            is_new: true,
        };
    }

    /// Exchanges `held` for a new value, if there is one. One that is just being given is left for
    /// the next block.
    pub(super) fn receive(&self, held: &mut T) {
        if let Ok(mut slot) = self.0.try_lock()
            && mem::take(&mut slot.is_new)
        {
            mem::swap(&mut slot.value, held);
        }
    }
}
