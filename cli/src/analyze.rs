//! `fanwarp analyze`.

use std::path::PathBuf;

use fanwarp_tracks::TrackWriter;

use crate::batch;
use crate::call::{Call, Target};
use crate::failure::{Failure, blame};
use crate::idle::Purpose;
use crate::input::WHOLE;
use crate::job::Job;
use crate::stream::{Event, Stream};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "TRACK.csv")]
    output: Option<PathBuf>,
    #[command(flatten)]
    call: Call,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let target = Target::Option(args.output.as_deref(), "csv");
    batch::run(&args.call, target, Purpose::Track, analyze)
}

fn analyze(job: &Job) -> Result<(), Failure> {
    let stream = Stream::open(job)?;
    job.write(|out, name| {
        let mut track = TrackWriter::new(out).map_err(blame(name))?;
        stream.track(WHOLE, |event| match event {
            Event::Frame(frame) => track.write(frame).map_err(blame(name)),
            Event::Audio(_) | Event::Note(_) => Ok(()),
        })?;
        track.finish().map_err(blame(name))
    })
}
