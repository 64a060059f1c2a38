//! Vibrato for display: smoothed with later frames too, which the engine's causal estimate cannot
//! be.

use fanwarp_dsp::Frame;

use super::interval::is_same_note;
use super::track::Track;

/// Vibrato that fills less than this fraction of the time around it is a passing ornament.
const MIN_FRACTION: f32 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Vibrato {
    pub(crate) centre_hz: f32,
    pub(crate) extent_cents: f32,
}

impl Vibrato {
    /// The mean under a triangular window of one vibrato period to either side of `frame`, which
    /// cancels the remaining ripple.
    pub(crate) fn around(frame: &Frame, track: &Track) -> Option<Self> {
        if frame.vibrato_hz == 0.0 {
            return None;
        }
        let period_s = f64::from(frame.vibrato_hz.recip());
        let (mut all, mut vibrating, mut centre_hz, mut extent_cents) = (0.0, 0.0, 0.0, 0.0);
        for near in track.over(frame.time_s - period_s..frame.time_s + period_s) {
            let weight = 1.0 - (near.time_s - frame.time_s).abs() as f32 * frame.vibrato_hz;
            all += weight;
            if near.vibrato_hz > 0.0 && is_same_note(near.centre_hz, frame.centre_hz) {
                vibrating += weight;
                centre_hz += weight * near.centre_hz;
                extent_cents += weight * near.vibrato_cents;
            }
        }
        (vibrating > MIN_FRACTION * all).then(|| Self {
            centre_hz: centre_hz / vibrating,
            extent_cents: extent_cents / vibrating,
        })
    }
}

/// The pitch without its vibrato.
pub(crate) fn steady_hz(frame: &Frame) -> f32 {
    if frame.vibrato_hz > 0.0 {
        frame.centre_hz
    } else {
        frame.f0_hz
    }
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;
    use std::ops::Range;

    use super::*;

    /// One second at 440 Hz. Where it has vibrato, of 5 Hz, the centre keeps 4 Hz of the swing.
    fn drawn(vibrating: Range<usize>) -> Vec<Option<Vibrato>> {
        let mut track = Track::default();
        for index in 0..100 {
            let mut frame = Frame::default();
            frame.time_s = index as f64 / 100.0;
            frame.f0_hz = 440.0;
            frame.vibrato_hz = if vibrating.contains(&index) { 5.0 } else { 0.0 };
            frame.vibrato_cents = 50.0;
            frame.centre_hz = 440.0 + 4.0 * (TAU * index as f32 / 20.0).sin();
            track.push(frame);
        }
        let frames = track.over(0.0..1.0);
        frames.map(|frame| Vibrato::around(frame, &track)).collect()
    }

    #[test]
    fn the_centre_line_does_not_swing() {
        for vibrato in &drawn(0..100)[20..80] {
            let vibrato = vibrato.unwrap();
            assert!((vibrato.centre_hz - 440.0).abs() < 0.01, "{vibrato:?}");
            assert!((vibrato.extent_cents - 50.0).abs() < 0.01, "{vibrato:?}");
        }
    }

    #[test]
    fn half_a_period_is_not_drawn() {
        assert_eq!(drawn(50..60), [None; 100]);
    }
}
