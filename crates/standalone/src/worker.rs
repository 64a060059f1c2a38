//! A thread that must finish its work before the process ends.

use std::cell::Cell;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};

pub(super) struct Worker(Cell<Option<(Sender<()>, JoinHandle<()>)>>);

impl Worker {
    /// `work` gets a channel that disconnects when it is time to finish.
    pub(super) fn start(work: impl FnOnce(Receiver<()>) + Send + 'static) -> Self {
        let (running, stopped) = mpsc::channel();
        Self(Cell::new(Some((running, thread::spawn(|| work(stopped))))))
    }

    /// Tells the thread to finish, and waits for it. Returns false if it panicked.
    pub(super) fn finish(&self) -> bool {
        self.0.take().is_none_or(|(running, thread)| {
            drop(running);
            thread.join().is_ok()
        })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.finish();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finishing_waits_for_what_the_thread_does_last() {
        let (report, saved) = mpsc::channel();
        let worker = Worker::start(move |stopped| {
            stopped.recv().unwrap_err();
            report.send(()).unwrap();
        });
        assert!(saved.try_recv().is_err());
        assert!(worker.finish());
        assert_eq!(saved.try_recv(), Ok(()));
    }
}
