//! Keeps a panic from reaching the host, which it would end along with the user's unsaved work.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, PoisonError};

#[cfg(panic = "abort")]
compile_error!("a plugin must be built with unwinding, or a panic in it ends the host");

/// Does `work`, and gives `None` if it panics. The caller puts aside whatever was left half done.
pub(crate) fn catch_panic<T>(work: impl FnOnce() -> T) -> Option<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).ok()
}

/// Locks `mutex` even if a contained panic has poisoned it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
