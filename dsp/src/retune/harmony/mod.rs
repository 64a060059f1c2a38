//! The pitch of each added voice.

mod allocation;
mod humanize;

use self::allocation::allocate;
use self::humanize::{delay_s, detune_cents};
use super::contour::Contour;
use super::ease::{approach, lerp, smoothstep};
use super::target::KeyTarget;
use crate::curves::one_pole;
use crate::notes::zero_cents;
use crate::settings::{Interval, Setting, Settings, VOICES};

/// The lead is on a new note once its centre is this far from the old one: just after a change,
/// and when it has settled. Less flips an interval inside a note, and more misses a semitone step.
const MARGIN_CENTS: (f32, f32) = (60.0, 90.0);
const SETTLING_S: (f32, f32) = (0.05, 0.2);
/// The note also counts as settled while the note finder's centre is this near it. That centre is
/// steadier, but lags.
const CONFIRMED_CENTS: f32 = 65.0;
/// The time constant with which a voice glides to a new interval or key.
const GLIDE_S: f32 = 0.01;
/// How long a voice takes to come in, and to go.
const ATTACK_S: f32 = 0.01;
const RELEASE_S: f32 = 0.025;
/// After a rest this long, a voice starts on its note, and may take a new delay unheard.
const REST_S: f32 = 0.05;
/// A phrase's first pitches are the least sure, so for this long its note is chosen without hysteresis.
const ONSET_S: f32 = 0.012;

/// The lead at one frame.
#[derive(Clone, Copy)]
pub(super) struct Lead {
    pub(super) contour: Option<Contour>,
    /// The centre that correction and edits are taking it to, before `pitch_shift`.
    pub(super) aim_cents: f32,
    /// The same by the note finder, if that has a note.
    pub(super) found_cents: Option<f32>,
    /// Its whole shift, and the part of that which changes its vibrato.
    pub(super) shift_cents: f32,
    pub(super) vibrato_shift_cents: f32,
}

/// One added voice at one frame.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub(crate) shift_cents: f32,
    /// From 0 to 1, as it comes in or goes.
    pub(crate) presence: f32,
    pub(crate) delay_s: f32,
}

#[derive(Clone, Copy)]
struct Singer {
    /// The interval that sounds, which lasts while the voice fades out.
    interval: Interval,
    /// The interval over the lead, or the key's pitch, as it glides. `None` until there is a pitch.
    goal_cents: Option<f32>,
    key: KeyTarget,
    part: Part,
}

pub(super) struct Harmoniser {
    /// The lead's MIDI note, and the time since that changed.
    note: Option<i32>,
    note_s: f32,
    /// For how long the phrase has had a pitch.
    phrase_s: f32,
    rest_s: f32,
    keys: [allocation::Slot; VOICES],
    singers: [Option<Singer>; VOICES],
}

impl Harmoniser {
    pub(super) const NEW: Self = Self {
        note: None,
        note_s: 0.0,
        phrase_s: 0.0,
        rest_s: REST_S,
        keys: [allocation::Slot::FREE; VOICES],
        singers: [None; VOICES],
    };

    pub(super) fn is_active(&self, settings: &Settings) -> bool {
        wanted_intervals(settings) != [None; VOICES] || self.singers.iter().any(Option::is_some)
    }

    /// `chord` has a bit for each held key, and `grid_s` is the frame's time on the song's grid.
    pub(super) fn advance(
        &mut self,
        hop_s: f32,
        grid_s: f64,
        lead: Lead,
        chord: u128,
        settings: &Settings,
    ) -> [Option<Part>; VOICES] {
        let (intervals, zero_cents) = (wanted_intervals(settings), zero_cents(settings));
        let humanize = settings.get(Setting::Humanize) / 100.0;
        let has_rested = self.rest_s >= REST_S;
        self.follow_note(hop_s, lead, zero_cents);
        allocate(
            &mut self.keys,
            intervals.map(|interval| interval == Some(Interval::Midi)),
            chord,
        );
        std::array::from_fn(|index| {
            let (slot, key) = (&mut self.singers[index], self.keys[index].held);
            let wanted =
                intervals[index].filter(|&interval| interval != Interval::Midi || key.is_some());
            let is_new = slot.is_none();
            *slot = slot.or(wanted.map(Singer::new));
            let singer = slot.as_mut()?;
            singer.take_up(hop_s, wanted, key);
            if is_new || has_rested && lead.contour.is_none() {
                singer.part.delay_s = humanize * delay_s(index, grid_s);
            }
            if let Some((contour, note)) = lead.contour.zip(self.note) {
                let glide_s = f32::from(!has_rested) * GLIDE_S;
                let sung_cents = contour.straight_cents - zero_cents;
                singer.glide(
                    one_pole(hop_s, glide_s),
                    note,
                    sung_cents,
                    contour.held_s > 0.0,
                    settings,
                );
                singer.part.shift_cents =
                    singer.shift_cents(lead, sung_cents) + humanize * detune_cents(index, grid_s);
            }
            // The frame at which it reaches silence is still its own.
            let part = singer.part;
            slot.take_if(|_| part.presence == 0.0);
            Some(part)
        })
    }

