//! The splicer's two read heads, sample by sample: the main one, and the one that it fades from.

use super::jump::{Jump, Stretch};
use super::ramp::{ShiftAt, ShiftRamp};
use crate::curves::smooth_rise;
use crate::history::History;
use crate::simd::{LANES, padded};
use crate::timing::{SPLICE_END_TICKS, SPLICE_LAG_TICKS, Timing, samples_in, seconds};
use crate::transform::sinc;

/// A cent as a change of speed.
const CENT: f32 = std::f32::consts::LN_2 / 1200.0;
/// How quickly the speed follows a step. Quicker clicks, and slower leaves some of the old pitch.
const SLEW_S: f32 = 0.0005;
/// A high voice jumps several periods, so that it is spliced less often. A low one jumps one.
const SHORTEST_JUMP_S: f32 = 0.0025;
/// With the lag that a fade adds, this stays within [`SPLICE_LAG_TICKS`].
const LONGEST_JUMP_S: f32 = 0.036;
/// The cross-correlation is taken over the length of a jump, within these limits.
const COMPARED_S: (f32, f32) = (0.005, 0.015);
/// A head may stray this much further under a small shift, so that a vibrato needs no splice.
const SLACK_S: f32 = 0.002;
/// Real periods differ from the tracker's mean by up to this fraction. Rare splices follow that
/// jitter. Frequent ones must not, or they would detune the note.
const MAX_JITTER: f32 = 0.06;
/// The slack and the jitter shrink to nothing at this shift.
const WIDE_CENTS: f32 = 200.0;
/// If twice the jump leaves less than this fraction of the mismatch, the pitch is an octave too
/// high. A small mismatch is not worth the longer jump.
const OCTAVE_MISMATCH: f32 = 0.4;
const SMALL_MISMATCH: f32 = 0.1;
/// Within a note that is no longer moved, the head glides home in about this time, at a speed that
/// is not heard as a change of pitch. A splice there would be heard.
const HOMING_S: f32 = 0.12;
const HOMING_CENTS: (f32, f32) = (1.5, 8.0);

/// The head that is being faded out.
#[derive(Clone, Copy)]
struct Fade {
    offset: f64,
    /// From 0 to 1, and its step.
    progress: f32,
    step: f32,
    correlation: f32,
}

/// One sample: each head's offset and gain, the main head first.
pub(super) struct Taps {
    pub(super) offsets: [f32; 2],
    pub(super) gains: [f32; 2],
}

/// The next splice, as far as the pitch tells it.
#[derive(Clone, Copy, Default)]
struct Splice {
    /// Whole periods, in samples. Positive when the head must go back.
    jump: f32,
    fade_len: f32,
    /// The offset past which it starts.
    due: f32,
}

pub(super) struct Heads {
    sample_rate_hz: f32,
    /// The range of offsets that the buffered sound allows.
    bounds: (f64, f64),
    /// How many samples the main head is ahead of its rest.
    offset: f64,
    drift: f32,
    /// The one-pole coefficient that smooths `drift`.
    slew: f32,
    fade: Option<Fade>,
    next: Splice,
    /// The sound repeats only every other period.
    doubles: bool,
}

impl Heads {
    pub(super) fn new(sample_rate_hz: u32, timing: Timing) -> Self {
        let room = |ticks| (samples_in(ticks, sample_rate_hz) - sinc::REACH) as f64;
        Self {
            sample_rate_hz: sample_rate_hz as f32,
            bounds: (-room(SPLICE_LAG_TICKS), room(timing.reserve)),
            offset: 0.0,
            drift: 0.0,
            slew: (1.0 + SLEW_S * sample_rate_hz as f32).recip(),
            fade: None,
            next: Splice::default(),
            doubles: false,
        }
    }

    pub(super) fn are_at_rest(&self) -> bool {
        self.offset == 0.0 && self.drift == 0.0 && self.fade.is_none()
    }

