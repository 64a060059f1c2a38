//! The pitch track, from the picture to a file.

use std::fs;
use std::path::{Path, PathBuf};

use fanwarp_dsp::Frame;
use fanwarp_file_io::{Existing, FileError, Output};
use fanwarp_tracks::TrackWriter;

/// Writes `frames`, timed from the first, to a new file in `folder`, and returns its path.
pub(crate) fn export_track(frames: &[Frame], folder: &Path) -> Result<PathBuf, FileError> {
    fs::create_dir_all(folder).map_err(|cause| FileError::new(folder, cause))?;
    let path = unused_path(folder);
    let output = Output::create(&path, Existing::Keep)?;
    let start_s = frames.first().map_or(0.0, |frame| frame.time_s);
    let write = || {
        let mut track = TrackWriter::new(output.file())?;
        for mut frame in frames.iter().copied() {
            frame.time_s -= start_s;
            track.write(&frame)?;
        }
        track.finish()
    };
    write().map_err(|cause| FileError::new(&path, cause))?;
    output.commit()?;
    Ok(path)
}

fn unused_path(folder: &Path) -> PathBuf {
    let mut number = 1;
    loop {
        let path = folder.join(format!("track-{number}.csv"));
        if path.symlink_metadata().is_err() {
            return path;
        }
        number += 1;
    }
}
