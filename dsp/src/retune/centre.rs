//! A note's centre, without the lag of a moving average.
//!
//! Correction would take that lag for mistuning, after every slur and all through a scoop.

use super::ease::smoothstep;

/// The centre is the average, kept within this many extents of the pitch so that it cannot lag a
/// step or a scoop. Less would follow an uneven vibrato's swings.
const CENTRE_EXTENTS: f32 = 1.5;
/// Between these times after a step, the centre comes to lie up to this much further off. That keeps
/// the first swing of a vibrato out of it.
const SETTLING_S: (f32, f32) = (0.15, 0.5);
const SETTLED_CENTS: f32 = 30.0;
/// Between these lags of the average, the pitch counts as having stepped to another note.
const STEP_CENTS: (f32, f32) = (20.0, 45.0);
/// A scoop is extrapolated over this time, by no more than this. Further would pass the note.
const HEADING_S: f32 = 0.05;
const MAX_HEADING_CENTS: f32 = 20.0;
/// Steadiness is one half at this pitch rate, over and above the vibrato's.
const GLIDE_CENTS_S: f32 = 700.0;
/// The peak rate of the fastest vibrato, for each cent of its extent.
const VIBRATO_RATE_PER_S: f32 = 60.0;

/// What the pitch is doing at one frame.
#[derive(Clone, Copy)]
pub(super) struct Motion {
    pub(super) pitch_cents: f32,
    pub(super) rate_cents_s: f32,
    /// Its moving average, and how far a vibrato or a waver swings around that.
    pub(super) average_cents: f32,
    pub(super) extent_cents: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Centre {
    pub(super) cents: f32,
    /// Where it is heading, in a scoop.
    pub(super) heading_cents: f32,
    /// From 0 within a note to 1 at its start, or after a step that the note finder has yet to see.
    pub(super) novelty: f32,
    /// From 1 on a note to 0 in a scoop, a glide or a fall.
    pub(super) steadiness: f32,
}

/// Follows one note.
pub(super) struct CentreFollower {
    /// The time since the note's start or last step.
    settled_s: Option<f32>,
}

impl CentreFollower {
    pub(super) const NEW: Self = Self { settled_s: None };

    pub(super) fn advance(&mut self, hop_s: f32, motion: Motion, is_note: bool) -> Centre {
        let off_cents = motion.pitch_cents - motion.average_cents;
        let lag_cents = beyond(off_cents, CENTRE_EXTENTS * motion.extent_cents);
        let starts_note = is_note && self.settled_s.is_none();
        let novelty = smoothstep(lag_cents.abs(), STEP_CENTS).max(starts_note.into());
        let settled_s = (1.0 - novelty) * (self.settled_s.unwrap_or(0.0) + hop_s);
        self.settled_s = Some(settled_s);
        let settled = smoothstep(settled_s, SETTLING_S);
        let cents = motion.average_cents + beyond(lag_cents, settled * SETTLED_CENTS);

        let glide_cents_s = beyond(
            motion.rate_cents_s,
            VIBRATO_RATE_PER_S * motion.extent_cents,
        );
        let lead_cents = (HEADING_S * glide_cents_s).clamp(-MAX_HEADING_CENTS, MAX_HEADING_CENTS);
        Centre {
            cents,
            heading_cents: cents + (1.0 - settled) * lead_cents,
            novelty,
            steadiness: f32::from(is_note) / (1.0 + (glide_cents_s / GLIDE_CENTS_S).powi(2)),
        }
    }
}

/// The part of `value` that lies outside a dead zone of `limit` to either side of zero.
fn beyond(value: f32, limit: f32) -> f32 {
    value - value.clamp(-limit, limit)
}
