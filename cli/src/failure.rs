//! What goes to standard error, and the exit status.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use fanwarp_file_io::FileError;

use crate::progress::above_the_bar;

#[derive(Debug)]
pub(crate) enum Failure {
    WrongCall(String),
    Job(FileError),
    /// Of several, each of which has been reported.
    SomeJobs,
}

impl Failure {
    pub(crate) fn say(&self) {
        match self {
            Self::WrongCall(message) => say(message),
            Self::Job(error) if error.kind() == ErrorKind::AlreadyExists => {
                say(format_args!("{error}; --force replaces it"));
            }
            Self::Job(error) => say(error),
            Self::SomeJobs => {}
        }
    }

    pub(crate) fn report(self) -> ExitCode {
        // The reader has seen all that it wants, as with `| head`.
        if matches!(&self, Self::Job(error) if error.kind() == ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        self.say();
        match self {
            Self::WrongCall(_) => ExitCode::from(2),
            Self::Job(_) | Self::SomeJobs => ExitCode::FAILURE,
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
    above_the_bar(|| _ = writeln!(io::stderr(), "fanwarp: {line}"));
}
