//! Takes the pitch apart: a note's centre, the vibrato around it, and the way to the next note.

use std::f32::consts::LN_2;

use super::credence::Credence;
use super::ease::{approach, pole, smoothstep};
use super::swing::Swing;
use crate::notes::Note;
use crate::pitch::Reading;
use crate::pitch::vibrato::Vibrato;

/// A mean over one cycle holds none of a vibrato. Until the meter knows the cycle, it is this long.
const USUAL_CYCLE_S: f32 = 0.19;
/// The mean reaches back over no more than this share of a note, which leaves its scoop out.
const NEWEST_SHARE: f32 = 0.5;
/// The slowest cycle, in the shortest hops.
const KEPT_FRAMES: usize = 80;
/// Steadies the line that a vibrato is scaled around, for no real cycle is like the last.
const LINE_S: f32 = 0.15;
/// The pitch belongs to the note while it is no further from the line than this, plus so many
/// extents. More takes hold of a vibrato that starts wide, and more of an ornament too.
const REACH_CENTS: f32 = 25.0;
const REACH_EXTENTS: f32 = 1.4;
/// At so many reaches it has left the note. With less, a widened glide would turn back on its way.
const LEFT_AT_REACHES: f32 = 2.5;
/// Between these ages a note comes to count as held. Syllables and runs are over by then.
const HELD_S: (f32, f32) = (0.15, 0.27);
/// A held note is level, and is left exactly as it is, until it has been this far off its line for
/// longer than the tracker blurs a step.
const LEVEL_CENTS: f32 = 0.3;
const BLUR_S: f32 = 0.025;
/// The quickest that the vibrato is taken hold of, or let go.
const FADE_S: f32 = 0.03;
/// A pitch that moves this much faster than its vibrato would is halfway to being a glide.
const GLIDE_CENTS_S: f32 = 700.0;
/// The peak rate of a fast vibrato, for each cent of its extent.
const VIBRATO_RATE_PER_S: f32 = 40.0;

/// The pitch at one frame, in cents above MIDI note 0 at the standard tuning.
#[derive(Clone, Copy)]
pub(super) struct Contour {
    pub(super) pitch_cents: f32,
    /// The note's centre of late. It lags when the pitch leaves the note.
    pub(super) centre_cents: f32,
    /// The pitch without what may be vibrato, on a note of any age. It does not lag.
    pub(super) straight_cents: f32,
    /// The vibrato's deviation, on a held note.
    pub(super) vibrato_cents: f32,
    /// From 1 on a note to 0 in a scoop, a glide or a fall.
    pub(super) steadiness: f32,
    /// For how long the pitch has stayed with its note.
    pub(super) held_s: f32,
    pub(super) starts_note: bool,
}

pub(super) struct ContourFollower {
    credence: Credence,
    recent: Recent,
    note: Option<Note>,
    line_cents: f32,
    swing: Swing,
    /// Since the pitch was last away from the note. The finder may take two notes of a run for one.
    near_s: f32,
    wavering_s: f32,
    /// From 0 to 1: how long the note has been held, and how near the pitch still is to it.
    held: f32,
    nearness: f32,
    /// The last deviation, and what is still to fade of the note before's.
    vibrato_cents: f32,
    leftover_cents: f32,
}

