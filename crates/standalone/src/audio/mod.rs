//! The code that runs in a device's callback, and its lock-free controls.

mod chain;
mod cue;
mod microphone;
mod player;
mod recording;
mod silence;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(super) use chain::Chain;
pub(super) use cue::Cue;
pub(super) use microphone::{Capture, Microphone, connect};
pub(super) use recording::Recording;
pub(super) use silence::SilenceAlarm;

/// Locks `mutex` even if a device's thread has panicked while holding it.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
