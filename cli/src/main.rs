//! The `fanwarp` command: the plugin's engine, from file to file.

mod analyze;
mod args;
mod destination;
mod failure;
mod input;
mod listing;
mod plot;
mod process;
mod settings;
mod stream;

use std::process::ExitCode;

use args::Command;
use failure::Failure;

fn main() -> ExitCode {
    args::parse()
        .and_then(run)
        .map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Analyze { job, output } => analyze::run(&job, output.as_deref()),
        Command::Process {
            job,
            output,
            format,
            block,
        } => process::run(&job, &output, format.map(Into::into), block),
        Command::Plot {
            job,
            output,
            from,
            to,
        } => plot::run(
            &job,
            &output,
            from.unwrap_or(0.0)..to.unwrap_or(f64::INFINITY),
        ),
        Command::Params => listing::params(),
        Command::Presets => listing::presets(),
    }
}
