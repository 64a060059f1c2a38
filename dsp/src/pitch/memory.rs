//! What the tracker remembers of the frames that it was sure of.

/// Pitches within about half a semitone are one note.
const SAME_NOTE_OCTAVES: f32 = 0.04;
/// The time scale of a note and of a gap in one.
const NOTE_S: f32 = 0.15;

/// A mean over the recent voiced frames.
#[derive(Clone, Copy, Default)]
pub(super) struct Usual {
    value: f32,
    pub(super) seconds: f32,
}

impl Usual {
    pub(super) fn learn(&mut self, value: f32, seconds: f32, memory_s: f32) {
        self.seconds = (self.seconds + seconds).min(memory_s);
        self.value += (value - self.value) * seconds / self.seconds;
    }

    /// How far `value` lies from it, or 0 while little is known.
    pub(super) fn distance(self, value: f32) -> f32 {
        (value - self.value) * (self.seconds / 0.1).min(1.0)
    }
}

/// The last note, which may well go on under noise.
#[derive(Clone, Copy, Default)]
pub(super) struct Note {
    octave: Usual,
    freshness: f32,
}

impl Note {
    pub(super) fn wait(&mut self, seconds: f32) {
        self.freshness = (self.freshness - seconds / (2.0 * NOTE_S)).max(0.0);
    }

    pub(super) fn learn(&mut self, octave: f32, seconds: f32) {
        if self.nearness(octave) < 0.5 {
            self.octave = Usual::default();
        }
        self.octave.learn(octave, seconds, NOTE_S);
        self.freshness = 1.0;
    }

    /// From 0 to 1, like the next two.
    pub(super) fn nearness(self, octave: f32) -> f32 {
        (1.0 + ((octave - self.octave.value) / SAME_NOTE_OCTAVES).powi(2)).recip()
    }

    /// How lately it was heard.
    pub(super) fn freshness(self) -> f32 {
        self.freshness
    }

    /// How long it was held.
    pub(super) fn held(self) -> f32 {
        self.octave.seconds / NOTE_S
    }
}