    /// Predicts the next splice from the sample `position`. Call it once for each vector of samples.
    pub(super) fn look_ahead(&mut self, ramp: &ShiftRamp, position: i64) {
        let period = ramp.period_at(position + self.offset as i64);
        let Some(shift) = ramp.at(position) else {
            self.next = Splice::default();
            return;
        };
        let samples = |time_s: f32| time_s * self.sample_rate_hz;
        let single = period * (samples(SHORTEST_JUMP_S) / period).round().max(1.0);
        let doubles = self.doubles && 2.0 * single < samples(LONGEST_JUMP_S);
        let jump = if doubles { 2.0 * single } else { single }.min(samples(LONGEST_JUMP_S));

        // The greater of the present and the wanted drift, so that there is room while it rises.
        let drift = if shift.drift.abs() > self.drift.abs() {
            shift.drift
        } else {
            self.drift
        };
        let drift = drift_at(self.offset, drift, shift.rate);
        let fade_len = (jump / (1.0 + drift).max(1.0)).min(0.9 * jump / drift.abs());
        let travel = drift.abs() * fade_len;
        let stray = (jump - travel) / 2.0 + smallness(drift) * samples(SLACK_S);
        let (min, max) = (self.bounds.0 as f32, self.bounds.1 as f32 - 1.0);
        self.next = if drift > 0.0 {
            Splice {
                jump,
                fade_len,
                due: stray.min(max - 1.1 * travel),
            }
        } else {
            let due = (-stray).min(max - 1.1 * jump).max(min + travel);
            Splice {
                jump: -jump,
                fade_len,
                due,
            }
        };
    }

    /// Reads the sample `position`, and moves on. The input is there up to `newest`.
    pub(super) fn step(
        &mut self,
        ramp: &ShiftRamp,
        position: i64,
        inputs: &[History],
        newest: i64,
    ) -> Taps {
        let shift = ramp.at(position);
        if self.fade.is_none() {
            if shift.is_none() {
                self.fade_home();
            } else if (self.offset as f32 - self.next.due) * self.next.jump > 0.0 {
                self.splice(ramp, position, inputs, newest);
            }
        }
        let taps = self.taps();
        self.advance(shift);
        taps
    }

    /// Crossfades to the rest position once the note is over.
    fn fade_home(&mut self) {
        if self.offset != 0.0 {
            self.start_fade(-self.offset, self.end_len(), 1.0);
        }
        self.doubles = false;
    }

    fn end_len(&self) -> f32 {
        seconds(SPLICE_END_TICKS) * self.sample_rate_hz
    }

    fn splice(&mut self, ramp: &ShiftRamp, position: i64, inputs: &[History], newest: i64) {
        let Splice { jump, fade_len, .. } = self.next;
        let samples = |time_s: f32| time_s * self.sample_rate_hz;
        let len = padded(
            jump.abs()
                .min(samples(COMPARED_S.1))
                .max(samples(COMPARED_S.0)) as usize,
        );
        let leaving = position + (self.offset as f32 + (1.0 + self.drift) * fade_len / 2.0) as i64;
        let later = leaving - jump.min(0.0) as i64;
        let stretch = Stretch {
            inputs,
            start: (later - len as i64 / 2).min(newest - len as i64),
            len,
            jitter: MAX_JITTER * smallness(self.drift),
        };
        let here = position + self.offset as i64;
        let expected =
            jump.abs() * ramp.period_at(leaving - jump as i64 / 2) / ramp.period_at(here);
        let found = self.better_octave(&stretch, expected.min(samples(LONGEST_JUMP_S)));
        let by = f64::from(found.samples.copysign(-jump));
        // A doubled jump forward may have to wait for room.
        if (self.bounds.0..self.bounds.1).contains(&(self.offset + by)) {
            self.start_fade(by, fade_len, found.correlation);
        }
        self.next = Splice::default();
    }

