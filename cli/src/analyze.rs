//! `fanwarp analyze`.

use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::RangedU64ValueParser;
use fanwarp_tracks::praat::PitchTier;
use fanwarp_tracks::{MAX_HARMONICS, TrackWriter};

use crate::batch;
use crate::call::{Call, Target};
use crate::failure::{Failure, blame, warn};
use crate::formats::OutputFormat;
use crate::idle::Purpose;
use crate::input::WHOLE;
use crate::job::Job;
use crate::stream::{Event, Stream};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "TRACK.csv|TRACK.PitchTier")]
    output: Option<PathBuf>,
    /// The kind of output [default: as the output's name ends, otherwise csv]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Add the levels of the first N harmonics, up to 16, and of the whole sound
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::from(1..=MAX_HARMONICS as u64))]
    harmonics: Option<usize>,
    #[command(flatten)]
    call: Call,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
#[value(rename_all = "lower")]
enum Format {
    Csv,
    PitchTier,
}

impl OutputFormat for Format {
    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Csv => &["csv"],
            Self::PitchTier => &["PitchTier"],
        }
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let format = Format::choose(args.format, args.output.as_deref())?;
    if args.harmonics.is_some() && format != Format::Csv {
        warn("--harmonics has no effect on a PitchTier, which holds only the pitch");
    }
    let target = Target::Option(args.output.as_deref(), format.extensions()[0]);
    batch::run(&args.call, target, Purpose::Track, |job| match format {
        Format::Csv => write_csv(job, args.harmonics.unwrap_or(0)),
        Format::PitchTier => write_pitch_tier(job),
    })
}

fn write_csv(job: &Job, harmonics: usize) -> Result<(), Failure> {
    let stream = Stream::open(job)?;
    job.write(|out, name| {
        let mut track = TrackWriter::new(out, harmonics).map_err(blame(name))?;
        stream.track(WHOLE, |event| match event {
            Event::Frame(frame) => track.write(frame).map_err(blame(name)),
            Event::Audio(_) | Event::Note(_) => Ok(()),
        })?;
        track.finish().map_err(blame(name))
    })
}

fn write_pitch_tier(job: &Job) -> Result<(), Failure> {
    let stream = Stream::open(job)?;
    job.write(|out, name| {
        let mut tier = PitchTier::default();
        let end_s = stream.track(WHOLE, |event| {
            if let Event::Frame(frame) = event {
                tier.add(frame.time_s, frame.f0_hz);
            }
            Ok(())
        })?;
        tier.write(out, end_s).map_err(blame(name))
    })
}
