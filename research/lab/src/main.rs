//! Trains and measures the pitch tracker, and runs the engine for hours.

mod accuracy;
mod clip;
mod contour;
mod corpus;
mod degrade;
mod note;
mod peers;
mod run;
mod sampler;
mod soak;
mod songs;
mod tally;
mod train;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    /// Scores the tracker on labelled recordings, clean and in pink noise at 5 dB
    Accuracy(accuracy::Arguments),
    /// Trains the tracker's model
    #[command(name = "fit", alias = "train")]
    Train(train::Arguments),
    /// Runs hours of audio through the engine, and fails on any drift or growth
    Soak(soak::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Accuracy(arguments) => accuracy::run(&arguments),
        Task::Train(arguments) => train::run(&arguments),
        Task::Soak(arguments) => soak::run(&arguments),
    }
}
