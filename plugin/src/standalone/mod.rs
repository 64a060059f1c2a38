//! The standalone program: the plugin's processor and editor, with a source before them and a mute
//! after.

mod app;
mod microphone;
mod output;
mod pacer;
mod player;
mod recording;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;

use crate::controls::{Controls, Source};
use app::App;
use microphone::Microphone;
use output::{Backend, Output};
use pacer::Pacer;
use player::Player;
use recording::Recording;

/// Follows a voice's pitch and changes each harmonic alone.
///
/// Listens to the microphone, with the output muted at first against feedback. Uses JACK if it is
/// running, and otherwise the system's default devices.
#[derive(Parser)]
#[command(name = "fanwarp-standalone", version)]
struct Args {
    /// An audio file to loop in place of the microphone
    file: Option<PathBuf>,
    /// Start on the built-in synthetic singer
    #[arg(long)]
    singer: bool,
}

/// Runs the program until its window closes.
pub fn main() -> ExitCode {
    match run(Args::parse()) {
        Ok(status) => status,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: Args) -> Result<ExitCode, Box<dyn Error>> {
    if cfg!(target_os = "linux") && std::env::var_os("DISPLAY").is_none_or(|name| name.is_empty()) {
        return Err("there is no X11 display; the `fanwarp` command works without one".into());
    }
    let output = Output::find();
    let rate_hz = output.sample_rate_hz;
    let file = args
        .file
        .as_deref()
        .map(|path| Recording::load(path, rate_hz))
        .transpose()?;

    // The stream records for as long as it lives.
    let (microphone, _stream) = match &output.backend {
        Backend::Jack { capture_ports } => (
            (!capture_ports.is_empty()).then_some(Microphone::Host),
            None,
        ),
        Backend::System | Backend::Silent => microphone::open(rate_hz)
            .inspect_err(|cause| eprintln!("There is no microphone: {cause}"))
            .ok()
            .unzip(),
    };

    let file_name = args.file.as_deref().and_then(|path| path.file_name());
    let has_output = output.backend != Backend::Silent;
    let controls = Arc::new(Controls::new(
        microphone.is_some(),
        has_output,
        file_name.map(|name| name.to_string_lossy().into()),
    ));
    if args.singer {
        controls.select(Source::Singer);
    }

    let player = Player::new(controls.clone(), microphone, file, rate_hz);
    let pacer = (!has_output).then(|| Pacer::new(rate_hz));
    let succeeded = App::new(controls, player, pacer).run(output.wrapper_args());
    Ok(if succeeded {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
