//! Exports the pitch track and the notes to a file.

use std::fs::{self, File};
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use fanwarp_dsp::{Frame, Note};
use fanwarp_file_io::{Existing, FileError, Output};
use fanwarp_tracks::{TrackWriter, notes};

use super::History;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    NotesMidi,
    NotesCsv,
    TrackCsv,
}

/// A span of the history. Times count from its first frame, so that all export formats line up.
pub(crate) struct Excerpt {
    frames: Vec<Frame>,
    notes: Vec<Note>,
    tuning_hz: f32,
}

impl Excerpt {
    /// A note that reaches beyond `span_s` is cut at its edge.
    pub(crate) fn of(history: &History, span_s: Range<f64>, tuning_hz: f32) -> Self {
        let mut frames: Vec<Frame> = history.track.over(span_s.clone()).copied().collect();
        let zero_s = frames.first().map_or(span_s.end, |frame| frame.time_s);
        frames.iter_mut().for_each(|frame| frame.time_s -= zero_s);
        let mut notes: Vec<Note> = history.notes.over(zero_s..span_s.end).copied().collect();
        for note in &mut notes {
            note.start_s = note.start_s.max(zero_s) - zero_s;
            note.end_s = note.end_s.min(span_s.end) - zero_s;
        }
        Self {
            frames,
            notes,
            tuning_hz,
        }
    }

    pub(crate) fn is_empty(&self, format: Format) -> bool {
        self.frames.is_empty() || format != Format::TrackCsv && self.notes.is_empty()
    }

    /// Writes a new file in `folder`, and returns its path.
    pub(crate) fn export(&self, format: Format, folder: &Path) -> Result<PathBuf, FileError> {
        fs::create_dir_all(folder).map_err(|cause| FileError::new(folder, cause))?;
        let path = unused_path(folder, format);
        let output = Output::create(&path, Existing::Keep)?;
        self.write(format, output.file())
            .map_err(|cause| FileError::new(&path, cause))?;
        output.commit()?;
        Ok(path)
    }

    fn write(&self, format: Format, file: &File) -> io::Result<()> {
        match format {
            Format::NotesMidi => notes::write_midi(file, &self.notes, self.tuning_hz),
            Format::NotesCsv => notes::write_csv(file, &self.notes, self.tuning_hz),
            Format::TrackCsv => {
                let mut track = TrackWriter::new(file)?;
                self.frames
                    .iter()
                    .try_for_each(|frame| track.write(frame))?;
                track.finish()
            }
        }
    }
}

fn unused_path(folder: &Path, format: Format) -> PathBuf {
    let (stem, extension) = match format {
        Format::NotesMidi => ("notes", "mid"),
        Format::NotesCsv => ("notes", "csv"),
        Format::TrackCsv => ("track", "csv"),
    };
    let mut number = 1;
    loop {
        let path = folder.join(format!("{stem}-{number}.{extension}"));
        if path.symlink_metadata().is_err() {
            return path;
        }
        number += 1;
    }
}
