//! Thresholds for comparing two pitches.

/// Steady pitches a semitone apart or more belong to different notes. The engine's rule for single
/// frames is narrower, but these are centres of a vibrato, which wander while it builds up.
const SAME_NOTE_CENTS: f32 = 100.0;
/// No voice glides four semitones in one hop.
const LEAP_RATIO: f32 = 1.26;

pub(super) fn cents_between(a_hz: f32, b_hz: f32) -> f32 {
    1200.0 * (a_hz / b_hz).log2().abs()
}

/// Whether two pitches, each without its vibrato, are the same note.
pub(super) fn is_same_note(a_hz: f32, b_hz: f32) -> bool {
    is_within(a_hz, b_hz, (SAME_NOTE_CENTS / 1200.0).exp2())
}

/// Whether two pitches in adjacent frames are close enough to be one glide. Zero is unvoiced.
pub(crate) fn is_glide(a_hz: f32, b_hz: f32) -> bool {
    is_within(a_hz, b_hz, LEAP_RATIO)
}

fn is_within(a_hz: f32, b_hz: f32, ratio: f32) -> bool {
    a_hz.max(b_hz) < ratio * a_hz.min(b_hz)
}