impl ContourFollower {
    pub(super) const NEW: Self = Self {
        credence: Credence::NEW,
        recent: Recent::EMPTY,
        note: None,
        line_cents: 0.0,
        swing: Swing::NONE,
        wavering_s: 0.0,
        near_s: 0.0,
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
        let Some((pitch, pitch_cents)) = self.credence.advance(hop_s, reading) else {
            (self.held, self.vibrato_cents, self.leftover_cents) = (0.0, 0.0, 0.0);
            return None;
        };
        let age_s = note.map_or(0.0, |note| note.length_s());
        let goes_on = note.zip(self.note).is_some_and(|(a, b)| a.is_still(&b));
        self.note = note;
        if !goes_on {
            (self.near_s, self.held, self.swing) = (age_s, 0.0, Swing::NONE);
            (self.leftover_cents, self.wavering_s) = (self.vibrato_cents, 0.0);
        }

        self.recent.push(pitch_cents);
        let centre_cents = self.centre_cents(hop_s, age_s, reading.vibrato);
        // Where nothing is scaled around it, the line may as well catch up.
        let line_s = LINE_S * self.held * self.nearness;
        self.line_cents = approach(self.line_cents, centre_cents, pole(hop_s, line_s));

        let off_cents = pitch_cents - self.line_cents;
        let measured_cents = reading.vibrato.map_or(0.0, |vibrato| vibrato.extent_cents);
        let extent_cents = self.swing.advance(hop_s, off_cents, measured_cents);
        let reach_cents = REACH_CENTS + REACH_EXTENTS * extent_cents;
        self.nearness = 1.0 - smoothstep(1.0, LEFT_AT_REACHES, off_cents.abs() / reach_cents);
        self.hold(
            hop_s,
            off_cents,
            reading.vibrato.is_some() && note.is_some(),
        );
        self.leftover_cents = approach(self.leftover_cents, 0.0, pole(hop_s, FADE_S));
        self.vibrato_cents = self.held * self.nearness * off_cents + self.leftover_cents;

        let rate_cents_s = pitch.warp.rate_per_s * 1200.0 / LN_2;
        let glide = rate_cents_s / (GLIDE_CENTS_S + VIBRATO_RATE_PER_S * extent_cents);
        Some(Contour {
            pitch_cents,
            centre_cents,
            straight_cents: pitch_cents - self.nearness * off_cents,
            vibrato_cents: self.vibrato_cents,
            steadiness: note.map_or(0.0, |_| self.nearness / (1.0 + glide * glide)),
            held_s: self.near_s.min(age_s),
            starts_note: !goes_on && note.is_some(),
        })
    }

    fn centre_cents(&self, hop_s: f32, age_s: f32, vibrato: Option<Vibrato>) -> f32 {
        let cycle_s = vibrato.map_or(USUAL_CYCLE_S, |vibrato| vibrato.speed_hz.recip());
        let window_s = cycle_s.min(NEWEST_SHARE * age_s);
        let window_s = window_s.min(hop_s * self.recent.len as f32);
        match vibrato {
            // The meter carries a vibrato through a slur, into a note too young for a mean.
            Some(vibrato) if window_s < cycle_s => self.recent.mean(1.0) - vibrato.deviation_cents,
            _ => self.recent.mean(window_s / hop_s),
        }
    }

    fn hold(&mut self, hop_s: f32, off_cents: f32, has_vibrato: bool) {
        self.near_s = f32::from(self.nearness > 0.0) * (self.near_s + hop_s);
        if self.near_s > HELD_S.0 && off_cents.abs() > LEVEL_CENTS {
            self.wavering_s += hop_s;
        }
        let by_age =
            f32::from(self.wavering_s > BLUR_S) * smoothstep(HELD_S.0, HELD_S.1, self.near_s);
        let wanted = by_age.max(has_vibrato.into());
        let most = hop_s / FADE_S;
        self.held = wanted.clamp(self.held - most, self.held + most);
    }
}

/// The last pitches, newest first.
struct Recent {
    cents: [f32; KEPT_FRAMES],
    len: usize,
}

impl Recent {
    const EMPTY: Self = Self {
        cents: [0.0; KEPT_FRAMES],
        len: 0,
    };

    fn push(&mut self, cents: f32) {
        self.cents.copy_within(..KEPT_FRAMES - 1, 1);
        (self.cents[0], self.len) = (cents, KEPT_FRAMES.min(self.len + 1));
    }

    /// Over so many frames, which need not be whole; and over one at least.
    fn mean(&self, frames: f32) -> f32 {
        let (frames, newest) = (frames.min(self.len as f32).max(1.0), self.cents[0]);
        let weighted = (0u8..)
            .zip(&self.cents[..frames.ceil() as usize])
            .map(|(age, cents)| (cents - newest) * (frames - f32::from(age)).min(1.0));
        newest + weighted.sum::<f32>() / frames
    }
}
