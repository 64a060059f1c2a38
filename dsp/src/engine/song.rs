//! The engine's place in a song.

use std::sync::Arc;

use super::Engine;
use crate::edits::NoteEdits;

/// Positions are clamped to this, a month at the highest rate, so that no sum can overflow.
const MAX_POSITION: i64 = 1 << 40;
/// Hosts that work the position out from seconds or beats round it differently from block to block.
const JITTER_SAMPLES: u64 = 1;

impl Engine {
    /// Says where in the song the next input sample lies, in samples, or that no song is playing.
    /// A host calls it before every block. A new or [`reset`](Self::reset) engine is at 0.
    ///
    /// Frames lie on a grid of this position, so the same audio at the same place gives the same
    /// sound. That is exact for every pass that starts in or before the same digital silence. Sound
    /// that is under way at a jump goes on without a click.
    pub fn set_song_position(&mut self, position: Option<i64>) {
        let position = position.map(|position| position.clamp(-MAX_POSITION, MAX_POSITION));
        let origin = position.map(|position| self.pipeline.position() - position);
        let goes_on = match (self.pipeline.origin(), origin) {
            (Some(old), Some(new)) => {
                old.abs_diff(new) <= JITTER_SAMPLES && self.pipeline.position() > 0
            }
            (old, new) => old == new,
        };
        if !goes_on {
            self.pipeline.set_origin(origin);
            self.silence.note_jump();
            self.keys.mark_stale();
        }
    }

    /// Applies `edits` from the next frame, wherever the song plays. They stay through a
    /// [`reset`](Self::reset). Returns the old list, so that an audio thread need not free it.
    pub fn set_edits(&mut self, edits: Arc<NoteEdits>) -> Arc<NoteEdits> {
        self.pipeline.set_edits(edits)
    }

    /// For a host that delays automation and keys by the latency itself. They then act on the sound that
    /// is about to leave, as nearly as they still can, and not on the sample that comes in.
    pub fn set_automation_delayed(&mut self, is_delayed: bool) {
        self.is_automation_delayed = is_delayed;
    }

    /// How long after their sample settings and keys arrive.
    pub(super) fn late_samples(&self) -> usize {
        usize::from(self.is_automation_delayed) * self.latency_samples()
    }

    /// The length of digital silence after which the engine restarts: long enough for the last note
    /// to be reported, or after a jump just for the sound to have ended.
    pub(super) fn gap_samples(&self) -> usize {
        let timing = self.pipeline.timing();
        if self.silence.has_jumped() {
            timing.ringing_samples(self.sample_rate_hz)
        } else {
            self.note_delay_samples()
        }
    }
}
