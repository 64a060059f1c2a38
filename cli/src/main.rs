//! The `fanwarp` command: the plugin's engine, from file to file.

mod analyze;
mod args;
mod batch;
mod call;
mod channels;
mod destination;
mod edits;
mod failure;
mod formats;
mod idle;
mod input;
mod job;
mod key;
mod keys;
mod listing;
mod notes;
mod plot;
mod process;
mod progress;
mod settings;
mod signals;
mod stream;

use std::process::ExitCode;

use args::Command;
use failure::Failure;

fn main() -> ExitCode {
    let outcome = args::parse().and_then(run);
    signals::exit_if_signalled();
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Analyze(args) => analyze::run(&args),
        Command::Notes(args) => notes::run(&args),
        Command::Key(args) => key::run(&args),
        Command::Process(args) => process::run(&args),
        Command::Plot(args) => plot::run(&args),
        Command::Params => listing::params(),
        Command::Presets => listing::presets(),
        Command::Completions { shell } => listing::completions(shell),
    }
}
