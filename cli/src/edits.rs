//! The file of `process --edits`, and warnings about edits that are not heard.

use std::io::{Seek, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

use fanwarp_audio_files::Bounce;
use fanwarp_dsp::{NoteEdit, NoteEdits, Settings};

use crate::failure::{Failure, warn};
use crate::idle::passes_input;

pub(crate) fn read(path: &Path) -> Result<Arc<NoteEdits>, Failure> {
    let edits = fanwarp_tracks::edits::read(path)?;
    if edits.as_slice().iter().all(NoteEdit::is_neutral) {
        warn(format_args!("{}: changes no note", path.display()));
    }
    Ok(Arc::new(edits))
}

pub(crate) fn warn_if_idle(settings: &Settings) {
    if let Some(cause) = passes_input(settings) {
        warn(format_args!("--edits has no effect {cause}"));
    }
}

/// Edits that a bounce is playing.
pub(crate) struct Applied<'a> {
    edits: &'a [NoteEdit],
    /// The index of each edit that the engine left out.
    misplaced: Receiver<usize>,
}

impl<'a> Applied<'a> {
    pub(crate) fn to(bounce: &mut Bounce<impl Write + Seek>, edits: &'a Arc<NoteEdits>) -> Self {
        let (sender, misplaced) = mpsc::channel();
        bounce.engine_mut().set_edits(edits.clone());
        bounce.observe(move |frame| {
            if let Some(index) = frame.misplaced_edit {
                sender.send(index).ok();
            }
        });
        Self {
            edits: edits.as_slice(),
            misplaced,
        }
    }

    /// Warns of the edits that belong to other audio than `input`, which ended at `end_s`.
    pub(crate) fn finish(self, input: &Path, end_s: f64) {
        let misplaced = self.misplaced.try_iter().map(|index| &self.edits[index]);
        let too_late = self
            .edits
            .iter()
            .filter(|edit| edit.start_s >= end_s && !edit.is_neutral());
        warn_of(input, misplaced, "the voice is nowhere near f0_hz there");
        warn_of(input, too_late, "the input has ended by then");
    }
}

fn warn_of<'a>(input: &Path, mut edits: impl Iterator<Item = &'a NoteEdit>, cause: &str) {
    let Some(first) = edits.next() else {
        return;
    };
    let others = match edits.count() {
        0 => " was".to_owned(),
        count => format!(" and {count} more were"),
    };
    let (input, start_s) = (input.display(), first.start_s);
    warn(format_args!(
        "{input}: the edit at {start_s:.3} s{others} left out, since {cause}"
    ));
}
