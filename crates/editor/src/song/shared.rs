//! The song as the windows, the host and the audio thread share it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fanwarp_dsp::{Engine, Frame, NoteEdits};

use super::curve::{MAX_HOURS, STEP_S};
use super::edit_list::within_glide;
use super::pass::Pass;
use super::stored::{load_edits, store_edits};
use super::{EditList, MAX_POSITION_S, Patch, Song, Stored, Sung};
use crate::feed::{Handover, Transport};

/// Only [`hand_over`](Self::hand_over) is for the audio thread. The other methods lock, briefly.
#[derive(Default)]
pub struct SharedSong {
    inner: Mutex<Inner>,
    for_audio: Handover<Arc<NoteEdits>>,
}

#[derive(Default)]
struct Inner {
    song: Song,
    playing: Arc<NoteEdits>,
    pass: Option<Pass>,
    /// Whether the pass has notes that the song lacks.
    is_behind: bool,
    /// Whether the notes come from an analysis, which passes leave alone.
    keeps_input: bool,
    transport: Transport,
    /// What the user has not been told yet.
    warning: Option<String>,
    has_warned_of_length: bool,
    revision: u64,
}

impl SharedSong {
    /// Gives `engine` the newest edits if they have changed. It never waits, allocates or frees.
    pub fn hand_over(&self, engine: &mut Engine) {
        (self.for_audio).receive(|edits| *edits = engine.set_edits(edits.clone()));
    }

    /// The edits, for a new engine.
    pub fn edits(&self) -> Arc<NoteEdits> {
        self.lock().playing.clone()
    }

    /// Changes whenever an open window has to repaint, other than for a frame.
    pub fn revision(&self) -> u64 {
        self.lock().revision
    }

    /// Notes where the host's playhead is.
    pub fn locate(&self, transport: Transport) {
        if transport.position_s.abs() < MAX_POSITION_S {
            self.lock().transport = transport;
        }
    }

    /// What a project stores.
    pub fn store(&self) -> Stored {
        Stored::of(&self.snapshot())
    }

    /// Takes up what a project stored. Damaged edits are left out, and the editor says so.
    pub fn load(&self, stored: &Stored) {
        let (sung, (edits, damaged)) = (stored.sung(), load_edits(&stored.edits));
        let mut inner = self.lock();
        inner.song.loads += 1;
        self.replace(&mut inner, sung, edits, damaged);
    }

    /// The edits alone, as [`Stored::edits`].
    pub fn store_edits(&self) -> String {
        let edits = self.lock().song.edits.clone();
        store_edits(&edits)
    }

    /// Starts on a recording, with the edits that were stored for it. Its notes come from
    /// [`set_analysis`](Self::set_analysis), and playing leaves them alone. Returns whether all the
    /// edits could be read.
    pub fn open_recording(&self, stored_edits: &str) -> bool {
        let (edits, damaged) = load_edits(stored_edits);
        let mut inner = self.lock();
        inner.song.recording += 1;
        inner.keeps_input = true;
        self.replace(&mut inner, Sung::default(), edits, damaged);
        damaged == 0
    }

    /// Makes each pass replace the notes again, as in a host, until the next recording is opened.
    pub fn take_notes_from_passes(&self) {
        self.lock().keeps_input = false;
    }

    /// Shows the analysis of the open recording.
    pub fn set_analysis(&self, sung: Sung) {
        let mut inner = self.lock();
        inner.song.sung = sung;
        inner.revision += 1;
    }

    pub(crate) fn hear(&self, frame: &Frame) {
        let inner = &mut *self.lock();
        let song_s = frame.song_s.filter(|song_s| song_s.abs() < MAX_POSITION_S);
        let song_s = song_s.filter(|&song_s| inner.check_room(song_s));
        let keeps_input = inner.keeps_input;
        match (&mut inner.pass, song_s) {
            (Some(pass), Some(song_s)) if pass.is_continued_by(frame, song_s) => {
                pass.follow(frame, &mut inner.song.sung.curve, keeps_input);
                inner.is_behind = !keeps_input;
            }
            _ => {
                inner.catch_up();
                let notes = &inner.song.sung.notes;
                inner.pass = song_s.map(|song_s| Pass::begin(frame, song_s, notes.clone()));
            }
        }
    }

    pub(crate) fn snapshot(&self) -> Song {
        let mut inner = self.lock();
        inner.catch_up();
        inner.song.clone()
    }

    pub(crate) fn transport(&self) -> Transport {
        self.lock().transport
    }

    pub(crate) fn take_warning(&self) -> Option<String> {
        self.lock().warning.take()
    }

    /// Changes the edits, unless a host or another window has changed them since `seen`.
    pub(crate) fn set_edits(&self, seen: &EditList, edits: &EditList) {
        let (patch, playing) = (Patch::between(seen, edits), edits.for_engine());
        let mut inner = self.lock();
        match playing {
            _ if inner.song.edits != *seen => {}
            Some(playing) => {
                for edit in patch.edits() {
                    inner.song.sung.curve.forget_output(within_glide(edit));
                }
                self.play(&mut inner, edits.clone(), playing);
            }
            None => {
                inner.warning = Some(format!(
                    "Not changed. A song holds {} edits.",
                    NoteEdits::MAX_LEN
                ))
            }
        }
        inner.revision += 1;
    }

    /// For when a setting has changed, and the output would now be another.
    pub(crate) fn forget_output(&self) {
        self.lock().song.sung.curve.forget_output(Song::WHOLE);
    }

    fn replace(&self, inner: &mut Inner, sung: Sung, edits: EditList, damaged: usize) {
        (inner.song.sung, inner.pass, inner.is_behind) = (sung, None, false);
        inner.warning = (damaged > 0).then(|| {
            let all = damaged + edits.len();
            format!("Of {all} stored note edits, {damaged} could not be read. All else is intact.")
        });
        inner.revision += 1;
        let playing = edits.for_engine().unwrap_or_default();
        self.play(inner, edits, playing);
    }

    fn play(&self, inner: &mut Inner, edits: EditList, playing: NoteEdits) {
        (inner.song.edits, inner.playing) = (edits, Arc::new(playing));
        self.for_audio.give(inner.playing.clone());
    }

    /// A panic in a window must not cost the edits, so a poisoned lock is used as it is.
    fn lock(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Inner {
    fn catch_up(&mut self) {
        if let (true, Some(pass)) = (std::mem::take(&mut self.is_behind), &self.pass) {
            self.song.sung.notes = Arc::new(pass.merged_notes());
        }
    }

    /// Whether the picture has room for `song_s`. The user is told once when it is full.
    fn check_room(&mut self, song_s: f64) -> bool {
        let has_room = (self.song.sung.curve).has_room_at((song_s / STEP_S) as i64);
        if !has_room && !std::mem::replace(&mut self.has_warned_of_length, true) {
            self.warning = Some(format!(
                "Fanwarp keeps the notes of {MAX_HOURS} hours of song, so no more are shown. \
                 Use another instance for the rest."
            ));
        }
        has_room
    }
}
