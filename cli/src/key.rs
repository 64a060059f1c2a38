//! `fanwarp key`.

use std::path::PathBuf;

use fanwarp_tracks::key;

use crate::batch;
use crate::call::{Call, Target};
use crate::failure::{Failure, blame, warn};
use crate::idle::Purpose;
use crate::job::Job;
use crate::stream::Stream;

/// Three neighbouring keys may hold the same tune, each as major or as its relative minor.
const ROWS: usize = 6;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "KEYS.csv")]
    output: Option<PathBuf>,
    #[command(flatten)]
    call: Call,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let target = Target::Option(args.output.as_deref(), "csv");
    batch::run(&args.call, target, Purpose::Key, list)
}

fn list(job: &Job) -> Result<(), Failure> {
    let stream = Stream::open(job)?;
    job.write(|out, name| {
        let mut candidates = key::find(&stream.notes()?.0);
        candidates.truncate(ROWS);
        if candidates.is_empty() {
            warn(format_args!(
                "{}: has no notes, and so no key",
                job.input_name().display()
            ));
        }
        key::write_csv(out, &candidates).map_err(blame(name))
    })
}
