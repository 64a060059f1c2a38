//! Rejects stray tentative pitches, and undoes the tracker's brief octave errors.

use crate::notes::standard_cents_of;
use crate::pitch::Reading;
use crate::transform::fit::Pitch;

/// A voice moves by less than this between frames. Tentative pitches on a sibilant jump further.
const STEP_CENTS: f32 = 100.0;
/// A voice glides to another octave, while the tracker jumps there on vocal fry. After a jump the
/// old octave is kept for as long as it had lasted, up to this.
const MAX_SLIP_S: f32 = 0.15;

pub(super) struct OctaveGuard {
    /// The last frame's pitch, accepted or not.
    last_guess_cents: Option<f32>,
    accepted_cents: f32,
    trust_s: f32,
}

impl OctaveGuard {
    pub(super) const NEW: Self = Self {
        last_guess_cents: None,
        accepted_cents: 0.0,
        trust_s: 0.0,
    };

    /// The frame's pitch if it is accepted, and its cents with any octave error undone.
    pub(super) fn advance(&mut self, hop_s: f32, reading: &Reading) -> Option<(Pitch, f32)> {
        let guess = (reading.pitch.or(reading.tentative))
            .map(|pitch| (pitch, standard_cents_of(pitch.f0_hz)));
        let last_cents = std::mem::replace(&mut self.last_guess_cents, guess.map(|guess| guess.1));
        let continues =
            |cents: f32| last_cents.is_some_and(|last| (cents - last).abs() < STEP_CENTS);
        let accepted = guess.filter(|&(_, cents)| reading.pitch.is_some() || continues(cents));

        let slip_cents = accepted.map(|(_, cents)| self.slip_cents(cents));
        let gain_s = if slip_cents == Some(0.0) {
            hop_s
        } else {
            -hop_s
        };
        self.trust_s = (self.trust_s + gain_s).clamp(0.0, MAX_SLIP_S);
        let (pitch, cents) = accepted?;
        self.accepted_cents = cents - slip_cents?;
        Some((pitch, self.accepted_cents))
    }

    fn slip_cents(&self, cents: f32) -> f32 {
        let jump_cents = cents - self.accepted_cents;
        let octaves_cents = 1200.0 * (jump_cents / 1200.0).round();
        let slips = self.trust_s > 0.0 && (jump_cents - octaves_cents).abs() < STEP_CENTS;
        if slips { octaves_cents } else { 0.0 }
    }
}
