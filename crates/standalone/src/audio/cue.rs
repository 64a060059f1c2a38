//! What the player is to do, and the rules that tie its parts together.

use std::sync::Arc;

use fanwarp_editor::controls::Source;

use super::Recording;

/// A shorter loop would be a buzz, and is more likely a click that slipped.
const SHORTEST_PASSAGE_S: f64 = 0.1;

/// A place in the recording. Seeks are numbered, so that one to the same place counts too.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Playhead {
    pub(super) seek: u32,
    pub(super) position_s: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Cue {
    pub(crate) source: Source,
    pub(crate) muted: bool,
    pub(crate) paused: bool,
    pub(crate) looping: bool,
    pub(crate) passage_s: Option<[f64; 2]>,
    /// A new one takes effect with the next seek.
    pub(crate) recording: Option<Arc<Recording>>,
    pub(super) start: Playhead,
}

impl Cue {
    pub(crate) fn new(looping: bool) -> Self {
        Self {
            looping,
            ..Self::default()
        }
    }

    /// Changing to the microphone mutes the output, against feedback, and changing from it unmutes.
    pub(crate) fn select(&mut self, source: Source) {
        if (source == Source::Microphone) != (self.source == Source::Microphone) {
            self.muted = source == Source::Microphone;
        }
        (self.source, self.paused) = (source, false);
    }

    pub(crate) fn load(&mut self, recording: Arc<Recording>) {
        (self.recording, self.passage_s) = (Some(recording), None);
        self.seek(0.0);
    }

    /// A seek out of the passage gives it up.
    pub(crate) fn seek(&mut self, to_s: f64) {
        self.passage_s
            .take_if(|[from_s, end_s]| !(*from_s..=*end_s).contains(&to_s));
        self.start = Playhead {
            seek: self.start.seek.wrapping_add(1),
            position_s: to_s.clamp(0.0, self.length_s()),
        };
    }

    pub(crate) fn set_looping(&mut self, looping: bool) {
        self.looping = looping;
        self.passage_s.take_if(|_| !looping);
    }

    pub(crate) fn loop_passage(&mut self, from_s: f64, to_s: f64) {
        let [from_s, to_s] =
            [from_s.min(to_s), from_s.max(to_s)].map(|time_s| time_s.clamp(0.0, self.length_s()));
        if to_s - from_s >= SHORTEST_PASSAGE_S {
            (self.looping, self.passage_s) = (true, Some([from_s, to_s]));
        }
        self.seek(from_s);
    }

    /// Where the player is or, until it has made the last seek, where it is going.
    pub(crate) fn position_s(&self, reported: Playhead) -> f64 {
        let has_arrived = reported.seek == self.start.seek;
        if has_arrived { reported } else { self.start }.position_s
    }

    /// Without a loop, a recording that has been played waits at its start.
    pub(crate) fn stop_at_end(&mut self, position_s: f64) {
        let is_playing = self.source == Source::File && self.recording.is_some();
        if is_playing && !self.looping && position_s >= self.length_s() {
            self.paused = true;
            self.seek(0.0);
        }
    }

    /// Whether changing to `next` breaks the sound, which must then fade out first.
    pub(super) fn is_cut_by(&self, next: &Self) -> bool {
        let seeks = self.source == Source::File && self.start != next.start;
        seeks || (self.source, self.paused) != (next.source, next.paused)
    }

    fn length_s(&self) -> f64 {
        self.recording.as_deref().map_or(0.0, Recording::length_s)
    }
}
