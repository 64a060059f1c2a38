//! The figures beside the picture, held still long enough to be read.

use fanwarp_dsp::Frame;

use super::Recorder;

/// The figures change this often, each time to their mean over the interval.
const INTERVAL_S: f64 = 0.25;
/// A pause shorter than this is not yet the absence of a signal.
const PAUSE_S: f64 = 1.0;
/// Frames more than a semitone from the interval's median belong to another note.
const SAME_NOTE_RATIO: f32 = 1.06;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Hearing {
    NoSignal,
    NoPitch,
    Pitch(Reading),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Reading {
    /// Without the vibrato.
    pub(crate) pitch_hz: f32,
    pub(crate) rate_cents_s: f32,
    pub(crate) hnr_db: f32,
    pub(crate) vibrato_hz: Option<f32>,
    pub(crate) vibrato_cents: Option<f32>,
}

impl Hearing {
    pub(crate) fn of(recorder: &Recorder) -> Self {
        let history = recorder.history();
        let heard_s = recorder.last_sound_s();
        if heard_s.is_none_or(|heard_s| heard_s < history.end_s() - PAUSE_S) {
            return Self::NoSignal;
        }
        let end_s = (history.end_s() / INTERVAL_S).floor() * INTERVAL_S;
        let frames = history.frames(end_s - INTERVAL_S..end_s);
        let mut pitched: Vec<&Frame> = frames.clone().filter(|frame| frame.f0_hz > 0.0).collect();
        if 3 * pitched.len() <= frames.count() {
            return Self::NoPitch;
        }
        let rate_cents_s = mean(&pitched, Frame::rate_cents_s);
        pitched.sort_by(|a, b| steady_hz(a).total_cmp(&steady_hz(b)));
        let median_hz = steady_hz(pitched[pitched.len() / 2]);
        pitched.retain(|frame| (steady_hz(frame) / median_hz).ln().abs() < SAME_NOTE_RATIO.ln());
        let vibrating: Vec<&Frame> = pitched
            .iter()
            .copied()
            .filter(|frame| frame.vibrato_hz > 0.0)
            .collect();
        let has_vibrato = 2 * vibrating.len() > pitched.len();
        Self::Pitch(Reading {
            pitch_hz: mean(&pitched, steady_hz),
            rate_cents_s,
            hnr_db: mean(&pitched, |frame| frame.hnr_db),
            vibrato_hz: has_vibrato.then(|| mean(&vibrating, |frame| frame.vibrato_hz)),
            vibrato_cents: has_vibrato.then(|| mean(&vibrating, |frame| frame.vibrato_cents)),
        })
    }

    pub(crate) fn reading(self) -> Option<Reading> {
        match self {
            Self::Pitch(reading) => Some(reading),
            Self::NoSignal | Self::NoPitch => None,
        }
    }
}

fn steady_hz(frame: &Frame) -> f32 {
    if frame.vibrato_hz > 0.0 {
        frame.centre_hz
    } else {
        frame.f0_hz
    }
}

fn mean(frames: &[&Frame], value: fn(&Frame) -> f32) -> f32 {
    frames.iter().map(|frame| value(frame)).sum::<f32>() / frames.len() as f32
}
