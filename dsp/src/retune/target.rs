//! Chooses the note to correct to, from the scale or from a MIDI key.

use super::ease::smoothstep;
use crate::settings::Settings;

/// The target is kept until the voice is this far past halfway to the next note. With much more, a
/// scoop would leave a flat note on the one below.
const HYSTERESIS_CENTS: f32 = 10.0;
/// Extra hysteresis that fades in as a target ages, so that a long note does not flip.
const SETTLED_CENTS: f32 = 15.0;
const SETTLING_S: (f32, f32) = (0.6, 1.0);
/// Extra hysteresis across a whole tone, where a note outside the scale lies exactly halfway.
const WIDE_STEP_CENTS: f32 = 30.0;
/// A MIDI key further than this from the voice is folded by octaves. The limit lies between two
/// semitones, where a voice seldom rests.
const MAX_KEY_DISTANCE_CENTS: f32 = 1850.0;
/// A held key keeps its octave until the voice is this far from it, the most that can be shifted.
const MAX_HELD_DISTANCE_CENTS: f32 = 2400.0;

pub(super) struct ScaleTarget {
    /// As a MIDI number.
    note: Option<i32>,
    age_s: f32,
}

impl ScaleTarget {
    pub(super) const NONE: Self = Self {
        note: None,
        age_s: 0.0,
    };

    /// The nearest note of the scale, or `None` if the scale is empty. Hysteresis keeps the target
    /// while the voice drifts, and `novelty` lifts it when the voice steps.
    pub(super) fn choose(
        &mut self,
        hop_s: f32,
        sung_cents: f32,
        novelty: f32,
        settings: &Settings,
    ) -> Option<i32> {
        let distance = |note: i32| (100.0 * note as f32 - sung_cents).abs();
        let nearest = settings.nearest_in_scale(sung_cents)?;
        let stays = |&note: &i32| {
            let hysteresis_cents = HYSTERESIS_CENTS
                + SETTLED_CENTS * smoothstep(self.age_s, SETTLING_S)
                + WIDE_STEP_CENTS * f32::from(note.abs_diff(nearest) > 1);
            let margin_cents = 2.0 * (1.0 - novelty) * hysteresis_cents;
            settings.in_scale(note) && distance(note) <= distance(nearest) + margin_cents
        };
        let kept = self.note.filter(stays);
        self.age_s = kept.map_or(0.0, |_| self.age_s + hop_s);
        self.note = kept.or(Some(nearest));
        self.note
    }
}

#[derive(Clone, Copy)]
pub(super) struct KeyTarget {
    key: Option<u8>,
    /// The key in the octave that the first note under it took. It lasts across rests.
    folded: Option<i32>,
}

impl KeyTarget {
    pub(super) const NONE: Self = Self {
        key: None,
        folded: None,
    };

    pub(super) fn hold(&mut self, key: Option<u8>) {
        if key != self.key {
            *self = Self { key, folded: None };
        }
    }

    /// The held key, in an octave that the voice can reach. Only a note fixes that octave, since the
    /// pitch before one may be a consonant's.
    pub(super) fn choose(&mut self, sung_cents: f32, is_on_note: bool) -> Option<i32> {
        let key = i32::from(self.key?);
        let target = match self.folded {
            Some(folded) => fold(folded, sung_cents, MAX_HELD_DISTANCE_CENTS),
            None => fold(key, sung_cents, MAX_KEY_DISTANCE_CENTS),
        };
        if is_on_note {
            self.folded = Some(target);
        }
        Some(target)
    }
}

/// Moves `note` by the fewest octaves that bring it within `reach_cents` of the voice.
fn fold(note: i32, sung_cents: f32, reach_cents: f32) -> i32 {
    let off_cents = 100.0 * note as f32 - sung_cents;
    let octaves = ((off_cents.abs() - reach_cents) / 1200.0).ceil();
    note - 12 * octaves.max(0.0).copysign(off_cents) as i32
}
