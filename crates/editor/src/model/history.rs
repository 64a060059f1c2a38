//! The recent past on the feed's clock: the audio, the pitch track and the notes.

use fanwarp_dsp::{Frame, Note};
use fanwarp_pictures::spectrogram::Analyzer;

use super::audio_history::AudioHistory;
use super::notes::{NoteList, is_held};
use super::origin::Origin;
use super::track::Track;
use crate::feed::{Chunk, Signal};

/// The audio is kept for the widest view.
pub(crate) const AUDIO_KEPT_S: f64 = 30.0;
/// The pitch and the notes are kept for a whole song.
const TRACK_KEPT_S: f64 = 300.0;
/// A spectrogram's column `n` describes the instant `n * COLUMN_S`: about a pixel apart in the
/// default view.
pub(crate) const COLUMN_S: f64 = 1.0 / 160.0;
/// How long a spectrogram column waits for its pitch frame, which may have been dropped.
const TRACK_TIMEOUT_S: f64 = 0.5;
/// How long a source may go on after another was chosen: a block, and the fade.
const FADE_OUT_S: f64 = 0.03;

/// The audio, the track and the notes may all have gaps. Clones share the audio.
#[derive(Clone, Default)]
pub(crate) struct History {
    pub(crate) track: Track,
    pub(crate) notes: NoteList,
    pub(crate) origin: Origin,
    /// By [`Signal`].
    signals: [AudioHistory; 2],
    last_sound_s: Option<f64>,
    /// What is older than this came from another source, and is not taken in.
    cleared_s: Option<f64>,
}

impl History {
    /// Forgets everything, including what is still on its way through the engine.
    pub(crate) fn clear(&mut self) {
        let heard_s = self.audio(Signal::Input).span_s();
        let end_s = (!heard_s.is_empty()).then_some(heard_s.end + FADE_OUT_S);
        *self = Self {
            cleared_s: end_s.or(self.cleared_s),
            ..Self::default()
        };
    }

    pub(crate) fn push_frame(&mut self, mut frame: Frame) {
        if let Some(cleared_s) = self.cleared_s {
            if frame.time_s < cleared_s {
                return;
            }
            frame.note = frame.note.and_then(|note| part_after(note, cleared_s));
            frame.ended_note = (frame.ended_note).and_then(|note| part_after(note, cleared_s));
        }
        self.origin.follow(&frame);
        self.track.push(frame);
        self.notes.follow(&frame);
        self.track.forget_before(frame.time_s - TRACK_KEPT_S);
        self.notes.forget_before(frame.time_s - TRACK_KEPT_S);
    }

    pub(crate) fn push_chunk(&mut self, chunk: &Chunk) {
        if (self.cleared_s).is_some_and(|cleared_s| chunk.start_s() < cleared_s) {
            return;
        }
        let audio = &mut self.signals[chunk.signal as usize];
        audio.push(chunk);
        // The picture lags the audio, so a little more than the widest view is kept.
        audio.forget_before(chunk.start_s() - AUDIO_KEPT_S - TRACK_TIMEOUT_S);
        if chunk.signal == Signal::Input && !chunk.is_silent() {
            self.last_sound_s = Some(chunk.start_s());
        }
    }

    /// When the input was last above silence.
    pub(crate) fn last_sound_s(&self) -> Option<f64> {
        self.last_sound_s
    }

    pub(super) fn audio(&self, signal: Signal) -> &AudioHistory {
        &self.signals[signal as usize]
    }

    /// The index after that of the newest column whose audio and pitch have both arrived.
    pub(crate) fn end_index(&self, signal: Signal) -> i64 {
        let audio_s = self.audio(signal).span_s().end;
        let tracked_s = self.track.newest().map_or(0.0, |frame| frame.time_s);
        let ready_s = tracked_s
            .max(audio_s - TRACK_TIMEOUT_S)
            .min(audio_s - Analyzer::WINDOW_S / 2.0);
        ((ready_s / COLUMN_S).floor() as i64 + 1).max(0)
    }

    /// The time of the newest complete column. The output's is earlier than the input's by the
    /// latency.
    pub(crate) fn end_s(&self, signal: Signal) -> f64 {
        (self.end_index(signal) - 1) as f64 * COLUMN_S
    }

    /// The time of the oldest audio.
    pub(crate) fn audio_start_s(&self) -> f64 {
        self.audio(Signal::Input).span_s().start
    }

    /// The time of the oldest audio or pitch frame.
    pub(crate) fn start_s(&self) -> f64 {
        let oldest_s = self.track.oldest().map(|frame| frame.time_s);
        oldest_s.unwrap_or(f64::MAX).min(self.audio_start_s())
    }
}

/// `None` if the cut leaves only a stub.
fn part_after(mut note: Note, time_s: f64) -> Option<Note> {
    let is_whole = note.start_s >= time_s;
    note.start_s = note.start_s.max(time_s);
    (is_whole || is_held(&note)).then_some(note)
}
