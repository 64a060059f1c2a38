//! `fanwarp notes`.

use std::path::PathBuf;

use clap::ValueEnum;
use fanwarp_dsp::settings::MidiOut;
use fanwarp_dsp::{Midi, Setting};
use fanwarp_tracks::notes::{notes_of_midi, write_csv, write_midi};
use fanwarp_tracks::{edits, midi};

use crate::batch;
use crate::call::{Call, Target};
use crate::failure::{Failure, blame};
use crate::formats::has_extension;
use crate::idle::Purpose;
use crate::input::WHOLE;
use crate::job::Job;
use crate::stream::Stream;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "NOTES.csv|NOTES.mid")]
    output: Option<PathBuf>,
    /// The kind of output [default: mid for a name that ends in .mid or .midi, otherwise csv]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Give what the plugin would have sent under midi_out, with the latency removed
    #[arg(long)]
    as_sent: bool,
    /// Add the columns that `process --edits` reads, with shift_cents filled in from correction
    #[arg(long, conflicts_with = "as_sent")]
    edits: bool,
    #[command(flatten)]
    call: Call,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Csv,
    #[value(alias = "midi")]
    Mid,
}

impl Args {
    fn format(&self) -> Result<Format, Failure> {
        let output = self.output.as_deref();
        let ends_in = |extension| output.is_some_and(|path| has_extension(path, extension));
        let named = (ends_in("csv").then_some(Format::Csv))
            .or((ends_in("mid") || ends_in("midi")).then_some(Format::Mid));
        match (self.format, named, output) {
            (Some(asked), Some(named), Some(path)) if asked != named => Err(Failure::WrongCall(
                format!("{}: its ending is not that of --format", path.display()),
            )),
            _ => Ok(self.format.or(named).unwrap_or(Format::Csv)),
        }
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let format = args.format()?;
    let extension = match format {
        Format::Csv => "csv",
        Format::Mid => "mid",
    };
    let target = Target::Option(args.output.as_deref(), extension);
    if args.edits {
        return match format {
            Format::Csv => batch::run(&args.call, target, Purpose::Edits, list_edits),
            Format::Mid => Err(Failure::WrongCall(
                "--edits writes CSV, not a MIDI file".into(),
            )),
        };
    }
    let purpose = if args.as_sent {
        Purpose::SentMidi
    } else {
        Purpose::Notes
    };
    batch::run(&args.call, target, purpose, |job| {
        list(job, format, args.as_sent)
    })
}

fn list(job: &Job, format: Format, as_sent: bool) -> Result<(), Failure> {
    let (stream, tuning_hz) = (Stream::open(job)?, job.settings.get(Setting::Tuning));
    job.write(|out, name| {
        match (as_sent, format) {
            (false, Format::Csv) => write_csv(out, &stream.notes()?, tuning_hz),
            (false, Format::Mid) => write_midi(out, &stream.notes()?, tuning_hz),
            (true, Format::Csv) => {
                let notes = notes_of_midi(sent(stream, job)?, tuning_hz);
                write_csv(out, &notes, tuning_hz)
            }
            (true, Format::Mid) => midi::write(out, sent(stream, job)?),
        }
        .map_err(blame(name))
    })
}

fn list_edits(job: &Job) -> Result<(), Failure> {
    let stream = Stream::open(job)?;
    job.write(|out, name| {
        let notes = stream.notes()?.into_iter();
        let rows = notes.map(|note| (note, edits::corrected(&note, &job.settings)));
        edits::write_csv(out, rows, job.settings.get(Setting::Tuning)).map_err(blame(name))
    })
}

/// Each message, at the time that a host which makes up for the latency gives it.
fn sent(stream: Stream, job: &Job) -> Result<Vec<(f64, Midi)>, Failure> {
    let mut silence = stream.silence(stream.engine.note_delay_samples());
    let Stream { input, mut engine } = stream;
    if job.settings.midi_out() == MidiOut::Off {
        engine.set_settings(&job.settings.with_midi_out(MidiOut::Notes));
    }
    let rate_hz = f64::from(input.spec().sample_rate_hz);
    let (mut events, mut block_start) = (Vec::new(), -(engine.latency_samples() as f64));
    let mut play = |planes: &mut [Vec<f32>]| {
        let mut block: Vec<_> = planes.iter_mut().map(Vec::as_mut_slice).collect();
        engine.process_midi(&mut block, None, |sample, midi| {
            events.push((((block_start + sample as f64) / rate_hz).max(0.0), midi));
        });
        block_start += block[0].len() as f64;
        Ok(())
    };
    input.read(WHOLE, &mut play)?;
    play(&mut silence)?;
    Ok(events)
}
