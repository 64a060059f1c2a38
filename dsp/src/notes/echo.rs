//! Tells an echo from a soft note: an echo repeats the pitch of a loud sound just before it.

/// The longest delay of an echo. Longer takes more soft repeats of a note for echoes.
pub(super) const MAX_DELAY_S: f32 = 0.75;
/// Enough for that delay at the shortest step.
const KEPT_STEPS: usize = 96;
/// An echo lies within this of its source. A reverb smears a vibrato, so it is over a quarter tone.
const SAME_PITCH_CENTS: f32 = 60.0;

pub(super) struct EchoDetector {
    /// The pitches that can have an echo, newest first.
    sources_cents: [Option<f32>; KEPT_STEPS],
    since_onset_s: f32,
}

impl EchoDetector {
    pub(super) const NEW: Self = Self {
        sources_cents: [None; KEPT_STEPS],
        since_onset_s: 0.0,
    };

    /// Marks an onset after silence. It can be an echo only of another such onset, so the sources
    /// are dropped if there was none within the longest delay.
    pub(super) fn onset(&mut self) {
        if std::mem::take(&mut self.since_onset_s) > MAX_DELAY_S {
            *self = Self::NEW;
        }
    }

    /// The recent loud pitch that this one repeats.
    pub(super) fn source_of(&self, cents: f32, step_s: f32) -> Option<f32> {
        let steps = (MAX_DELAY_S / step_s) as usize;
        let mut sources = self.sources_cents.iter().take(steps).flatten().copied();
        sources.find(|source| (source - cents).abs() < SAME_PITCH_CENTS)
    }

    /// Moves on by one step. A loud step gives its own pitch, and an echo that of its source, so that
    /// a reverb's tail stays an echo however long it lasts.
    pub(super) fn push(&mut self, source_cents: Option<f32>, step_s: f32) {
        self.sources_cents.rotate_right(1);
        self.sources_cents[0] = source_cents;
        self.since_onset_s += step_s;
    }
}
