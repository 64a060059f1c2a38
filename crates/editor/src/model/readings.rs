//! The numeric readouts, averaged and held long enough to be read.

use std::ops::Range;

use fanwarp_dsp::{Frame, Note};

use super::interval::{cents_between, is_same_note};
use super::{History, steady_hz};
use crate::feed::Signal;
use crate::song::shifted_hz;

/// The figures change this often, each time to their mean over the interval.
const INTERVAL_S: f64 = 0.25;
/// "No signal" is shown only after a silence this long.
const PAUSE_S: f64 = 1.0;
/// The tuner's needle shows a moving average over about one period of a vibrato.
const LIVE_S: f64 = 0.18;
/// A pitch that has moved further than this is shown at once, so that figure and needle agree.
const HELD_CENTS: f32 = 15.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Hearing {
    #[default]
    NoSignal,
    NoPitch,
    Pitch {
        held: PitchStats,
        needle_hz: f32,
    },
}

/// What the tuner and the figures say.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading {
    pub(crate) hearing: Hearing,
    pub(crate) hold: Option<Hold>,
    /// The pitch of the last note that was held.
    pub(crate) last_hz: Option<f32>,
}

/// Why the read-outs are not those of the present.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hold {
    Paused,
    Frozen,
    Pointer,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PitchStats {
    /// The input's pitch, without its vibrato.
    pub(crate) pitch_hz: f32,
    /// The output's pitch, without its vibrato.
    pub(crate) output_hz: f32,
    pub(crate) rate_cents_s: f32,
    pub(crate) hnr_db: f32,
    pub(crate) vibrato_hz: Option<f32>,
    pub(crate) vibrato_cents: Option<f32>,
}

impl Hearing {
    pub(crate) fn of(history: &History) -> Self {
        Self::until(history, history.end_s(Signal::Input))
    }

    /// What the read-outs said at `now_s`.
    pub(crate) fn until(history: &History, now_s: f64) -> Self {
        if (history.last_sound_s()).is_none_or(|heard_s| heard_s < now_s - PAUSE_S) {
            return Self::NoSignal;
        }
        let Some(live) = PitchStats::over(history, now_s - LIVE_S..now_s) else {
            return Self::NoPitch;
        };
        let held_s = (now_s / INTERVAL_S).floor() * INTERVAL_S;
        let mut held = PitchStats::over(history, held_s - INTERVAL_S..held_s).unwrap_or(live);
        if cents_between(live.pitch_hz, held.pitch_hz) > HELD_CENTS {
            (held.pitch_hz, held.output_hz) = (live.pitch_hz, live.output_hz);
        }
        Self::Pitch {
            held,
            needle_hz: live.pitch_hz,
        }
    }

    /// The mean over a vibrato's period around `time_s`.
    pub(crate) fn around(history: &History, time_s: f64) -> Self {
        let span_s = time_s - LIVE_S / 2.0..time_s + LIVE_S / 2.0;
        PitchStats::over(history, span_s).map_or(Self::NoPitch, Self::steady)
    }

    /// A whole note has no pitch rate and no noise, which the Notes view does not show.
    pub(crate) fn of_note(note: &Note, output_hz: f32) -> Self {
        let has_vibrato = note.vibrato_hz > 0.0;
        Self::steady(PitchStats {
            pitch_hz: note.centre_hz,
            output_hz,
            rate_cents_s: 0.0,
            hnr_db: 0.0,
            vibrato_hz: has_vibrato.then_some(note.vibrato_hz),
            vibrato_cents: has_vibrato.then_some(note.vibrato_cents),
        })
    }

    fn steady(held: PitchStats) -> Self {
        let needle_hz = held.pitch_hz;
        Self::Pitch { held, needle_hz }
    }

    pub(crate) fn reading(self) -> Option<PitchStats> {
        match self {
            Self::Pitch { held, .. } => Some(held),
            Self::NoSignal | Self::NoPitch => None,
        }
    }
}

impl PitchStats {
    /// The mean of the note that fills most of `span_s`, if a third of it has a pitch.
    fn over(history: &History, span_s: Range<f64>) -> Option<Self> {
        let frames = history.track.over(span_s);
        let mut pitched: Vec<&Frame> = frames.clone().filter(|frame| frame.f0_hz > 0.0).collect();
        if 3 * pitched.len() <= frames.count() {
            return None;
        }
        let rate_cents_s = mean(&pitched, Frame::rate_cents_s);
        pitched.sort_by(|a, b| steady_hz(a).total_cmp(&steady_hz(b)));
        let median_hz = steady_hz(pitched[pitched.len() / 2]);
        pitched.retain(|frame| is_same_note(steady_hz(frame), median_hz));
        let mut vibrating = pitched.clone();
        vibrating.retain(|frame| frame.vibrato_hz > 0.0);
        let has_vibrato = 2 * vibrating.len() > pitched.len();
        let pitch_hz = mean(&pitched, steady_hz);
        Some(Self {
            pitch_hz,
            output_hz: shifted_hz(pitch_hz, mean(&pitched, |frame| frame.shift_cents)),
            rate_cents_s,
            hnr_db: mean(&pitched, |frame| frame.hnr_db),
            vibrato_hz: has_vibrato.then(|| mean(&vibrating, |frame| frame.vibrato_hz)),
            vibrato_cents: has_vibrato.then(|| mean(&vibrating, |frame| frame.vibrato_cents)),
        })
    }
}

fn mean(frames: &[&Frame], value: fn(&Frame) -> f32) -> f32 {
    frames.iter().map(|frame| value(frame)).sum::<f32>() / frames.len() as f32
}
