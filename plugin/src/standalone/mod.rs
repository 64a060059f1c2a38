//! The standalone program: the plugin's processor and editor, with a source before them and a mute
//! after.
//!
//! nice-plug's own standalone wrapper is not used. It cannot open the default input or ask JACK for
//! its rate, and it falls silent for good after a device's first error.

mod chain;
mod devices;
mod jack;
mod pacer;
mod player;
mod recording;
mod system;
mod window;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;

use crate::controls::{Controls, Source};
use crate::editor::Editor;
use crate::feed::Feed;
use crate::params::Parameters;
use chain::Chain;
use devices::Devices;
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
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: Args) -> Result<(), Box<dyn Error>> {
    let devices = Devices::find();
    let rate_hz = devices.sample_rate_hz;
    let path = args.file.as_deref();
    let file = path
        .map(|path| Recording::load(path, rate_hz))
        .transpose()?;
    let file_name = path.and_then(|path| Some(path.file_name()?.to_string_lossy().into()));

    let controls = Arc::new(Controls::new(
        devices.has_input,
        devices.has_output,
        file_name,
    ));
    if args.singer {
        controls.select(Source::Singer);
    } else if file.is_none() && !devices.has_input {
        eprintln!("There is no microphone, so the built-in singer plays.");
    }
    if !devices.has_output {
        eprintln!("There is no sound card to play through, so Fanwarp runs silently.");
    }

    let (params, feed) = (Arc::new(Parameters::default()), Arc::new(Feed::default()));
    let player = Player::new(controls.clone(), file, rate_hz);
    let chain = Chain::new(player, params.clone(), feed.clone(), rate_hz);
    let editor = Editor::new(params, feed, Some(controls));
    devices
        .play_during(chain, || window::run(&editor))
        .map_err(|cause| {
            format!("cannot open a window, which needs a display and OpenGL: {cause}").into()
        })
}
