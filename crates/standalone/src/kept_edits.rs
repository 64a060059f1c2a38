//! Keeps each recording's note edits from run to run, in a folder beside the settings.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use fanwarp_editor::song::SharedSong;
use fanwarp_file_io::FileError;

use crate::remembered::write_file;

/// The most that is lost if the program is killed.
const AUTOSAVE_INTERVAL: Duration = Duration::from_secs(1);

/// A recording's length and checksum, by which it is known when it has been moved or renamed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fingerprint {
    length: u64,
    checksum: u32,
    channel: Option<usize>,
}

impl Fingerprint {
    /// `None` for a pipe, which can be read only once.
    pub(crate) fn of(path: &Path) -> io::Result<Option<Self>> {
        if !path.is_file() {
            return Ok(None);
        }
        let mut file = BufReader::with_capacity(1 << 16, File::open(path)?);
        let (mut length, mut checksum) = (0, crc32fast::Hasher::new());
        while let part @ [_, ..] = file.fill_buf()? {
            let count = part.len();
            checksum.update(part);
            length += count as u64;
            file.consume(count);
        }
        Ok(Some(Self {
            length,
            checksum: checksum.finalize(),
            channel: None,
        }))
    }

    /// Each channel that is opened alone has notes, and so edits, of its own.
    pub(crate) fn of_channel(self, channel: Option<usize>) -> Self {
        Self { channel, ..self }
    }

    fn file_name(self) -> String {
        let channel = self.channel.map(|channel| format!("-{}", channel + 1));
        let channel = channel.unwrap_or_default();
        format!("{}-{:08x}{channel}.txt", self.length, self.checksum)
    }
}

/// Errors are sentences for the user.
pub(crate) struct KeptEdits {
    song: Arc<SharedSong>,
    folder: Option<PathBuf>,
    /// The open recording's file, unless it must not be written.
    path: Option<PathBuf>,
    saved: String,
    /// What could not be written yet, by its file. It outlasts a change of recording.
    unwritten: BTreeMap<PathBuf, String>,
    has_failed: bool,
    due_at: Instant,
}

impl KeptEdits {
    pub(crate) fn of_user(song: Arc<SharedSong>) -> Self {
        let folder = dirs::config_dir().map(|folder| folder.join("fanwarp").join("edits"));
        Self::new(song, folder)
    }

    pub(crate) fn new(song: Arc<SharedSong>, folder: Option<PathBuf>) -> Self {
        Self {
            song,
            folder,
            path: None,
            saved: String::new(),
            unwritten: BTreeMap::new(),
            has_failed: false,
            due_at: Instant::now(),
        }
    }

    /// Gives the song the edits of this recording. Never overwrites a file that it cannot load: a
    /// damaged one is copied aside, or else saving is disabled.
    pub(crate) fn open(&mut self, recording: Option<Fingerprint>) -> Result<(), String> {
        let name = recording.map(Fingerprint::file_name);
        let path = (self.folder.as_ref().zip(name)).map(|(folder, name)| folder.join(name));
        let read = |path: &PathBuf| match self.unwritten.get(path) {
            Some(text) => Ok(text.clone().into_bytes()),
            None => fs::read(path),
        };
        let bytes = match path.as_ref().map(read) {
            Some(Err(cause)) if cause.kind() == ErrorKind::NotFound => Ok(Vec::new()),
            read => read.unwrap_or(Ok(Vec::new())),
        };
        let text = String::from_utf8_lossy(bytes.as_deref().unwrap_or_default());
        let is_intact = self.song.open_recording(&text);
        (self.path, self.saved, self.has_failed) = (None, self.song.store_edits(), false);
        let Some(path) = path else { return Ok(()) };
        let is_safe = match bytes {
            Ok(_) if !is_intact => fs::copy(&path, path.with_extension("damaged.txt")).map(drop),
            read => read.map(drop),
        };
        is_safe.map_err(|cause| {
            let error = FileError::new(&path, cause);
            format!("This recording's edits could not be read, and will not be kept. {error}")
        })?;
        self.path = Some(path);
        Ok(())
    }

    pub(crate) fn autosave(&mut self, now: Instant) -> Result<(), String> {
        if now < self.due_at {
            return Ok(());
        }
        self.due_at = now + AUTOSAVE_INTERVAL;
        let outcome = self.save().and_then(|()| self.check_place());
        // It keeps trying, but says so only once.
        let had_failed = std::mem::replace(&mut self.has_failed, outcome.is_err());
        outcome.or_else(|text| if had_failed { Ok(()) } else { Err(text) })
    }

    /// Fails if there are edits with no file to go to, as those of what is sung along.
    fn check_place(&self) -> Result<(), String> {
        if self.path.is_none() && self.song.store_edits() != self.saved {
            return Err(
                "These edits are not kept, so export them. Those of a recording are.".into(),
            );
        }
        Ok(())
    }

    /// Writes each file whose edits have changed.
    pub(crate) fn save(&mut self) -> Result<(), String> {
        let present = self.song.store_edits();
        if let Some(path) = self.path.as_ref().filter(|_| present != self.saved) {
            self.unwritten.insert(path.clone(), present.clone());
            self.saved = present;
        }
        let mut outcome = Ok(());
        self.unwritten.retain(|path, text| {
            let written = write_file(path, text.as_bytes());
            written.map_err(|error| outcome = Err(error)).is_err()
        });
        outcome.map_err(|error| format!("Your edits are not kept, so export them. {error}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Under any other name, the edits that users have stored would not be found.
    #[test]
    fn a_file_is_named_for_its_recordings_length_and_crc_32() {
        let recording = tempfile::NamedTempFile::new().unwrap();
        fs::write(&recording, "123456789").unwrap();
        let fingerprint = Fingerprint::of(recording.path()).unwrap().unwrap();
        assert_eq!(fingerprint.file_name(), "9-cbf43926.txt");
        let second = fingerprint.of_channel(Some(1));
        assert_eq!(second.file_name(), "9-cbf43926-2.txt");
    }
}
