//! The pitch track.

use std::collections::VecDeque;
use std::f32::consts::LN_2;
use std::ops::Range;

use fanwarp_dsp::Frame;
use fanwarp_dsp::transform::Warp;

use super::interval::is_glide;

/// Well over the longest hop. Frames further apart than this had others dropped between them.
const GAP_S: f64 = 0.04;
/// The step of the central difference that differentiates the pitch shift: the longest hop.
const DIFFERENCE_S: f32 = 0.016;

/// Frames in order of time.
#[derive(Clone, Default)]
pub(crate) struct Track(VecDeque<Frame>);

impl Track {
    /// A change of mode may repeat a timestamp. Such a frame is dropped.
    pub(super) fn push(&mut self, frame: Frame) {
        if self.newest().is_none_or(|last| last.time_s < frame.time_s) {
            self.0.push_back(frame);
        }
    }

    pub(super) fn forget_before(&mut self, time_s: f64) {
        self.0.drain(..self.count_before(time_s));
    }

    pub(super) fn oldest(&self) -> Option<&Frame> {
        self.0.front()
    }

    pub(crate) fn newest(&self) -> Option<&Frame> {
        self.0.back()
    }

    pub(crate) fn over(
        &self,
        span_s: Range<f64>,
    ) -> impl DoubleEndedIterator<Item = &Frame> + Clone {
        let first = self.count_before(span_s.start);
        (self.0).range(first..self.count_before(span_s.end).max(first))
    }

    /// Interpolates the track at `time_s`. `None` in a gap.
    pub(crate) fn at(&self, time_s: f64) -> Option<Frame> {
        let index = self.count_before(time_s);
        let (a, b) = (self.0.get(index.checked_sub(1)?)?, self.0.get(index)?);
        let fraction = ((time_s - a.time_s) / (b.time_s - a.time_s)) as f32;
        let nearest = *if fraction < 0.5 { a } else { b };
        if !joined(a, b) {
            return ((nearest.time_s - time_s).abs() < GAP_S / 2.0).then_some(nearest);
        }
        let between = |value: fn(&Frame) -> f32| egui::lerp(value(a)..=value(b), fraction);
        let mut frame = nearest;
        frame.f0_hz = between(|frame| frame.f0_hz);
        frame.shift_cents = between(|frame| frame.shift_cents);
        frame.warp = Warp::new(
            between(|frame| frame.warp.rate_per_s),
            between(|frame| frame.warp.curvature_per_s2),
        );
        Some(frame)
    }

    /// The warp that follows the output's pitch, `f0 exp(s)`, where `warp` follows the input's.
    pub(super) fn output_warp(&self, warp: Warp, time_s: f64) -> Warp {
        let log_ratio = |steps: f32| {
            let frame = self.at(time_s + f64::from(steps * DIFFERENCE_S))?;
            (frame.f0_hz > 0.0).then_some(frame.shift_cents * LN_2 / 1200.0)
        };
        let [Some(before), Some(now), Some(after)] = [-1.0, 0.0, 1.0].map(log_ratio) else {
            return warp;
        };
        let slope = (after - before) / (2.0 * DIFFERENCE_S);
        let bend = (after - 2.0 * now + before) / (DIFFERENCE_S * DIFFERENCE_S);
        Warp::new(
            warp.rate_per_s + slope,
            warp.curvature_per_s2 + (2.0 * warp.rate_per_s + slope) * slope + bend,
        )
    }

    fn count_before(&self, time_s: f64) -> usize {
        self.0.partition_point(|frame| frame.time_s < time_s)
    }
}

/// Whether the pitch runs on from one frame to the next, with no rest, gap or leap.
pub(crate) fn joined(a: &Frame, b: &Frame) -> bool {
    is_glide(a.f0_hz, b.f0_hz) && b.time_s - a.time_s < GAP_S
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_glide_that_the_shift_cancels_needs_no_warp() {
        // f0 = 200 exp(2 t), so that f0'/f0 = 2 and f0''/f0 = 4.
        let (mut track, warp) = (Track::default(), Warp::new(2.0, 4.0));
        for time_s in (0..20_u8).map(|n| f32::from(n) / 100.0) {
            let mut frame = Frame::default();
            frame.time_s = time_s.into();
            frame.f0_hz = 200.0 * (2.0 * time_s).exp();
            frame.shift_cents = 1200.0 * (200.0 / frame.f0_hz).log2();
            track.push(frame);
        }
        let output = track.output_warp(warp, 0.1);
        assert!(output.rate_per_s.abs() < 1e-3, "{output:?}");
        assert!(output.curvature_per_s2.abs() < 0.01, "{output:?}");
    }
}
