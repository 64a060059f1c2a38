//! The grammar of the command line.

use clap::Parser;
use clap::error::ErrorKind;
use clap_complete::Shell;

use crate::failure::Failure;
use crate::{analyze, key, notes, plot, process};

/// Follows a voice's pitch, and shows or changes each of its harmonics.
#[derive(Parser)]
#[command(name = "fanwarp", version, after_help = EXAMPLES)]
pub(crate) enum Command {
    /// Write the pitch track as CSV or for Praat
    Analyze(analyze::Args),
    /// Write the notes as CSV, as a MIDI file or for Praat
    Notes(notes::Args),
    /// List the likeliest keys and the tuning as CSV, best first
    Key(key::Args),
    /// Render the plugin's sound into a WAV file
    Process(process::Args),
    /// Draw spectrograms, pitch, notes, pitch rate and vibrato into a PNG file
    Plot(plot::Args),
    /// List the settings, with their ranges and defaults
    Params,
    /// List the built-in presets and your own
    Presets,
    /// Print a script that lets a shell complete these commands
    Completions { shell: Shell },
}

const EXAMPLES: &str = "\
Examples:
  fanwarp analyze take.wav -o take.csv
  fanwarp notes take.wav -o take.mid --tempo 96
  fanwarp key take.wav
  fanwarp process take.wav out.wav --preset less-breath --set h3=-6
  fanwarp process *.m4a --out-dir edited --preset warmer
  fanwarp plot take.wav take.png --from 10 --to 15";

/// Exits at once if help or the version is wanted.
pub(crate) fn parse() -> Result<Command, Failure> {
    // On Windows no shell expands `*.wav`.
    Command::try_parse_from(wild::args_os()).map_err(|error| match error.kind() {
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
