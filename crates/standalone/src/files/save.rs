//! Saving the edited file, as `fanwarp process` does.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fanwarp_audio_files::{Bounce, Reader, engine_for};
use fanwarp_dsp::{Mode, NoteEdits, Setting, Settings};
use fanwarp_editor::controls::Message;
use fanwarp_file_io::{Existing, FileError, Output};

use super::job::{Failure, Progress};

/// Beside the input, under a name that is free.
pub(super) fn suggested_path(input: &Path) -> PathBuf {
    let stem = input.file_stem().unwrap_or_default().to_string_lossy();
    let mut path = input.with_file_name(format!("{stem} edited.wav"));
    let mut number = 1;
    while path.exists() {
        number += 1;
        path.set_file_name(format!("{stem} edited {number}.wav"));
    }
    path
}

/// Reads `input` afresh, so that all of it is saved, with its own rate, channels and format, or
/// with only the chosen `channel`.
/// With added voices a mono recording is saved in stereo, as it was heard.
pub(super) fn save(
    input: &Path,
    channel: Option<usize>,
    chosen: &Path,
    settings: &Settings,
    edits: Arc<NoteEdits>,
    progress: &Progress,
) -> Result<Message, Failure> {
    // The dialog has asked about replacing the chosen file, and about no other.
    let (path, existing) = match chosen.extension() {
        Some(extension) if extension.eq_ignore_ascii_case("wav") => {
            (chosen.to_owned(), Existing::Replace)
        }
        _ => (chosen.with_added_extension("wav"), Existing::Keep),
    };
    if same_file::is_same_file(input, &path).unwrap_or(false) {
        return Err(
            "That is the recording itself, which would be lost. Choose another name.".into(),
        );
    }
    let mut reader = Reader::open(input)?;
    let expected_frames = reader.frames_hint();
    let count = reader.spec().channels;
    let (channels, input_spec) = match channel.filter(|&channel| channel < count) {
        Some(channel) => (channel..channel + 1, reader.spec().of_one_channel()),
        None => (0..count, reader.spec().clone()),
    };
    let mut intervals = Setting::VOICES.into_iter().map(|voice| voice.interval);
    let has_voices = intervals.any(|it| settings.get(it) != it.default_value());
    let (mut engine, spec) = engine_for(&input_spec, has_voices)?;
    engine.set_settings(settings);
    engine.set_edits(edits);

    let with_path = |cause| FileError::new(&path, cause);
    let output = Output::create(&path, existing)?;
    let mut bounce = Bounce::new(engine, output.file(), spec).map_err(with_path)?;
    let mut frames = 0;
    while let Some(planes) = reader.next_block()? {
        frames += planes[0].len() as u64;
        bounce
            .write(&mut planes[channels.clone()])
            .map_err(with_path)?;
        progress.report(frames, expected_frames)?;
    }
    let clipped_samples = bounce.finish().map_err(with_path)?;
    output.commit()?;

    let saved = format!("Saved {}", path.display());
    Ok(if clipped_samples > 0 {
        Err(format!(
            "{saved}, but it clipped. Lower Output and save it again."
        ))
    } else if settings.bypass() {
        Err(format!("{saved} unchanged, since Bypass is on."))
    } else if settings.mode() == Mode::Monitor {
        Err(format!("{saved} unchanged, since the mode is Monitor."))
    } else {
        Ok(saved)
    })
}
