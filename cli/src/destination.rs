//! The output file of a job, which not even Ctrl-C leaves half written.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Once};

use fanwarp_file_io::{Existing, Output};
use signal_hook::consts::signal;

use crate::failure::{Failure, blame};

/// The number of the signal that asked the program to stop, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

pub(crate) struct Destination(Output);

impl Destination {
    pub(crate) fn create(path: &Path, existing: Existing) -> Result<Self, Failure> {
        // A pipe leaves nothing to tidy, and a write to it may wait for ever.
        if !path.exists() || path.is_file() {
            static DEFERRED: Once = Once::new();
            let mut outcome = Ok(());
            DEFERRED.call_once(|| outcome = defer_signals());
            outcome.map_err(blame(path))?;
        }
        Ok(Self(Output::create(path, existing)?))
    }

    pub(crate) fn file(&self) -> &File {
        self.0.file()
    }

    pub(crate) fn commit(self) -> Result<(), Failure> {
        check_signals()?;
        Ok(self.0.commit()?)
    }
}

/// Fails if the program has been told to stop, so that the unfinished file is dropped.
pub(crate) fn check_signals() -> Result<(), Failure> {
    match SIGNAL.load(Ordering::Relaxed) {
        0 => Ok(()),
        signal => Err(Failure::Interrupted(signal as i32)),
    }
}

fn defer_signals() -> io::Result<()> {
    let defer = |signal| signal_hook::flag::register_usize(signal, SIGNAL.clone(), signal as usize);
    defer(signal::SIGINT)?;
    defer(signal::SIGTERM)?;
    #[cfg(unix)]
    {
        // `nohup` takes the terminal away, and its job must go on ignoring a hang-up.
        if io::IsTerminal::is_terminal(&io::stderr()) {
            defer(signal::SIGHUP)?;
        }
        // Once caught, the limit on file size shows as an ordinary failed write.
        signal_hook::flag::register(signal::SIGXFSZ, Arc::default())?;
    }
    Ok(())
}