    /// Chooses the lead's note once, with hysteresis, so that an interval changes only with it.
    fn follow_note(&mut self, hop_s: f32, lead: Lead, zero_cents: f32) {
        if lead.contour.is_none() {
            self.rest_s += hop_s;
            self.note.take_if(|_| self.rest_s >= REST_S);
            return;
        }
        let aim_cents = lead.aim_cents - zero_cents;
        self.phrase_s = self.note.map_or(0.0, |_| self.phrase_s + hop_s);
        let chosen = self.note.filter(|_| self.phrase_s > ONSET_S);
        let kept = chosen.filter(|&note| {
            let off = |cents: f32| (cents - zero_cents - 100.0 * note as f32).abs();
            let is_confirmed = lead
                .found_cents
                .is_some_and(|cents| off(cents) < CONFIRMED_CENTS);
            let settled = smoothstep(self.note_s, SETTLING_S).max(is_confirmed.into());
            off(lead.aim_cents) < lerp(MARGIN_CENTS.0, MARGIN_CENTS.1, settled)
        });
        self.note_s = kept.map_or(0.0, |_| self.note_s + hop_s);
        (self.note, self.rest_s) = (kept.or(Some((aim_cents / 100.0).round() as i32)), 0.0);
    }
}

fn wanted_intervals(settings: &Settings) -> [Option<Interval>; VOICES] {
    settings
        .intervals()
        .map(|interval| interval.filter(|_| !settings.bypass()))
}

impl Singer {
    fn new(interval: Interval) -> Self {
        Self {
            interval,
            goal_cents: None,
            key: KeyTarget::NONE,
            part: Part {
                shift_cents: 0.0,
                presence: 0.0,
                delay_s: 0.0,
            },
        }
    }

    /// Fades towards the `wanted` interval. Between a key and a step of the scale there is no glide,
    /// so the voice fades out first.
    fn take_up(&mut self, hop_s: f32, wanted: Option<Interval>, key: Option<u8>) {
        let is_midi = self.interval == Interval::Midi;
        let next = wanted.filter(|&next| (next == Interval::Midi) == is_midi);
        let step = hop_s / if next.is_some() { ATTACK_S } else { -RELEASE_S };
        self.part.presence = (self.part.presence + step).clamp(0.0, 1.0);
        self.interval = next.unwrap_or(self.interval);
        if key.is_some() {
            self.key.hold(key);
        }
    }

    fn glide(
        &mut self,
        share: f32,
        note: i32,
        sung_cents: f32,
        is_on_note: bool,
        settings: &Settings,
    ) {
        let semitones = match self.interval {
            Interval::Steps(steps) => settings.harmony_semitones(note, steps),
            Interval::Midi => self.key.choose(sung_cents, is_on_note).unwrap_or(note),
        };
        let cents = 100.0 * semitones as f32;
        self.goal_cents = Some(approach(self.goal_cents.unwrap_or(cents), cents, share));
    }

    /// A voice on a key is in tune with the keyboard, and keeps only the lead's vibrato.
    fn shift_cents(&self, lead: Lead, sung_cents: f32) -> f32 {
        let goal_cents = self.goal_cents.unwrap_or(0.0);
        match self.interval {
            Interval::Steps(_) => goal_cents + lead.shift_cents,
            Interval::Midi => goal_cents - sung_cents + lead.vibrato_shift_cents,
        }
    }
}
