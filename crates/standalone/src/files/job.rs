//! A background job that reports progress and can be cancelled.

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};

use atomic_float::AtomicF32;

/// An error whose text is shown to the user.
pub(super) type Failure = Box<dyn Error + Send + Sync>;

pub(super) struct Job<T> {
    thread: JoinHandle<Result<T, Failure>>,
    progress: Arc<Progress>,
}

#[derive(Default)]
pub(super) struct Progress {
    done: AtomicF32,
    is_cancelled: AtomicBool,
}

impl Progress {
    /// Fails once the job has been cancelled.
    pub(super) fn report(&self, frames: u64, expected_frames: Option<u64>) -> Result<(), Failure> {
        let done = expected_frames.map_or(0.0, |all| frames as f32 / all.max(1) as f32);
        self.done.store(done.min(1.0), Relaxed);
        if self.is_cancelled() {
            return Err("It was cancelled.".into());
        }
        Ok(())
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}

impl<T: Send + 'static> Job<T> {
    pub(super) fn start(
        work: impl FnOnce(&Progress) -> Result<T, Failure> + Send + 'static,
    ) -> Self {
        let progress = Arc::<Progress>::default();
        let shared = progress.clone();
        Self {
            thread: thread::spawn(move || work(&shared)),
            progress,
        }
    }

    /// The share of the work that is done.
    pub(super) fn done(&self) -> f32 {
        self.progress.done.load(Relaxed)
    }

    pub(super) fn cancel(&self) {
        self.progress.is_cancelled.store(true, Relaxed);
    }

    pub(super) fn is_finished(&self) -> bool {
        self.thread.is_finished()
    }

    /// Blocks until the job ends.
    pub(super) fn outcome(self) -> Result<T, String> {
        match self.thread.join() {
            Ok(outcome) => outcome.map_err(|failure| failure.to_string()),
            Err(_) => Err("Fanwarp met a fault of its own.".into()),
        }
    }
}
