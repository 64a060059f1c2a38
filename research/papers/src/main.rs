//! `cargo xtask papers`: the papers' tables beside ours, and the programs that fit constants.

mod chirp;
mod compare;
mod effort;
mod fit;
mod glide;
mod recording;
mod report;
mod signals;
mod speech;
mod stats;
mod tables;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::{Args, Parser, Subcommand};
use effort::Effort;
use fit::Fit;
use speech::Speech;
use tables::Paper;

/// Prints the tables of the papers behind Fanwarp, each figure beside the paper's in brackets.
/// Fails if a claim about accuracy does not hold.
#[derive(Parser)]
#[command(
    bin_name = "cargo xtask papers",
    args_conflicts_with_subcommands = true
)]
struct Arguments {
    /// A recording of speech to use where a paper used one, in place of a synthetic sentence
    #[arg(long, value_name = "FILE")]
    speech: Option<PathBuf>,
    /// Only this paper's tables
    #[arg(long, value_name = "PAPER")]
    only: Option<Paper>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Measures what each estimator of the stream gains on recordings, and what it costs
    Compare {
        /// Each is a column. Of its WAV files, at any depth, the first ten seconds are used
        #[arg(required = true, value_name = "FOLDER")]
        folders: Vec<PathBuf>,
    },
    /// Prints the picture of a warped glide, kept in assets/glide.svg
    DrawGlide,
    /// Trains the 3-4-1 network of `estimator=peak`, kept in
    /// dsp/src/pitch/estimator/peak/chirp/trained.rs
    TrainNetwork {
        /// Sets the first weights and the examples
        #[arg(long, default_value_t = 1)]
        seed: u64,
        #[command(flatten)]
        output: Output,
    },
    /// Fits the rates of `rate_grid=density`, kept in dsp/src/pitch/grid/density/fitted.rs
    FitDensity {
        /// Holds, at any depth, NAME.f0.csv files of `time_s,f0_hz` with 0 for no pitch. Each
        /// subfolder counts alike; a speaker is the letters that names begin with
        folder: PathBuf,
        #[command(flatten)]
        output: Output,
    },
}

#[derive(Args)]
struct Output {
    /// Replaces this Rust file with the constants, instead of printing them
    #[arg(long, value_name = "FILE")]
    write: Option<PathBuf>,
}

impl Output {
    fn deliver(&self, fit: &Fit) -> Result<()> {
        write!(io::stdout(), "{}", fit.report)?;
        match &self.write {
            Some(path) => {
                std::fs::write(path, &fit.source).with_context(|| path.display().to_string())
            }
            None => Ok(write!(io::stdout(), "{}", fit.source)?),
        }
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match &arguments.command {
        Some(Command::TrainNetwork { seed, output }) => output.deliver(&fit::train_network(*seed)),
        Some(Command::FitDensity { folder, output }) => {
            fit::fit_density(folder).and_then(|fit| output.deliver(&fit))
        }
        Some(Command::Compare { folders }) => compare::compare_estimators(folders)
            .and_then(|table| Ok(write!(io::stdout(), "{table}")?)),
        Some(Command::DrawGlide) => write!(io::stdout(), "{}", glide::draw()).map_err(Into::into),
        None => print_tables(&arguments),
    };
    let Err(error) = outcome else {
        return ExitCode::SUCCESS;
    };
    // A reader that has seen enough, such as `head`, needs no message.
    if (error.downcast_ref::<io::Error>())
        .is_none_or(|error| error.kind() != io::ErrorKind::BrokenPipe)
    {
        eprintln!("error: {error:#}");
    }
    ExitCode::FAILURE
}

fn print_tables(arguments: &Arguments) -> Result<()> {
    let speech = match &arguments.speech {
        Some(path) => Speech::read(path)?,
        None => Speech::synthetic(Effort::Full),
    };
    let mut failures = 0;
    for paper in Paper::ALL {
        if arguments.only.is_none_or(|only| only == paper) {
            for table in paper.tables(&speech, Effort::Full) {
                writeln!(io::stdout(), "{table}")?;
                failures += table.failures();
            }
        }
    }
    if failures > 0 {
        bail!("{failures} of the claims failed");
    }
    Ok(())
}
