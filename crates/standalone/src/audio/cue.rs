//! The transport state that the player follows, and the rules for changing it.

use std::sync::Arc;

use fanwarp_editor::controls::Source;

use super::Recording;

/// A shorter loop would be a buzz, and is more likely a click that slipped.
const MIN_PASSAGE_S: f64 = 0.1;

/// A position in the recording. Seeks are numbered, so that a repeated seek to one position is
/// noticed.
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
    /// A new recording takes effect with the next seek.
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

    /// Seeking outside the looped passage clears the passage.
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
        if to_s - from_s >= MIN_PASSAGE_S {
            (self.looping, self.passage_s) = (true, Some([from_s, to_s]));
        }
        self.seek(from_s);
    }

    /// The player's position, or the target of a seek that the player has not made yet.
    pub(crate) fn position_s(&self, reported: Playhead) -> f64 {
        let has_arrived = reported.seek == self.start.seek;
        if has_arrived { reported } else { self.start }.position_s
    }

    /// With looping off, pauses and rewinds at the end of the recording.
    pub(crate) fn stop_at_end(&mut self, position_s: f64) {
        let is_playing = self.source == Source::File && self.recording.is_some();
        if is_playing && !self.looping && position_s >= self.length_s() {
            self.paused = true;
            self.seek(0.0);
        }
    }

    /// Whether changing to `next` causes a discontinuity, so that the sound must fade out first.
    pub(super) fn is_cut_by(&self, next: &Self) -> bool {
        let seeks = self.source == Source::File && self.start != next.start;
        seeks || (self.source, self.paused) != (next.source, next.paused)
    }

    fn length_s(&self) -> f64 {
        self.recording.as_deref().map_or(0.0, Recording::length_s)
    }
}
