//! The tracker's result.

/// The likeliest candidate of a frame.
#[derive(Clone, Copy, Default)]
pub(crate) struct Choice {
    pub(crate) f0_hz: f32,
    pub(crate) rate_per_s: f32,
    pub(crate) confidence: f32,
    pub(crate) level_db: f32,
    pub(crate) in_range: bool,
}
