//! The standalone program: the plugin's processor and editor, with a source before them and a mute
//! after.
//!
//! The window runs on the main thread, and a `Backend` handles its requests on another. There
//! `sound` keeps the devices open, and `files` starts threads for dialogs, reading, analysis,
//! recording and saving. Only `audio` runs in a device's callback.
//!
//! nice-plug's own standalone wrapper is not used. It cannot open the default input or ask JACK for
//! its rate, and it falls silent for good after a device's first error.

mod audio;
mod backend;
mod files;
mod kept_edits;
mod lesson;
#[cfg(target_os = "macos")]
mod macos;
mod plugin;
mod remembered;
mod sound;
#[cfg(test)]
mod tests;
mod worker;

use std::path::PathBuf;
use std::process::ExitCode;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::{Duration, Instant};

use audio::Chain;
use backend::Backend;
use clap::Parser;
use fanwarp_editor::controls::{Controls, Playback, Request, Source};
#[doc(hidden)]
pub use files::open_and_analyse;
use files::{Files, Recorder, SystemDialogs};
use kept_edits::KeptEdits;
pub use plugin::{Plugin, Processor};
use remembered::{Choices, Remembered, SettingsFile};
use sound::{Devices, System};
use worker::Worker;

/// How often the backend polls its devices and files: often enough to move a playhead.
const TICK: Duration = Duration::from_millis(20);

/// Follows a voice's pitch and changes each harmonic alone.
///
/// Opens the last lesson, or listens to the microphone with the output muted against feedback.
/// Files and devices can be chosen in the window.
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
    attach_console();
    let args = Args::parse();
    let (controls, requests) = Controls::new();
    let plugin = make_plugin(controls.clone());

    let mut settings_file = SettingsFile::of_user();
    let remembered = settings_file.load().unwrap_or_else(|text| {
        controls.publish(Playback::default(), vec![Err(text)]);
        Remembered::default()
    });
    plugin.restore(&remembered.settings(), remembered.editor_state());

    let worker = Rc::new(Worker::start({
        let plugin = plugin.clone();
        move |closed| {
            let chain = Chain::new(plugin.processor());
            let devices = Devices::new(Box::new(System::new()), chain.clone());
            let files = Files::new(Arc::new(SystemDialogs), Recorder::of_user(), plugin.clone());
            let edits = KeptEdits::of_user(plugin.song());
            let mut backend =
                Backend::new(controls, chain, devices, files, edits, remembered.choices);
            let source = args.singer.then_some(Source::Singer);
            backend.begin(Instant::now(), args.file, source);
            serve(backend, &requests, &closed, settings_file, |choices| {
                Remembered::new(&plugin.settings(), &plugin.editor_state(), choices)
            });
        }
    }));
    #[cfg(target_os = "macos")]
    let _delegate = macos::install(worker.clone());
    let shown = plugin.run_window();
    let has_finished = worker.finish();
    match shown {
        Ok(()) if has_finished => ExitCode::SUCCESS,
        Ok(()) => ExitCode::FAILURE,
        Err(cause) => fail(&format!(
            "cannot open a window, which needs a display and OpenGL: {cause}"
        )),
    }
}

/// Handles requests until the window has `closed`, and saves what `to_remember` returns.
fn serve(
    mut backend: Backend,
    requests: &Receiver<Request>,
    closed: &Receiver<()>,
    mut settings_file: SettingsFile,
    to_remember: impl Fn(Choices) -> Remembered,
) {
    while closed.try_recv() == Err(TryRecvError::Empty) {
        let now = Instant::now();
        backend.tick(now);
        if let Err(text) = settings_file.autosave(now, || to_remember(backend.choices())) {
            backend.tell(Err(text));
        }
        let first = requests.recv_timeout(TICK).ok();
        for request in first.into_iter().chain(requests.try_iter()) {
            backend.handle(request);
        }
    }
    let save_error = settings_file.save(to_remember(backend.choices())).err();
    // The window has closed, so warnings can only go to the terminal.
    for text in save_error.into_iter().chain(backend.end()) {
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
fn attach_console() {
    use windows_sys::Win32::System::Console::{ATTACH_PARENT_PROCESS, AttachConsole};
    // SAFETY: the call takes no pointer, and fails harmlessly where there is no terminal.
    unsafe { AttachConsole(ATTACH_PARENT_PROCESS) };
}
