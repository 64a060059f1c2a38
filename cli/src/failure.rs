//! What goes to standard error, and the exit status.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use fanwarp_file_io::FileError;

#[derive(Debug)]
pub(crate) enum Failure {
    WrongCall(String),
    Job(FileError),
    /// By the signal of this number.
    Interrupted(i32),
}

impl Failure {
    pub(crate) fn report(self) -> ExitCode {
        match self {
            Self::WrongCall(message) => {
                say(message);
                ExitCode::from(2)
            }
            // The reader has seen all that it wants, as with `| head`.
            Self::Job(error) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
            Self::Job(error) if error.kind() == ErrorKind::AlreadyExists => {
                say(format_args!("{error}; --force replaces it"));
                ExitCode::FAILURE
            }
            Self::Job(error) => {
                say(error);
                ExitCode::FAILURE
            }
            Self::Interrupted(signal) => {
                // Dying of the signal, now that all is tidy, stops a shell's loop too.
                signal_hook::low_level::emulate_default_handler(signal).ok();
                ExitCode::FAILURE
            }
        }
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::Job(error)
    }
}

/// For `map_err`: names the file in an error that came from it.
pub(crate) fn blame(path: &Path) -> impl Fn(io::Error) -> Failure + Copy {
    move |cause| Failure::Job(FileError::new(path, cause))
}

/// What messages call standard output.
pub(crate) fn standard_output() -> &'static Path {
    Path::new("standard output")
}

pub(crate) fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}

/// One line, whatever a file's name holds. Unlike `eprintln!` it survives a closed stream.
fn say(message: impl Display) {
    let line = message.to_string().replace(char::is_control, " ");
    writeln!(io::stderr(), "fanwarp: {line}").ok();
}
