//! The code that runs in a device's callback, and its lock-free controls.

mod capture;
mod chain;
mod clock;
mod cue;
mod fade;
mod microphone;
mod player;
mod recording;
mod silence;
mod take_queue;
mod target;
mod tone;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(super) use capture::{Capture, Input};
pub(super) use chain::Chain;
pub(super) use clock::clock_s;
pub(super) use cue::Cue;
pub(super) use microphone::Microphone;
pub(super) use recording::Recording;
pub(super) use take_queue::{Interruption, TakeReceiver};
pub(super) use target::{CuedTarget, TargetSound};

/// Locks `mutex` even if a device's thread has panicked while holding it.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
