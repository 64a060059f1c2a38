//! The tolerances for comparing pitches.
//!
//! Pitches of different frames are the same note within a quarter tone, which is half-way to the
//! next. Peaks of one frame are the same candidate within a semitone, since their window resolves
//! no better. Only the vibrato meter has a rule of its own, because a wide vibrato crosses both.

/// A semitone, as a relative change of frequency.
pub(super) const SEMITONE: f32 = 0.06;
/// A quarter tone, as a relative change of frequency and in octaves.
pub(super) const SAME_NOTE: f32 = SEMITONE / 2.0;
pub(super) const SAME_NOTE_OCTAVES: f32 = 0.04;
