//! Runs a command on each of its inputs, on all cores.

use std::fs;
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use fanwarp_file_io::Existing;

use crate::call::{Call, Target, is_pipe};
use crate::failure::{Failure, blame};
use crate::idle::{self, Purpose};
use crate::job::Job;
use crate::progress::Progress;
use crate::settings;
use crate::signals::{self, Cleanup};

pub(crate) fn run(
    call: &Call,
    target: Target,
    purpose: Purpose,
    work: impl Fn(&Job) -> Result<(), Failure> + Sync,
) -> Result<(), Failure> {
    let pairs = call.pairs(target)?;
    let settings = settings::resolve(call)?;
    idle::warn_of(&settings, purpose);
    signals::watch().map_err(blame(&pairs[0].1))?;
    let existing = if call.force {
        Existing::Replace
    } else {
        Existing::Keep
    };
    // A bar would be torn by rows on the same terminal.
    let prints = is_pipe(&pairs[0].1) && io::stdout().is_terminal();
    let progress = Progress::start(!prints);
    let jobs: Vec<Job> = (pairs.into_iter())
        .map(|(input, output)| Job {
            progress: progress.share_for(input),
            input,
            output,
            channel: call.channel,
            existing,
            settings,
        })
        .collect();
    match &call.out_dir {
        Some(folder) => fill(folder, jobs, work),
        None => jobs.iter().try_for_each(work),
    }
}

/// A job that fails is reported at once, and the others go on.
fn fill(
    folder: &Path,
    jobs: Vec<Job>,
    work: impl Fn(&Job) -> Result<(), Failure> + Sync,
) -> Result<(), Failure> {
    let is_new = match fs::metadata(folder) {
        Ok(found) if found.is_dir() => false,
        Ok(_) => return Err(blame(folder)(io::Error::other("is not a folder"))),
        Err(_) => true,
    };
    let cleanup = is_new.then(Cleanup::lock);
    fs::create_dir_all(folder).map_err(blame(folder))?;
    if let Some(cleanup) = cleanup {
        cleanup.add(folder);
    }

    let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let (workers, queue) = (cores.min(jobs.len()), Mutex::new(jobs.into_iter()));
    let next = || queue.lock().ok()?.next();
    let has_failed = AtomicBool::new(false);
    let worker = || {
        while let Some(job) = next() {
            if let Err(failure) = work(&job) {
                has_failed.store(true, Ordering::Relaxed);
                failure.say();
            }
        }
    };
    thread::scope(|scope| (0..workers).for_each(|_| _ = scope.spawn(worker)));

    if is_new {
        // This succeeds only if no job did.
        fs::remove_dir(folder).ok();
    }
    if has_failed.into_inner() {
        return Err(Failure::SomeJobs);
    }
    Ok(())
}
