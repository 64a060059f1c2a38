//! The notes, the track and the edits of one source, in that source's own time.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::ops::Range;

use fanwarp_dsp::{Frame, Note, NoteEdit};
use fanwarp_tracks::praat::{self, PitchTier};
use fanwarp_tracks::{MAX_HARMONICS, TrackWriter, edits, midi, notes};

use super::Format;
use crate::feed::Transport;
use crate::model::History;
use crate::song::{Curve, STEP_S, Song, Timed, over};

/// Frames further apart than this in the song belong to different passes.
const JUMP_S: f64 = 0.1;

/// A span of what was sung live, or of the song.
pub(crate) struct Excerpt {
    frames: Vec<Frame>,
    /// Times and pitches, with 0 Hz in a rest.
    pitches: Vec<(f64, f32)>,
    notes: Vec<Note>,
    edits: Vec<(Note, NoteEdit)>,
    end_s: f64,
    bpm: f64,
    /// When the first bar starts, if `bpm` had held since then.
    downbeat_s: f64,
}

impl Excerpt {
    /// Times count from the first frame, so that all formats line up. A note that reaches beyond
    /// `span_s` is cut at its edge.
    pub(crate) fn of_live(history: &History, span_s: Range<f64>, transport: Transport) -> Self {
        let mut frames: Vec<Frame> = history.track.over(span_s.clone()).copied().collect();
        let zero_s = frames.first().map_or(span_s.end, |frame| frame.time_s);
        frames.iter_mut().for_each(|frame| frame.time_s -= zero_s);
        let mut notes: Vec<Note> = history.notes.over(zero_s..span_s.end).copied().collect();
        for note in &mut notes {
            note.start_s = note.start_s.max(zero_s) - zero_s;
            note.end_s = note.end_s.min(span_s.end) - zero_s;
        }
        Self {
            pitches: Vec::from_iter(frames.iter().map(|frame| (frame.time_s, frame.f0_hz))),
            end_s: frames.last().map_or(0.0, |frame| frame.time_s),
            frames,
            notes,
            edits: Vec::new(),
            bpm: transport.tempo.map_or(midi::USUAL_BPM, |tempo| tempo.bpm),
            downbeat_s: 0.0,
        }
    }

    /// In the song's own time. The notes are at their edited pitch, and the frames are those that
    /// `history` still holds. The edits are always those of the whole song.
    pub(crate) fn of_song(
        song: &Song,
        history: &History,
        span_s: Range<f64>,
        transport: Transport,
    ) -> Self {
        let span_s = span_s.start.max(0.0)..span_s.end;
        let notes = song.blocks(span_s.clone()).into_iter().map(|mut block| {
            block.sung.centre_hz = block.hz();
            block.sung
        });
        let indices = Curve::indices(span_s.clone());
        let points = (song.sung.curve.points()).filter(|(index, _)| indices.contains(index));
        let pitches =
            Vec::from_iter(points.map(|(index, point)| (index as f64 * STEP_S, point.sung_hz)));
        Self {
            frames: newest_passes(history, span_s),
            end_s: pitches.last().map_or(0.0, |point| point.0),
            pitches,
            notes: notes.collect(),
            edits: edit_rows(song),
            bpm: transport.tempo.map_or(midi::USUAL_BPM, |tempo| tempo.bpm),
            downbeat_s: transport.tempo.map_or(0.0, |tempo| {
                transport.position_s - tempo.position_beats * 60.0 / tempo.bpm
            }),
        }
    }

    pub(crate) fn has(&self, format: Format) -> bool {
        match format {
            Format::NotesMidi | Format::NotesCsv | Format::NotesTextGrid => !self.notes.is_empty(),
            Format::TrackCsv | Format::HarmonicsCsv => !self.frames.is_empty(),
            Format::TrackPitchTier => self.pitches.iter().any(|point| point.1 > 0.0),
            Format::EditsCsv => !self.edits.is_empty(),
        }
    }

    pub(crate) fn write(&self, format: Format, file: &File, tuning_hz: f32) -> io::Result<()> {
        match format {
            Format::NotesMidi => {
                let mut notes = self.notes.clone();
                for note in &mut notes {
                    note.start_s -= self.downbeat_s;
                    note.end_s -= self.downbeat_s;
                }
                notes::write_midi(file, &notes, tuning_hz, self.bpm)
            }
            Format::NotesCsv => notes::write_csv(file, &self.notes, tuning_hz),
            Format::NotesTextGrid => {
                praat::write_text_grid(file, &self.notes, tuning_hz, self.end_s)
            }
            Format::TrackCsv => self.write_track(file, 0),
            Format::HarmonicsCsv => self.write_track(file, MAX_HARMONICS),
            Format::TrackPitchTier => {
                let mut tier = PitchTier::default();
                (self.pitches.iter()).for_each(|&(time_s, hz)| tier.add(time_s, hz));
                tier.write(file, self.end_s)
            }
            Format::EditsCsv => edits::write_csv(file, self.edits.iter().copied(), tuning_hz),
        }
    }

    fn write_track(&self, file: &File, harmonics: usize) -> io::Result<()> {
        let mut track = TrackWriter::new(file, harmonics)?;
        (self.frames.iter()).try_for_each(|frame| track.write(frame))?;
        track.finish()
    }
}

/// The frames in `span_s` of the song, in its time. Each pass replaces what it covers.
fn newest_passes(history: &History, span_s: Range<f64>) -> Vec<Frame> {
    let in_song = history.track.over(Song::WHOLE).filter_map(|&(mut frame)| {
        frame.time_s = frame.song_s.filter(|song_s| span_s.contains(song_s))?;
        Some(frame)
    });
    let microseconds = |frame: &Frame| (1e6 * frame.time_s) as i64;
    let is_next = |a: &Frame, b: &Frame| (0.0..JUMP_S).contains(&(b.time_s - a.time_s));
    let mut frames = BTreeMap::new();
    for pass in Vec::from_iter(in_song).chunk_by(is_next) {
        let covered = microseconds(&pass[0])..=microseconds(&pass[pass.len() - 1]);
        frames.retain(|time, _| !covered.contains(time));
        frames.extend(pass.iter().map(|frame| (microseconds(frame), *frame)));
    }
    frames.into_values().collect()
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
