//! Splits the pitch into a note's centre, its vibrato and the transitions between notes.

use std::f32::consts::LN_2;

use super::centre::{Centre, CentreFollower, Motion};
use super::ease::{approach, smoothstep};
use super::extent::ExtentFollower;
use super::octave_guard::OctaveGuard;
use crate::curves::one_pole;
use crate::notes::Note;
use crate::pitch::Reading;
use crate::pitch::vibrato::Vibrato;

/// The pitch is averaged over one vibrato cycle, which cancels the vibrato. This is the
/// cycle until the meter has measured it.
const DEFAULT_CYCLE_S: f32 = 0.19;
/// The average spans at most this share of a note, which leaves its scoop out.
const MAX_WINDOW_SHARE: f32 = 0.35;
/// Enough for the slowest vibrato cycle at the shortest hop.
const KEPT_FRAMES: usize = 80;
/// Smooths the baseline that a vibrato is scaled around, since real cycles are uneven.
const BASELINE_S: f32 = 0.15;
/// The pitch is on the note while it is within this range of the baseline, plus so many vibrato
/// extents. A wider range catches a vibrato that starts wide, but also more of an ornament.
const RANGE_CENTS: f32 = 25.0;
const RANGE_EXTENTS: f32 = 1.4;
/// At this multiple of the range the pitch has left the note. With less, a depth over 100 % would
/// make a glide reverse.
const LEFT_AT_RANGES: f32 = 2.5;
/// Vibrato scaling fades in between these ages of a note. Syllables and runs are over by then.
const HELD_S: (f32, f32) = (0.15, 0.27);
/// A held note counts as straight, and stays bit-exact, until it has been this far off its baseline
/// for longer than the tracker smears a step.
const STRAIGHT_CENTS: f32 = 0.3;
const BLUR_S: f32 = 0.025;
/// The slew limit of vibrato scaling: the time of a full fade.
const FADE_S: f32 = 0.03;

/// The pitch at one frame, in cents above MIDI note 0 at the standard tuning.
#[derive(Clone, Copy)]
pub(super) struct Contour {
    pub(super) pitch_cents: f32,
    pub(super) centre: Centre,
    /// The pitch less any likely vibrato, on a note of any age. It does not lag.
    pub(super) straight_cents: f32,
    /// The vibrato's deviation, on a held note.
    pub(super) vibrato_cents: f32,
    /// For how long the pitch has stayed with its note.
    pub(super) held_s: f32,
}

pub(super) struct ContourFollower {
    octave_guard: OctaveGuard,
    history: PitchHistory,
    centre: CentreFollower,
    note: Option<Note>,
    baseline_cents: f32,
    extent: ExtentFollower,
    /// The time since the pitch was last off the note. The note finder may merge two notes of a
    /// run.
    near_s: f32,
    wavering_s: f32,
    /// From 0 to 1: how far the note counts as held, and how near the pitch is to it.
    held: f32,
    nearness: f32,
    /// The last frame's deviation, and the previous note's, which is fading out.
    vibrato_cents: f32,
    leftover_cents: f32,
}

impl ContourFollower {
    pub(super) const NEW: Self = Self {
        octave_guard: OctaveGuard::NEW,
        history: PitchHistory::EMPTY,
        note: None,
        baseline_cents: 0.0,
        extent: ExtentFollower::NONE,
        wavering_s: 0.0,
        near_s: 0.0,
        centre: CentreFollower::NEW,
        held: 0.0,
        nearness: 0.0,
        vibrato_cents: 0.0,
        leftover_cents: 0.0,
    };

