//! `fanwarp notes`.

use std::path::PathBuf;

use clap::ValueEnum;
use fanwarp_dsp::settings::MidiOut;
use fanwarp_dsp::{Midi, Setting};
use fanwarp_tracks::notes::{notes_of_midi, write_csv, write_midi};
use fanwarp_tracks::{edits, midi, praat};

use crate::batch;
use crate::call::{Call, Target};
use crate::failure::{Failure, blame, warn};
use crate::formats::OutputFormat;
use crate::idle::Purpose;
use crate::input::WHOLE;
use crate::job::Job;
use crate::stream::Stream;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "NOTES.csv|NOTES.mid|NOTES.TextGrid")]
    output: Option<PathBuf>,
    /// The kind of output [default: as the output's name ends, otherwise csv]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// The MIDI file's tempo, so that it lines up in a project at that tempo [default: 120]
    #[arg(long, value_name = "BPM", value_parser = parse_bpm, allow_negative_numbers = true)]
    tempo: Option<f64>,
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
#[value(rename_all = "lower")]
enum Format {
    Csv,
    #[value(alias = "midi")]
    Mid,
    TextGrid,
}

impl OutputFormat for Format {
    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Csv => &["csv"],
            Self::Mid => &["mid", "midi"],
            Self::TextGrid => &["TextGrid"],
        }
    }
}

/// Takes `93.5` and `93,5 bpm`, over the range that sequencers offer.
fn parse_bpm(text: &str) -> Result<f64, &'static str> {
    let text = text.to_lowercase().replace("bpm", "").replace(',', ".");
    (text.trim().parse().ok())
        .filter(|bpm| (5.0..=1000.0).contains(bpm))
        .ok_or("expected 5 to 1000 beats a minute")
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let format = Format::choose(args.format, args.output.as_deref())?;
    if args.edits && format != Format::Csv {
        let message = "--edits writes CSV, not a MIDI file or a TextGrid";
        return Err(Failure::WrongCall(message.into()));
    }
    if args.tempo.is_some() && format != Format::Mid {
        warn("--tempo has no effect but on a MIDI file");
    }
    let target = Target::Option(args.output.as_deref(), format.extensions()[0]);
    if args.edits {
        return batch::run(&args.call, target, Purpose::Edits, list_edits);
    }
    let purpose = if args.as_sent {
        Purpose::SentMidi
    } else {
        Purpose::Notes
    };
    batch::run(&args.call, target, purpose, |job| list(job, format, args))
}

fn list(job: &Job, format: Format, args: &Args) -> Result<(), Failure> {
    let (stream, tuning_hz) = (Stream::open(job)?, job.settings.get(Setting::Tuning));
    let bpm = args.tempo.unwrap_or(midi::USUAL_BPM);
    job.write(|out, name| {
        let (notes, end_s) = if args.as_sent {
            let (events, end_s) = sent(stream, job)?;
            // Only a MIDI file can hold the bends.
            if format == Format::Mid {
                return midi::write(out, events, bpm).map_err(blame(name));
            }
            (notes_of_midi(events, tuning_hz), end_s)
        } else {
            stream.notes()?
        };
        match format {
            Format::Csv => write_csv(out, &notes, tuning_hz),
            Format::Mid => write_midi(out, &notes, tuning_hz, bpm),
            Format::TextGrid => praat::write_text_grid(out, &notes, tuning_hz, end_s),
        }
        .map_err(blame(name))
    })
}

fn list_edits(job: &Job) -> Result<(), Failure> {
    let stream = Stream::open(job)?;
    job.write(|out, name| {
        let notes = stream.notes()?.0.into_iter();
        let rows = notes.map(|note| (note, edits::corrected(&note, &job.settings)));
        edits::write_csv(out, rows, job.settings.get(Setting::Tuning)).map_err(blame(name))
    })
}

/// Each message, at the time that a host which makes up for the latency gives it, and the input's
/// length in seconds.
fn sent(stream: Stream, job: &Job) -> Result<(Vec<(f64, Midi)>, f64), Failure> {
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
    let len = input.read(WHOLE, &mut play)?;
    play(&mut silence)?;
    Ok((events, len as f64 / rate_hz))
}