    /// The better of a single and a double jump, where `expected` is of the kind taken last.
    fn better_octave(&mut self, stretch: &Stretch<'_>, expected: f32) -> Jump {
        let longest = LONGEST_JUMP_S * self.sample_rate_hz;
        let expected = if self.doubles {
            expected / 2.0
        } else {
            expected
        };
        let single = stretch.jump_near(expected.max(LANES as f32 / 4.0));
        let mismatch = 1.0 - single.correlation;
        let double = (mismatch > SMALL_MISMATCH && 2.0 * single.samples < longest)
            .then(|| stretch.jump_near(2.0 * expected))
            .filter(|double| 1.0 - double.correlation < OCTAVE_MISMATCH * mismatch);
        self.doubles = double.is_some();
        double.unwrap_or(single)
    }

    fn start_fade(&mut self, jump: f64, len: f32, correlation: f32) {
        self.fade = Some(Fade {
            offset: self.offset,
            progress: 0.0,
            step: len.max(1.0).recip(),
            correlation,
        });
        self.offset += jump;
    }

    fn taps(&self) -> Taps {
        let offset = self.offset as f32;
        let Some(fade) = self.fade else {
            return Taps {
                offsets: [offset; 2],
                gains: [1.0, 0.0],
            };
        };
        let rise = smooth_rise(fade.progress);
        // The uncorrelated part adds by power, so a plain crossfade would dip.
        let power = 1.0 - 2.0 * (1.0 - fade.correlation) * rise * (1.0 - rise);
        let gain = power.sqrt().recip();
        Taps {
            offsets: [offset, fade.offset as f32],
            gains: [gain * rise, gain * (1.0 - rise)],
        }
    }

    fn advance(&mut self, shift: Option<ShiftAt>) {
        if shift.is_none() && self.fade.is_none() {
            self.drift = 0.0;
            return;
        }
        let wanted = shift.map_or(self.drift, |shift| shift.drift);
        self.drift += (wanted - self.drift) * self.slew;
        if wanted == 0.0 && self.drift.abs() < 0.1 * CENT {
            self.drift = 0.0;
        }
        let rate = shift
            .filter(|shift| wanted != 0.0 || shift.keeps_offset)
            .map_or(0.0, |shift| shift.rate);
        let (drift, (min, max)) = (self.drift, self.bounds);
        let moved = |offset: f64| {
            (offset + f64::from(drift_at(offset, drift, rate)))
                .min(max)
                .max(min)
        };
        if shift.is_some() || self.offset != 0.0 {
            self.offset = moved(self.offset);
        }
        if shift.is_some_and(|shift| !shift.keeps_offset) && drift == 0.0 {
            self.glide_home();
        }
        let min_step = if shift.is_some() {
            0.0
        } else {
            self.end_len().recip()
        };
        self.fade = self.fade.and_then(|fade| {
            let offset = moved(fade.offset);
            // It must be over before either head runs out of sound.
            let room = (max - offset.max(self.offset)) as f32;
            let hurried = (1.0 - fade.progress) * drift / room.max(1.0);
            let progress = fade.progress + fade.step.max(min_step).max(hurried);
            (progress < 1.0).then_some(Fade {
                offset,
                progress,
                ..fade
            })
        });
    }

    fn glide_home(&mut self) {
        let speed = self.offset.abs() as f32 / (HOMING_S * self.sample_rate_hz);
        let speed = f64::from(speed.min(HOMING_CENTS.1 * CENT).max(HOMING_CENTS.0 * CENT));
        self.offset -= self.offset.min(speed).max(-speed);
    }
}

/// From 1 without a shift to 0 at a wide one.
fn smallness(drift: f32) -> f32 {
    (1.0 - drift.abs() / (WIDE_CENTS * CENT)).max(0.0)
}

/// The drift, corrected for a glide: an offset head reads the pitch of another instant.
fn drift_at(offset: f64, drift: f32, rate: f32) -> f32 {
    drift - (1.0 + drift) * (rate * offset as f32).clamp(-0.1, 0.1)
}

#[cfg(test)]
mod tests;
