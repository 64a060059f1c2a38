//! The standalone program: the plugin's processor and editor, with a source before them and a mute
//! after.
//!
//! The window has the main thread. A `Session` answers it from another, where `sound` keeps the
//! devices open and `files` runs dialogs, reading and saving on threads of their own. `audio` is
//! all that runs in a device's callback.
//!
//! nice-plug's own standalone wrapper is not used. It cannot open the default input or ask JACK for
//! its rate, and it falls silent for good after a device's first error.

mod audio;
mod files;
mod plugin;
mod remembered;
mod session;
mod sound;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

use audio::Chain;
use clap::Parser;
use fanwarp_editor::controls::{Controls, Playback, Request, Source};
use files::{Files, SystemDialogs};
pub use plugin::{Plugin, Processor};
use remembered::{Choices, Memory, Remembered};
use session::Session;
use sound::{Devices, System};

/// How often the session looks at its devices and files: often enough to move a playhead.
const TICK: Duration = Duration::from_millis(20);

/// Follows a voice's pitch and changes each harmonic alone.
///
/// Listens to the microphone, with the output muted at first against feedback. Files and devices
/// can be chosen in the window.
#[derive(Parser)]
#[command(name = "fanwarp-standalone", version)]
struct Args {
    /// An audio file to play in place of the microphone
    file: Option<PathBuf>,
    /// Start on the built-in synthetic singer
    #[arg(long)]
    singer: bool,
}

/// Runs the program until its window closes. `make_plugin` gives the editor the program's controls.
pub fn run(make_plugin: impl FnOnce(Arc<Controls>) -> Arc<dyn Plugin>) -> ExitCode {
    #[cfg(windows)]
    join_terminal();
    let args = Args::parse();
    let (controls, requests) = Controls::new();
    let plugin = make_plugin(controls.clone());

    let mut memory = Memory::of_user();
    let remembered = memory.recall().unwrap_or_else(|text| {
        controls.publish(Playback::default(), vec![Err(text)]);
        Remembered::default()
    });
    plugin.restore(&remembered.settings(), remembered.editor_state());

    let shown = thread::scope(|scope| {
        let (_window_is_open, closed) = mpsc::channel();
        let plugin = &plugin;
        scope.spawn(move || {
            let chain = Chain::new(plugin.processor());
            let devices = Devices::new(Box::new(System::new()), chain.clone());
            let files = Files::new(Arc::new(SystemDialogs), plugin.clone());
            let mut session = Session::new(controls, chain, devices, files, remembered.choices);
            let source = args.singer.then_some(Source::Singer);
            session.begin(Instant::now(), args.file, source);
            serve(session, &requests, &closed, memory, |choices| {
                Remembered::new(&plugin.settings(), &plugin.editor_state(), choices)
            });
        });
        plugin.run_window()
    });
    match shown {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => fail(&format!(
            "cannot open a window, which needs a display and OpenGL: {cause}"
        )),
    }
}

/// Answers the window until it has `closed`, and keeps what there is `to_remember`.
fn serve(
    mut session: Session,
    requests: &Receiver<Request>,
    closed: &Receiver<()>,
    mut memory: Memory,
    to_remember: impl Fn(Choices) -> Remembered,
) {
    while closed.try_recv() == Err(TryRecvError::Empty) {
        let now = Instant::now();
        session.tick(now);
        if let Err(text) = memory.keep_now_and_then(now, || to_remember(session.choices())) {
            session.tell(Err(text));
        }
        let first = requests.recv_timeout(TICK).ok();
        for request in first.into_iter().chain(requests.try_iter()) {
            session.obey(request);
        }
    }
    let unkept = memory.keep(to_remember(session.choices())).err();
    // With the window gone, only a terminal is left to tell.
    for text in unkept
        .into_iter()
        .chain(session.end().and_then(Result::err))
    {
        eprintln!("warning: {text}");
    }
}

fn fail(message: &str) -> ExitCode {
    eprintln!("error: {message}");
    // Started with a double-click, the program has no terminal to say it in.
    #[cfg(any(windows, target_os = "macos"))]
    rfd::MessageDialog::new()
        .set_level(rfd::MessageLevel::Error)
        .set_title("Fanwarp")
        .set_description(format!("Fanwarp {message}"))
        .show();
    ExitCode::FAILURE
}

/// The program opens no console, so `--help` needs that of the terminal that started it, if any.
#[cfg(windows)]
#[expect(unsafe_code, reason = "a call to Windows")]
fn join_terminal() {
    use windows_sys::Win32::System::Console::{ATTACH_PARENT_PROCESS, AttachConsole};
    // SAFETY: the call takes no pointer, and fails harmlessly where there is no terminal.
    unsafe { AttachConsole(ATTACH_PARENT_PROCESS) };
}
