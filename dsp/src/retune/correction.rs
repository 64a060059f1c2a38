//! Pitch correction: the shift that glides the voice to its target note.

use std::f32::consts::LN_10;

use super::contour::Contour;
use super::ease::{approach, lerp, smoothstep};
use super::target::{KeyTarget, ScaleTarget};
use crate::curves::one_pole;
use crate::notes::zero_cents;
use crate::settings::{ScaleKind, Setting, Settings};

/// Under this `correction_time`, correction moves from the note's centre to the instantaneous
/// pitch.
const SOFT_FROM_S: f32 = 0.06;
/// The time constant with which a shift is withdrawn once it pushes the voice away from the target,
/// or past it, as one left over from the last note may.
const WITHDRAW_S: f32 = 0.005;
/// The correction is held across a consonant, since a singer who is flat stays flat. A longer rest
/// resets it.
const MAX_GAP_S: f32 = 0.15;

/// One frame's correction at 100 %.
#[derive(Clone, Copy)]
pub(super) struct Correction {
    /// The shift that moves the centre to the target.
    centre_cents: f32,
    /// The shift that flattens the pitch around its centre, at a short `correction_time`.
    flattening_cents: f32,
    /// The part of the vibrato's deviation that this takes out.
    pub(super) vibrato_cents: f32,
}

impl Correction {
    const NONE: Self = Self {
        centre_cents: 0.0,
        flattening_cents: 0.0,
        vibrato_cents: 0.0,
    };

    pub(super) fn cents(self) -> f32 {
        self.centre_cents + self.flattening_cents
    }

    fn approach(&mut self, goal: Self, share: f32) {
        self.centre_cents = approach(self.centre_cents, goal.centre_cents, share);
        self.flattening_cents = approach(self.flattening_cents, goal.flattening_cents, share);
        self.vibrato_cents = approach(self.vibrato_cents, goal.vibrato_cents, share);
    }

    /// Moves the centre's shift back towards the span between zero and the goal's.
    fn withdraw_excess(&mut self, goal: Self, share: f32) {
        let (low, high) = (goal.centre_cents.min(0.0), goal.centre_cents.max(0.0));
        self.centre_cents = approach(self.centre_cents, self.centre_cents.clamp(low, high), share);
    }
}

pub(super) struct Corrector {
    correction: Correction,
    /// The pitch that the last frame was corrected towards.
    target_cents: Option<f32>,
    scale_target: ScaleTarget,
    key_target: KeyTarget,
    rest_s: f32,
}

impl Corrector {
    pub(super) const NEW: Self = Self {
        correction: Correction::NONE,
        target_cents: None,
        scale_target: ScaleTarget::NONE,
        key_target: KeyTarget::NONE,
        rest_s: MAX_GAP_S,
    };

    /// `pinned_cents` is the target of a moved note, which overrules the scale and the key.
    pub(super) fn advance(
        &mut self,
        hop_s: f32,
        contour: Option<Contour>,
        key: Option<u8>,
        pinned_cents: Option<f32>,
        settings: &Settings,
    ) -> Correction {
        self.key_target.hold(key);
        let Some(contour) = contour else {
            self.rest(hop_s);
            return self.correction;
        };
        let starts_phrase = std::mem::take(&mut self.rest_s) >= MAX_GAP_S;
        let time_s = settings.get(Setting::CorrectionTime) / 1000.0;
        let hardness = 1.0 - smoothstep(time_s, (0.0, SOFT_FROM_S));
        // A one-pole glide that covers 90 % in `correction_time`.
        let share = one_pole(hop_s, time_s / LN_10);
        let zero_cents = zero_cents(settings);
        let mut goal = |target: Option<i32>, centre_cents: f32| {
            self.target_cents =
                pinned_cents.or(target.map(|note| zero_cents + 100.0 * note as f32));
            self.target_cents
                .map_or(Correction::NONE, |target_cents| Correction {
                    centre_cents: target_cents - centre_cents,
                    flattening_cents: hardness * (centre_cents - contour.pitch_cents),
                    vibrato_cents: hardness * contour.vibrato_cents,
                })
        };

        if settings.scale() == ScaleKind::Midi {
            // The key gives the target, so there is no need to wait for the voice to settle, and a
            // phrase starts on target.
            let is_on_note = contour.held_s > 0.0;
            let target = (self.key_target).choose(contour.straight_cents - zero_cents, is_on_note);
            let share = if starts_phrase { 1.0 } else { share };
            (self.correction).approach(goal(target, contour.straight_cents), share);
        } else {
            let centre = contour.centre;
            // Only the hard effect corrects a scoop or a glide, and so turns it into steps.
            let stepping = hardness.powi(3);
            let sung_cents = lerp(centre.heading_cents, centre.cents, stepping) - zero_cents;
            let target = (self.scale_target).choose(hop_s, sung_cents, centre.novelty, settings);
            let goal = goal(target, centre.cents);
            let pace = lerp(centre.steadiness, 1.0, stepping);
            self.correction.approach(goal, pace * share);
            (self.correction).withdraw_excess(goal, pace * one_pole(hop_s, WITHDRAW_S));
        }
        self.correction
    }

    /// Forgets the voice, but not the octave that a held key has been given.
    pub(super) fn restart(&mut self) {
        *self = Self {
            key_target: self.key_target,
            ..Self::NEW
        };
    }

    pub(super) fn forget_the_key(&mut self) {
        self.key_target = KeyTarget::NONE;
    }

    pub(super) fn target_cents(&self) -> Option<f32> {
        self.target_cents
    }

    fn rest(&mut self, hop_s: f32) {
        self.rest_s += hop_s;
        if self.rest_s >= MAX_GAP_S {
            (self.correction, self.scale_target) = (Correction::NONE, ScaleTarget::NONE);
        }
    }
}
