//! The transport state that the player follows, and the rules for changing it.

use std::sync::Arc;

use fanwarp_editor::controls::Source;

use super::{CuedTarget, Recording};

/// A shorter loop would be a buzz, and is more likely a click that slipped.
const MIN_PASSAGE_S: f64 = 0.1;
/// The player stops at the sample nearest to the end, which may lie before it.
const END_TOLERANCE_S: f64 = 1e-4;

/// A position on the timeline. Seeks are numbered, so that a repeated seek to one position is
/// noticed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Playhead {
    pub(super) seek: u32,
    pub(super) position_s: f64,
}

/// The timeline is the recording's, or with the microphone and a target, the target's.
#[derive(Clone, Default)]
pub(crate) struct Cue {
    pub(crate) source: Source,
    pub(crate) muted: bool,
    pub(crate) paused: bool,
    pub(crate) looping: bool,
    pub(crate) passage_s: Option<[f64; 2]>,
    pub(crate) recording: Option<Arc<Recording>>,
    pub(crate) target: Option<CuedTarget>,
    /// Whether the target runs while the microphone is the source.
    pub(crate) sings_along: bool,
    /// The target then keeps time with the take, and neither loops nor stops at its end.
    pub(crate) is_recording: bool,
    pub(crate) drone_hz: Option<f32>,
    /// The engine's latency, by which the target is delayed beside a recording.
    pub(crate) latency_samples: usize,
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
        (self.source, self.paused, self.sings_along) = (source, false, false);
    }

    /// The microphone is never paused, only the target that runs with it.
    pub(crate) fn pause(&mut self, paused: bool) {
        match self.source {
            Source::Microphone => self.sings_along = !paused && self.target.is_some(),
            Source::File | Source::Singer => self.paused = paused,
        }
    }

    pub(crate) fn is_on_targets_timeline(&self) -> bool {
        self.source == Source::Microphone && self.target.is_some()
    }

    /// Starts a take at this place on the timeline, and keeps the passage for afterwards.
    pub(crate) fn record(&mut self, from_s: f64) {
        let passage_s = self.passage_s;
        self.seek(from_s);
        (self.passage_s, self.is_recording) = (passage_s, true);
        self.pause(false);
    }

    /// Goes to the start of a new timeline, or of the passage, which lies `later_s` later on it.
    pub(crate) fn change_timeline(&mut self, later_s: f64) {
        match self.passage_s.take() {
            Some([from_s, to_s]) => self.loop_passage(from_s + later_s, to_s + later_s),
            None => self.seek(0.0),
        }
    }

    /// Goes to the start, and forgets the passage.
    pub(crate) fn rewind(&mut self) {
        self.passage_s = None;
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

    /// With looping off, pauses and rewinds at the end of the timeline.
    pub(crate) fn stop_at_end(&mut self, position_s: f64) {
        let is_playing = self.source == Source::File && self.recording.is_some();
        let can_end = (is_playing || self.sings_along) && !self.looping && !self.is_recording;
        if can_end && position_s >= self.length_s() - END_TOLERANCE_S {
            self.pause(true);
            self.seek(0.0);
        }
    }

    /// Whether changing to `next` causes a discontinuity, so that the sound must fade out first.
    pub(super) fn is_cut_by(&self, next: &Self) -> bool {
        let recording = |cue: &Self| cue.recording.as_ref().map(Arc::as_ptr);
        let jumps = self.start != next.start || recording(self) != recording(next);
        self.source == Source::File && jumps
            || (self.source, self.paused) != (next.source, next.paused)
    }

    pub(super) fn loops(&self) -> bool {
        self.looping && !self.is_recording
    }

    pub(super) fn length_s(&self) -> f64 {
        match &self.target {
            Some(target) if self.source == Source::Microphone => target.span_s[1],
            _ => self.recording.as_deref().map_or(0.0, Recording::length_s),
        }
    }
}
