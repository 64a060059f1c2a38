//! The recent past on the feed's clock: the audio, the pitch track and the notes.

use fanwarp_dsp::Frame;
use fanwarp_pictures::spectrogram::Analyzer;

use super::notes::NoteList;
use super::tape::Tape;
use super::track::Track;
use crate::feed::{Chunk, Signal};

/// The audio is kept for the widest view.
pub(crate) const AUDIO_KEPT_S: f64 = 30.0;
/// The pitch and the notes are kept for a whole song.
const TRACK_KEPT_S: f64 = 300.0;
/// A spectrogram's column `n` describes the instant `n * COLUMN_S`: about a pixel apart in the
/// default view.
pub(crate) const COLUMN_S: f64 = 1.0 / 160.0;
/// A column waits this long for its frame of the track, which may have been dropped.
const TRACK_PATIENCE_S: f64 = 0.5;

/// Any of it may have gaps. A clone shares the audio.
#[derive(Clone, Default)]
pub(crate) struct History {
    pub(crate) track: Track,
    pub(crate) notes: NoteList,
    /// By [`Signal`].
    tapes: [Tape; 2],
    last_sound_s: Option<f64>,
}

impl History {
    pub(crate) fn push_frame(&mut self, frame: Frame) {
        self.track.push(frame);
        self.notes.follow(&frame);
        self.track.forget_before(frame.time_s - TRACK_KEPT_S);
        self.notes.forget_before(frame.time_s - TRACK_KEPT_S);
    }

    pub(crate) fn push_chunk(&mut self, chunk: &Chunk) {
        let tape = &mut self.tapes[chunk.signal as usize];
        tape.push(chunk);
        // The picture trails the audio.
        tape.forget_before(chunk.start_s() - AUDIO_KEPT_S - TRACK_PATIENCE_S);
        if chunk.signal == Signal::Input && !chunk.is_silent() {
            self.last_sound_s = Some(chunk.start_s());
        }
    }

    /// When the input was last above silence.
    pub(super) fn last_sound_s(&self) -> Option<f64> {
        self.last_sound_s
    }

    pub(super) fn tape(&self, signal: Signal) -> &Tape {
        &self.tapes[signal as usize]
    }

    /// The index after that of the newest column whose audio and pitch have both arrived.
    pub(crate) fn end_index(&self, signal: Signal) -> i64 {
        let audio_s = self.tape(signal).span_s().end;
        let tracked_s = self.track.newest().map_or(0.0, |frame| frame.time_s);
        let ready_s = tracked_s
            .max(audio_s - TRACK_PATIENCE_S)
            .min(audio_s - Analyzer::WINDOW_S / 2.0);
        ((ready_s / COLUMN_S).floor() as i64 + 1).max(0)
    }

    /// The time of that column, which is the present for a picture. The output's is earlier than
    /// the input's by the latency.
    pub(crate) fn end_s(&self, signal: Signal) -> f64 {
        (self.end_index(signal) - 1) as f64 * COLUMN_S
    }

    /// The time of the oldest audio.
    pub(crate) fn audio_start_s(&self) -> f64 {
        self.tape(Signal::Input).span_s().start
    }

    /// The time of the oldest thing that is kept.
    pub(crate) fn start_s(&self) -> f64 {
        let oldest_s = self.track.oldest().map(|frame| frame.time_s);
        oldest_s.unwrap_or(f64::MAX).min(self.audio_start_s())
    }
}
