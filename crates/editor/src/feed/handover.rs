//! Passes a value to the audio thread, which neither blocks nor frees the old value.

use std::mem;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A slot for the newest value. The audio thread leaves its old value there, for the giver to free.
pub struct Handover<T>(Mutex<Slot<T>>);

#[derive(Default)]
struct Slot<T> {
    value: T,
    is_new: bool,
}

impl<T: Default> Default for Handover<T> {
    fn default() -> Self {
        let handover = Self(Mutex::default());
        // On macOS, a mutex allocates when it is first used.
        drop(handover.lock());
        handover
    }
}

impl<T> Handover<T> {
    /// Offers `value` to the audio thread, and frees the old value that it left in the slot.
    pub fn give(&self, value: T) {
        let is_new = true;
        // Freed after the lock is released, so that the audio thread seldom finds it locked.
        let _old = mem::replace(&mut *self.lock(), Slot { value, is_new });
    }

    /// Calls `swap` with the new value, if there is one, to exchange it for the old one. If the
    /// slot is locked, that waits for the next block.
    pub fn receive(&self, swap: impl FnOnce(&mut T)) {
        if let Ok(mut slot) = self.0.try_lock()
            && mem::take(&mut slot.is_new)
        {
            swap(&mut slot.value);
        }
    }

    fn lock(&self) -> MutexGuard<'_, Slot<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
