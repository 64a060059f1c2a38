//! The work on one input.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use fanwarp_audio_files::is_recording;
use fanwarp_dsp::Settings;
use fanwarp_file_io::{Existing, invalid};

use crate::call::is_pipe;
use crate::destination::Destination;
use crate::failure::{Failure, blame, standard_output};
use crate::progress::Share;

pub(crate) struct Job<'a> {
    pub(crate) input: &'a Path,
    /// The one channel to read, counted from 1.
    pub(crate) channel: Option<NonZeroUsize>,
    pub(crate) output: PathBuf,
    pub(crate) existing: Existing,
    pub(crate) settings: Settings,
    pub(crate) progress: Share,
}

impl Job<'_> {
    /// What messages and titles call the input.
    pub(crate) fn input_name(&self) -> &Path {
        if is_pipe(self.input) {
            Path::new("standard input")
        } else {
            self.input
        }
    }

    /// Lets `produce` write a result that is not sound. It gets the output, and its name to blame.
    pub(crate) fn write(
        &self,
        produce: impl FnOnce(&mut dyn Write, &Path) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        if is_pipe(&self.output) {
            return produce(&mut io::stdout().lock(), standard_output());
        }
        if is_recording(&self.output) {
            let cause = invalid("is a recording, and not even --force writes over one");
            return Err(blame(&self.output)(cause));
        }
        let destination = Destination::create(&self.output, self.existing)?;
        produce(&mut destination.file(), &self.output)?;
        destination.commit()
    }
}
