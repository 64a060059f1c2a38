//! The output file of a job, which not even Ctrl-C leaves half written.

use std::fs::File;
use std::path::Path;

use fanwarp_file_io::{Existing, Output};

use crate::failure::Failure;
use crate::signals::{Cleanup, exit_if_signalled};

pub(crate) struct Destination(Output);

impl Destination {
    pub(crate) fn create(path: &Path, existing: Existing) -> Result<Self, Failure> {
        // Opening a named pipe waits for its reader, and must not hold signals off meanwhile.
        let cleanup = (!path.exists() || path.is_file()).then(Cleanup::lock);
        let output = Output::create(path, existing)?;
        if let Some((cleanup, draft)) = cleanup.zip(output.draft_path()) {
            cleanup.add(draft);
        }
        Ok(Self(output))
    }

    pub(crate) fn file(&self) -> &File {
        self.0.file()
    }

    pub(crate) fn commit(self) -> Result<(), Failure> {
        // Ctrl-C also ends the program that feeds a pipe, which then looks like a finished input.
        exit_if_signalled();
        Ok(self.0.commit()?)
    }
}
