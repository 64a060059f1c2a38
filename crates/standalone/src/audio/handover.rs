//! Passes a value to the audio thread, which neither blocks nor frees the old value.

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
    /// Offers `value` to the audio thread, and frees the old value that it left in the slot.
    pub(super) fn give(&self, value: T) {
        *lock(&self.0) = Slot {
            value,
            is_new: true,
        };
    }

    /// Swaps `held` for the new value, if there is one. If the slot is locked, the swap waits for
    /// the next block.
    pub(super) fn receive(&self, held: &mut T) {
        if let Ok(mut slot) = self.0.try_lock()
            && mem::take(&mut slot.is_new)
        {
            mem::swap(&mut slot.value, held);
        }
    }
}
