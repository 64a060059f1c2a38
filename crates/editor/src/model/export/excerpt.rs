//! Exports the pitch track, the notes and their edits to a file.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use fanwarp_dsp::{Frame, Note, NoteEdit};
use fanwarp_file_io::{Existing, FileError, Output};
use fanwarp_tracks::{TrackWriter, edits, midi, notes};

use super::History;
use crate::controls::Message;
use crate::song::{Song, Timed, over};

/// As many files as a menu holds in the smallest window.
const MAX_IMPORTABLE: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    NotesMidi,
    NotesCsv,
    TrackCsv,
    EditsCsv,
}

/// A span of the history or of the song.
pub(crate) struct Excerpt {
    frames: Vec<Frame>,
    notes: Vec<Note>,
    edits: Vec<(Note, NoteEdit)>,
    tuning_hz: f32,
}

impl Excerpt {
    /// Times count from the first frame, so that all formats line up. A note that reaches beyond
    /// `span_s` is cut at its edge.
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
            edits: Vec::new(),
            tuning_hz,
        }
    }

    /// In the song's own time. The notes are at their edited pitch, and the track is that of the
    /// newest pass that `history` still holds. The edits are always those of the whole song.
    pub(crate) fn of_song(
        song: &Song,
        history: &History,
        span_s: Range<f64>,
        tuning_hz: f32,
    ) -> Self {
        let span_s = span_s.start.max(0.0)..span_s.end;
        let mut frames = BTreeMap::new();
        for mut frame in history.track.over(Song::WHOLE).copied() {
            if let Some(song_s) = frame.song_s.filter(|song_s| span_s.contains(song_s)) {
                frame.time_s = song_s;
                frames.insert((1e3 * song_s).round() as i64, frame);
            }
        }
        let notes = song.blocks(span_s).into_iter().map(|mut block| {
            block.sung.centre_hz = block.hz();
            block.sung
        });
        Self {
            frames: frames.into_values().collect(),
            notes: notes.collect(),
            edits: edit_rows(song),
            tuning_hz,
        }
    }

    /// Writes a new file in `folder`, and returns the message for the user. That is `lack` if there
    /// is nothing to write.
    pub(crate) fn export(&self, format: Format, folder: Option<&Path>, lack: &str) -> Message {
        match folder {
            _ if self.is_empty(format) => Err(lack.to_owned()),
            None => Err("There is no home folder to export to.".to_owned()),
            Some(folder) => (self.save(format, folder))
                .map(|path| format!("Exported to {}", path.display()))
                .map_err(|error| format!("Not exported. {error}")),
        }
    }

    fn is_empty(&self, format: Format) -> bool {
        match format {
            Format::NotesMidi | Format::NotesCsv => self.notes.is_empty(),
            Format::TrackCsv => self.frames.is_empty(),
            Format::EditsCsv => self.edits.is_empty(),
        }
    }

    fn save(&self, format: Format, folder: &Path) -> Result<PathBuf, FileError> {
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
            Format::NotesMidi => {
                notes::write_midi(file, &self.notes, self.tuning_hz, midi::USUAL_BPM)
            }
            Format::NotesCsv => notes::write_csv(file, &self.notes, self.tuning_hz),
            Format::EditsCsv => edits::write_csv(file, self.edits.iter().copied(), self.tuning_hz),
            Format::TrackCsv => {
                let mut track = TrackWriter::new(file, 0)?;
                self.frames
                    .iter()
                    .try_for_each(|frame| track.write(frame))?;
                track.finish()
            }
        }
    }
}

/// Every edit as it is played, misplaced or not, and a neutral row for each other note where that
/// changes no glide.
fn edit_rows(song: &Song) -> Vec<(Note, NoteEdit)> {
    let blocks = song.blocks(0.0..f64::MAX);
    let edited = song.edits.iter().map(|&edit| {
        let block = over(&blocks, edit.span_s()).first();
        let mut note = block.map(|block| block.sung).unwrap_or_default();
        note.centre_hz = edit.f0_hz;
        (note, edit)
    });
    let others = (blocks.iter()).filter(|block| {
        over(&song.edits, block.span_s()).is_empty() && !song.edits.changes_sound_near(*block)
    });
    let mut rows = Vec::from_iter(edited.chain(others.map(|block| (block.sung, block.edit))));
    rows.sort_by(|a, b| a.1.start_s.total_cmp(&b.1.start_s));
    rows
}

/// The newest tables in `folder`, other than the notes and tracks that were exported there.
pub(crate) fn importable(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files = Vec::from_iter(entries.filter(|entry| {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        name.ends_with(".csv") && !name.starts_with("notes-") && !name.starts_with("track-")
    }));
    files.sort_by_cached_key(|file| Reverse(file.metadata().and_then(|of| of.modified()).ok()));
    let newest = files.iter().take(MAX_IMPORTABLE);
    newest.map(fs::DirEntry::path).collect()
}

fn unused_path(folder: &Path, format: Format) -> PathBuf {
    let (stem, extension) = match format {
        Format::NotesMidi => ("notes", "mid"),
        Format::NotesCsv => ("notes", "csv"),
        Format::TrackCsv => ("track", "csv"),
        Format::EditsCsv => ("edits", "csv"),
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
