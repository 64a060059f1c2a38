//! The grammar of the command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{Args, Parser, ValueEnum};
use fanwarp_audio_files::SampleFormat;

use crate::failure::Failure;

/// Follows a voice's pitch, and shows or changes each of its harmonics.
#[derive(Parser)]
#[command(name = "fanwarp", version, after_help = EXAMPLES)]
pub(crate) enum Command {
    /// Write the pitch track as CSV
    Analyze {
        #[command(flatten)]
        job: Job,
        /// Write to this file, not to standard output
        #[arg(short, long, value_name = "TRACK.csv")]
        output: Option<PathBuf>,
    },
    /// Render the plugin's sound into a WAV file
    Process {
        #[command(flatten)]
        job: Job,
        /// The file to write
        #[arg(value_name = "OUT.wav")]
        output: PathBuf,
        /// Sample format of the output [default: the input's; f32 for lossy input]
        #[arg(long, ignore_case = true)]
        format: Option<Format>,
        /// Give the engine at most N samples at a time; the result is the same
        #[arg(long, value_name = "N")]
        block: Option<NonZeroUsize>,
    },
    /// Draw spectrograms, pitch, pitch rate and vibrato into a PNG file
    Plot {
        #[command(flatten)]
        job: Job,
        /// The file to write
        #[arg(value_name = "OUT.png")]
        output: PathBuf,
        /// Start here, in seconds or as minutes:seconds [default: the start]
        #[arg(long, value_name = "TIME", value_parser = parse_time_s, allow_hyphen_values = true)]
        from: Option<f64>,
        /// End here [default: the end]
        #[arg(long, value_name = "TIME", value_parser = parse_time_s, allow_hyphen_values = true)]
        to: Option<f64>,
    },
    /// List the settings, with their ranges and defaults
    Params,
    /// List the built-in presets and your own
    Presets,
}

const EXAMPLES: &str = "\
Examples:
  fanwarp analyze take.wav -o take.csv
  fanwarp process take.wav out.wav --preset less-breath --set h3=-6
  fanwarp plot take.wav take.png --from 10 --to 15";

/// What every command that reads audio takes.
#[derive(Args)]
pub(crate) struct Job {
    /// Audio file: WAV, RF64, AIFF, FLAC, MP3, Ogg Vorbis or M4A
    #[arg(value_name = "IN")]
    pub(crate) input: PathBuf,
    /// Change a setting (see `fanwarp params`); repeatable, and wins over the preset
    #[arg(long, value_name = "ID=VALUE")]
    pub(crate) set: Vec<String>,
    /// Start from a preset (see `fanwarp presets`) or a preset file
    #[arg(long, value_name = "NAME|FILE.toml")]
    pub(crate) preset: Option<PathBuf>,
    /// Replace the output file if it exists
    #[arg(long)]
    pub(crate) force: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Format {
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

/// Takes `90`, `1,5 s`, `1:30` and `1:02:03.5`.
fn parse_time_s(text: &str) -> Result<f64, &'static str> {
    let text = text.trim().trim_end_matches(['s', 'S']).replace(',', ".");
    let add_field = |total: f64, field: &str| {
        let field = field.trim().parse::<f64>().ok()?;
        field.is_sign_positive().then_some(60.0 * total + field)
    };
    text.splitn(3, ':')
        .try_fold(0.0, add_field)
        .filter(|time_s| time_s.is_finite())
        .ok_or("expected a time such as 12.5 or 1:30")
}

/// Exits at once if help or the version is wanted.
pub(crate) fn parse() -> Result<Command, Failure> {
    Command::try_parse().map_err(|error| match error.kind() {
        ErrorKind::DisplayHelp
        | ErrorKind::DisplayVersion
        | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => error.exit(),
        _ => Failure::WrongCall(one_line(&error)),
    })
}

/// Clap's message and its tip, without the usage that follows them.
fn one_line(error: &clap::Error) -> String {
    let text = error.to_string();
    let paragraphs = text.trim_start_matches("error: ").split("\n\n");
    paragraphs
        .take_while(|text| !text.starts_with("Usage:") && !text.starts_with("For more"))
        .map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect::<Vec<_>>()
        .join("; ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_seconds_or_a_clock_reading() {
        for (text, time_s) in [("90", 90.0), (" 1,5 s", 1.5), ("1:02:03.5", 3723.5)] {
            assert_eq!(parse_time_s(text), Ok(time_s));
        }
        for text in [
            "", ":", "1:", "-0:30", "1:-1", "1:2:3:4", "nan", "inf", "1e308:0",
        ] {
            assert!(parse_time_s(text).is_err(), "{text}");
        }
    }
}
