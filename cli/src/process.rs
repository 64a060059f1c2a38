//! `fanwarp process`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, Once};

use clap::{ValueEnum, ValueHint};
use fanwarp_audio_files::{Bounce, SampleFormat};
use fanwarp_dsp::NoteEdits;
use fanwarp_tracks::midi::TimedAction;

use crate::batch;
use crate::call::{Call, Target};
use crate::channels;
use crate::destination::Destination;
use crate::edits::{self, Applied};
use crate::failure::{Failure, blame, warn};
use crate::idle::Purpose;
use crate::input::{Input, WHOLE};
use crate::job::Job;
use crate::keys::{self, Player};

#[derive(clap::Args)]
#[command(override_usage = "fanwarp process [OPTIONS] <IN> <OUT.wav>
       fanwarp process [OPTIONS] <IN>... --out-dir <DIR>")]
pub(crate) struct Args {
    #[command(flatten)]
    call: Call,
    /// Sample format of the output [default: the input's; f32 for lossy input]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Make a stereo result from a mono file, so that voices can be panned
    #[arg(long)]
    stereo: bool,
    /// The keys that MIDI voices sing, and that scale=midi corrects to
    #[arg(long, value_name = "KEYS.mid", value_hint = ValueHint::FilePath)]
    midi: Option<PathBuf>,
    /// Change single notes, as a file from `fanwarp notes --edits` says
    #[arg(long, value_name = "EDITS.csv", value_hint = ValueHint::FilePath)]
    edits: Option<PathBuf>,
    /// Give the engine at most N samples at a time; the result is the same
    #[arg(long, value_name = "N")]
    block: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    S16,
    S24,
    S32,
    F32,
}

impl From<Format> for SampleFormat {
    fn from(format: Format) -> Self {
        match format {
            Format::S16 => Self::S16,
            Format::S24 => Self::S24,
            Format::S32 => Self::S32,
            Format::F32 => Self::F32,
        }
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let target = Target::LastPath("wav");
    let actions = args.midi.as_deref().map(keys::read).transpose()?;
    let edits = args.edits.as_deref().map(edits::read).transpose()?;
    let first_job = Once::new();
    batch::run(&args.call, target, Purpose::Sound, |job| {
        first_job.call_once(|| {
            keys::warn_if_idle(actions.is_some(), &job.settings);
            if edits.is_some() {
                edits::warn_if_idle(&job.settings);
            }
        });
        process(
            job,
            args,
            actions.as_deref().unwrap_or_default(),
            edits.as_ref(),
        )
    })
}

fn process(
    job: &Job,
    args: &Args,
    actions: &[TimedAction],
    edits: Option<&Arc<NoteEdits>>,
) -> Result<(), Failure> {
    let input = Input::open(job)?;
    let (engine, mut spec) = channels::engine_and_output(job, input.spec(), args.stereo)?;
    spec.format = args.format.map_or(spec.format, Into::into);
    let rate_hz = spec.sample_rate_hz;
    let mut player = Player::new(actions, rate_hz);

    let failed = blame(&job.output);
    let destination = Destination::create(&job.output, job.existing)?;
    let mut bounce = Bounce::new(engine, destination.file(), spec).map_err(failed)?;
    bounce.limit_blocks(args.block.unwrap_or(NonZeroUsize::MAX));
    let applied = edits.map(|edits| Applied::to(&mut bounce, edits));
    let len = input.read(WHOLE, |planes| {
        player.write(&mut bounce, planes).map_err(failed)
    })?;
    let clipped = bounce.finish().map_err(failed)?;
    destination.commit()?;

    if let Some(applied) = applied {
        applied.finish(job.input_name(), len as f64 / f64::from(rate_hz));
    }
    if clipped > 0 {
        let (output, plural) = (job.output.display(), if clipped == 1 { "" } else { "s" });
        warn(format_args!(
            "{output}: {clipped} sample{plural} clipped; lower output_gain, or use --format f32"
        ));
    }
    Ok(())
}
