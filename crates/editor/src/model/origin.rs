//! Whether what was heard last came from a song that was playing, or was sung live.

use fanwarp_dsp::Frame;

use super::is_held;

/// A note that still sounds this long after the transport has stopped is not the song's own tail.
const TAIL_S: f64 = 0.3;

#[derive(Clone, Copy, Default)]
pub(crate) struct Origin {
    /// When a song last played, on the feed's clock.
    pub(crate) played_s: Option<f64>,
    is_sung_since: bool,
}

impl Origin {
    pub(crate) fn of<'a>(frames: impl Iterator<Item = &'a Frame>) -> Self {
        let mut origin = Self::default();
        frames.for_each(|frame| origin.follow(frame));
        origin
    }

    pub(super) fn follow(&mut self, frame: &Frame) {
        if frame.song_s.is_some() {
            (self.played_s, self.is_sung_since) = (Some(frame.time_s), false);
        } else if let Some(played_s) = self.played_s {
            self.is_sung_since |=
                frame.time_s > played_s + TAIL_S && frame.note.as_ref().is_some_and(is_held);
        }
    }

    pub(crate) fn is_song(self) -> bool {
        self.played_s.is_some() && !self.is_sung_since
    }
}
