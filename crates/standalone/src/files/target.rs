//! Reading a target: a recording, or the top line of a MIDI file.

use std::collections::BTreeSet;
use std::path::{self, Path, PathBuf};

use fanwarp_dsp::{Note, Setting};
use fanwarp_tracks::midi::{self, KeyChange};

use super::job::{Failure, Progress};
use super::load::{self, MAX_SAMPLES};
use crate::audio::TargetSound;

pub(super) const MIDI_EXTENSIONS: [&str; 4] = ["mid", "midi", "kar", "rmi"];
/// Any song fits, and it is in memory beside the recording.
const MAX_TARGET_SAMPLES: usize = MAX_SAMPLES / 2;
/// A shorter top note is one key of a chord that was played unevenly.
const MIN_NOTE_S: f64 = 0.03;

pub(crate) struct OpenedTarget {
    pub(crate) path: PathBuf,
    pub(crate) sound: TargetSound,
    pub(crate) length_s: f64,
    pub(crate) warnings: Vec<String>,
}

pub(super) fn load(
    path: &Path,
    rate_hz: u32,
    progress: &Progress,
) -> Result<OpenedTarget, Failure> {
    let extension = path.extension().unwrap_or_default();
    let is_midi = (MIDI_EXTENSIONS.iter()).any(|it| extension.eq_ignore_ascii_case(it));
    let (length_s, sound, warnings) = if is_midi {
        let notes = top_line(&midi::read_keys(path)?);
        let Some(last) = notes.last() else {
            return Err(format!("{}: holds no notes", path.display()).into());
        };
        (last.end_s, TargetSound::Tones(notes), Vec::new())
    } else {
        let read = load::read_file(path, None, rate_hz, MAX_TARGET_SAMPLES, progress)?;
        let length_s = read.recording.length_s();
        let sound = TargetSound::Recording(read.recording.into());
        (length_s, sound, read.warnings)
    };
    Ok(OpenedTarget {
        path: path::absolute(path)?,
        sound,
        length_s,
        warnings,
    })
}

/// The highest key that is down at each moment, at the default tuning.
fn top_line(changes: &[KeyChange]) -> Vec<Note> {
    let (mut notes, mut down) = (Vec::new(), BTreeSet::new());
    let mut start_s = 0.0;
    for change in changes {
        if down.last().is_none_or(|&top| change.key >= top) {
            let sounding = down
                .last()
                .filter(|_| change.time_s - start_s >= MIN_NOTE_S);
            notes.extend(sounding.map(|&key| note(key, start_s, change.time_s)));
            start_s = change.time_s;
        }
        if change.pressed {
            down.insert(change.key);
        } else {
            down.remove(&change.key);
        }
    }
    notes
}

fn note(key: u8, start_s: f64, end_s: f64) -> Note {
    let mut note = Note::of_key(key, 100, Setting::Tuning.default_value());
    (note.start_s, note.end_s) = (start_s, end_s);
    note
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_chords_and_overlaps_the_highest_key_is_taken_and_a_repeated_note_stays_two() {
        let changes = [
            (0.0, 48, true),
            (0.01, 60, true),
            (0.5, 48, false),
            (0.9, 62, true),
            (1.0, 60, false),
            (2.0, 62, false),
            (2.0, 62, true),
            (3.0, 62, false),
        ];
        let changes = changes.map(|(time_s, key, pressed)| KeyChange {
            time_s,
            key,
            pressed,
        });
        let expected = [note(60, 0.01, 0.9), note(62, 0.9, 2.0), note(62, 2.0, 3.0)];
        assert_eq!(top_line(&changes), expected);
    }
}
