//! Ends the program on Ctrl-C, SIGTERM or a hang-up, and removes its unfinished files first.
//!
//! A thread of its own does this, since a job may be blocked on a pipe for ever.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{fs, process, thread};

use signal_hook::consts::signal;

use crate::progress;

/// Polling works on Windows too, where a signal cannot wake a thread.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// The number of the signal that asked the program to stop, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
/// Files, and folders that go if they are empty, in the order of their creation.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub(crate) fn watch() -> io::Result<()> {
    let catch = |signal| signal_hook::flag::register_usize(signal, SIGNAL.clone(), signal as usize);
    catch(signal::SIGINT)?;
    catch(signal::SIGTERM)?;
    #[cfg(unix)]
    {
        // A job under `nohup` must go on ignoring a hang-up.
        if !is_ignored(signal::SIGHUP) {
            catch(signal::SIGHUP)?;
        }
        // Once caught, the limit on file size shows as an ordinary failed write.
        signal_hook::flag::register(signal::SIGXFSZ, Arc::default())?;
    }
    thread::Builder::new().spawn(|| {
        loop {
            thread::sleep(POLL_INTERVAL);
            exit_if_signalled();
        }
    })?;
    Ok(())
}

/// The list of what a signal removes. A path may stay on it after it has been renamed or removed.
pub(crate) struct Cleanup(MutexGuard<'static, Vec<PathBuf>>);

impl Cleanup {
    /// Holds signals off until it is dropped, so that none falls between creating a file and adding it.
    pub(crate) fn lock() -> Self {
        Self(UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub(crate) fn add(mut self, path: &Path) {
        self.0.push(path.to_owned());
    }
}

pub(crate) fn exit_if_signalled() {
    let signal = SIGNAL.load(Ordering::Relaxed);
    if signal == 0 {
        return;
    }
    // The lock is never released, so no job can start another file.
    let unfinished = Cleanup::lock();
    for path in unfinished.0.iter().rev() {
        fs::remove_file(path).or_else(|_| fs::remove_dir(path)).ok();
    }
    if io::stderr().is_terminal() {
        progress::clear();
    }
    // Dying of the signal stops a shell's loop too.
    signal_hook::low_level::emulate_default_handler(signal as i32).ok();
    process::exit(1);
}

#[cfg(unix)]
#[expect(unsafe_code, reason = "only `sigaction` tells how a signal is handled")]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: All zeros is a valid `sigaction`. With no new action, the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