    pub(super) fn advance(
        &mut self,
        hop_s: f32,
        reading: &Reading,
        note: Option<Note>,
    ) -> Option<Contour> {
        let Some((pitch, pitch_cents)) = self.octave_guard.advance(hop_s, reading) else {
            (self.held, self.vibrato_cents, self.leftover_cents) = (0.0, 0.0, 0.0);
            return None;
        };
        let age_s = note.map_or(0.0, |note| note.length_s());
        let continues = note.zip(self.note).is_some_and(|(a, b)| a.continues(&b));
        self.note = note;
        if !continues {
            (self.near_s, self.held, self.extent) = (age_s, 0.0, ExtentFollower::NONE);
            (self.leftover_cents, self.wavering_s) = (self.vibrato_cents, 0.0);
            self.centre = CentreFollower::NEW;
        }

        self.history.push(pitch_cents);
        let average_cents = self.average_cents(hop_s, age_s, reading.vibrato);
        // The baseline is smoothed only while a vibrato is scaled around it.
        let baseline_s = BASELINE_S * self.held * self.nearness;
        self.baseline_cents = approach(
            self.baseline_cents,
            average_cents,
            one_pole(hop_s, baseline_s),
        );

        let off_cents = pitch_cents - self.baseline_cents;
        let measured_cents = reading.vibrato.map_or(0.0, |vibrato| vibrato.extent_cents);
        let extent_cents = self.extent.advance(hop_s, off_cents, measured_cents);
        let range_cents = RANGE_CENTS + RANGE_EXTENTS * extent_cents;
        self.nearness = 1.0 - smoothstep(off_cents.abs() / range_cents, (1.0, LEFT_AT_RANGES));
        self.hold(
            hop_s,
            off_cents,
            reading.vibrato.is_some() && note.is_some(),
        );
        self.leftover_cents = approach(self.leftover_cents, 0.0, one_pole(hop_s, FADE_S));
        self.vibrato_cents = self.held * self.nearness * off_cents + self.leftover_cents;

        let motion = Motion {
            average_cents,
            pitch_cents,
            rate_cents_s: pitch.warp.rate_per_s * 1200.0 / LN_2,
            extent_cents,
        };
        Some(Contour {
            pitch_cents,
            centre: self.centre.advance(hop_s, motion, note.is_some()),
            straight_cents: pitch_cents - self.nearness * off_cents,
            vibrato_cents: self.vibrato_cents,
            held_s: self.near_s.min(age_s),
        })
    }

    fn average_cents(&self, hop_s: f32, age_s: f32, vibrato: Option<Vibrato>) -> f32 {
        let cycle_s = vibrato.map_or(DEFAULT_CYCLE_S, |vibrato| vibrato.speed_hz.recip());
        let window_s = cycle_s.min(MAX_WINDOW_SHARE * age_s);
        let window_s = window_s.min(hop_s * self.history.len as f32);
        match vibrato {
            // After a slur the note is too young for an average, but the meter still knows the
            // deviation.
            Some(vibrato) if window_s < cycle_s => self.history.mean(1.0) - vibrato.deviation_cents,
            _ => self.history.mean(window_s / hop_s),
        }
    }

    fn hold(&mut self, hop_s: f32, off_cents: f32, has_vibrato: bool) {
        self.near_s = f32::from(self.nearness > 0.0) * (self.near_s + hop_s);
        if self.near_s > HELD_S.0 && off_cents.abs() > STRAIGHT_CENTS {
            self.wavering_s += hop_s;
        }
        let by_age = f32::from(self.wavering_s > BLUR_S) * smoothstep(self.near_s, HELD_S);
        let wanted = by_age.max(has_vibrato.into());
        let max_step = hop_s / FADE_S;
        self.held = wanted.clamp(self.held - max_step, self.held + max_step);
    }
}

/// The last pitches, newest first.
struct PitchHistory {
    cents: [f32; KEPT_FRAMES],
    len: usize,
}

impl PitchHistory {
    const EMPTY: Self = Self {
        cents: [0.0; KEPT_FRAMES],
        len: 0,
    };

    fn push(&mut self, cents: f32) {
        self.cents.copy_within(..KEPT_FRAMES - 1, 1);
        (self.cents[0], self.len) = (cents, KEPT_FRAMES.min(self.len + 1));
    }

    /// The mean of the newest `frames`, which may be fractional and is at least one.
    fn mean(&self, frames: f32) -> f32 {
        let (frames, newest) = (frames.min(self.len as f32).max(1.0), self.cents[0]);
        let weighted = (0u8..)
            .zip(&self.cents[..frames.ceil() as usize])
            .map(|(age, cents)| (cents - newest) * (frames - f32::from(age)).min(1.0));
        newest + weighted.sum::<f32>() / frames
    }
}
