//! Pitch correction: chooses the target note, and smooths the shift towards it.

use std::f32::consts::LN_10;

use super::contour::Contour;
use super::ease::{approach, one_pole, smoothstep};
use crate::notes::standard_cents_of;
use crate::settings::{ScaleKind, Setting, Settings};

/// Under this `correction_time`, correction moves from the note's centre to the instantaneous
/// pitch.
const SOFT_FROM_S: f32 = 0.06;
/// The target is kept until the voice is this far past halfway to the next note. With much more, a
/// scoop would leave a flat note on the one below.
const HYSTERESIS_CENTS: f32 = 10.0;
/// Extra hysteresis that fades in as a target ages, so that a long note does not flip.
const SETTLED_CENTS: f32 = 15.0;
const SETTLING_S: (f32, f32) = (0.6, 1.0);
/// Extra hysteresis across a whole tone, where a note outside the scale lies exactly halfway.
const WIDE_STEP_CENTS: f32 = 30.0;
/// The correction is held across a consonant, since a singer who is flat stays flat. A longer rest
/// resets it.
const MAX_GAP_S: f32 = 0.15;
/// A MIDI key further than this from the voice is folded by octaves. The limit lies between two
/// semitones, where a voice seldom rests.
const MAX_KEY_DISTANCE_CENTS: f32 = 1850.0;

/// One frame's correction at 100 %.
#[derive(Clone, Copy)]
pub(super) struct Correction {
    pub(super) cents: f32,
    /// The part of the vibrato's deviation that this takes out.
    pub(super) vibrato_cents: f32,
}

pub(super) struct Corrector {
    correction: Correction,
    /// The current target as a MIDI number, and its age.
    chosen: Option<i32>,
    chosen_s: f32,
    rest_s: f32,
}

impl Corrector {
    pub(super) const NEW: Self = Self {
        correction: Correction {
            cents: 0.0,
            vibrato_cents: 0.0,
        },
        chosen: None,
        chosen_s: 0.0,
        rest_s: MAX_GAP_S,
    };

    pub(super) fn advance(
        &mut self,
        hop_s: f32,
        contour: Option<Contour>,
        key: Option<u8>,
        settings: &Settings,
    ) -> Correction {
        let Some(contour) = contour else {
            self.rest_s += hop_s;
            if self.rest_s >= MAX_GAP_S {
                *self = Self::NEW;
            }
            return self.correction;
        };
        let starts_phrase = std::mem::take(&mut self.rest_s) >= MAX_GAP_S;
        let time_s = settings.get(Setting::CorrectionTime) / 1000.0;
        let hardness = 1.0 - smoothstep(time_s, (0.0, SOFT_FROM_S));
        let harden = |soft: f32, hard: f32| soft + hardness * (hard - soft);
        // Where MIDI note 0 lies at this tuning.
        let zero_cents = standard_cents_of(settings.get(Setting::Tuning)) - 6900.0;

        let follows_keys = settings.scale() == ScaleKind::Midi;
        let (target, centre_cents, pace) = if follows_keys {
            // The key gives the target, so there is no need to wait for the voice to settle.
            let sung_cents = contour.straight_cents - zero_cents;
            let target = key.map(|key| folded_key(key, sung_cents));
            (target, contour.straight_cents, 1.0)
        } else {
            let sung_cents = harden(contour.centre_cents, contour.straight_cents) - zero_cents;
            self.chosen.take_if(|_| contour.starts_note);
            let target = self.choose(
                hop_s,
                sung_cents,
                contour.pitch_cents - zero_cents,
                settings,
            );
            (
                target,
                contour.centre_cents,
                harden(contour.steadiness, 1.0),
            )
        };

        let from_cents = harden(centre_cents, contour.pitch_cents) - zero_cents;
        let (cents, vibrato_cents) = target.map_or((0.0, 0.0), |target| {
            let cents = 100.0 * target as f32 - from_cents;
            (cents, hardness * contour.vibrato_cents)
        });
        // A one-pole glide that covers 90 % in `correction_time`. Under a key, a phrase starts on
        // target.
        let share = if follows_keys && starts_phrase {
            1.0
        } else {
            pace * one_pole(hop_s, time_s / LN_10)
        };
        self.correction = Correction {
            cents: approach(self.correction.cents, cents, share),
            vibrato_cents: approach(self.correction.vibrato_cents, vibrato_cents, share),
        };
        self.correction
    }

    /// The nearest note of the scale, with hysteresis. `None` if the scale is empty.
    fn choose(
        &mut self,
        hop_s: f32,
        sung_cents: f32,
        pitch_cents: f32,
        settings: &Settings,
    ) -> Option<i32> {
        let distance = |note: i32| (100.0 * note as f32 - sung_cents).abs();
        let around = (sung_cents / 100.0).round() as i32;
        let nearest = (around - 6..=around + 6)
            .filter(|&note| settings.in_scale(note))
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;
        let settled = smoothstep(self.chosen_s, SETTLING_S);
        let stays = |&note: &i32| {
            let hysteresis_cents = HYSTERESIS_CENTS
                + SETTLED_CENTS * settled
                + WIDE_STEP_CENTS * f32::from(note.abs_diff(nearest) > 1);
            let is_near = distance(note) < distance(nearest) + 2.0 * hysteresis_cents;
            // The centre lags, so the target also stays while the pitch itself is on it.
            let is_sung = (pitch_cents - 100.0 * note as f32).abs() < 50.0;
            settings.in_scale(note) && (is_near || is_sung)
        };
        let kept = self.chosen.filter(stays);
        self.chosen_s = kept.map_or(0.0, |_| self.chosen_s + hop_s);
        self.chosen = kept.or(Some(nearest));
        self.chosen
    }
}

fn folded_key(key: u8, sung_cents: f32) -> i32 {
    let off_cents = 100.0 * f32::from(key) - sung_cents;
    let octaves = ((off_cents.abs() - MAX_KEY_DISTANCE_CENTS) / 1200.0).ceil();
    i32::from(key) - 12 * octaves.max(0.0).copysign(off_cents) as i32
}
