//! The recent past: spectrogram columns and the pitch track, on the feed's clock.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use fanwarp_dsp::Frame;
use fanwarp_dsp::transform::Warp;
use fanwarp_pictures::spectrogram::Spectrum;

/// How much is kept, which is the widest view.
pub(crate) const HISTORY_S: f64 = 30.0;
/// Column `n` describes the instant `n * COLUMN_S`: about a pixel apart in the default view.
pub(crate) const COLUMN_S: f64 = 1.0 / 160.0;
/// Frames further apart than the longest hop had others dropped between them.
const GAP_S: f64 = 0.04;
/// No voice glides four semitones in one hop: that is a leap.
const LEAP_RATIO: f32 = 1.26;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Transform {
    Harmonic,
    Fourier,
}

pub(crate) struct Column {
    pub(crate) index: i64,
    /// Zero without a pitch.
    pub(crate) f0_hz: f32,
    pub(super) harmonic: Spectrum,
    pub(super) fourier: Spectrum,
}

impl Column {
    pub(crate) fn spectrum(&self, transform: Transform) -> &Spectrum {
        match transform {
            Transform::Harmonic => &self.harmonic,
            Transform::Fourier => &self.fourier,
        }
    }
}

/// Both lists are in order of time, and may have gaps. A clone shares the columns.
#[derive(Clone, Default)]
pub(crate) struct History {
    columns: VecDeque<Arc<Column>>,
    frames: VecDeque<Frame>,
}

impl History {
    pub(super) fn push_column(&mut self, column: Column) {
        let oldest = column.index - (HISTORY_S / COLUMN_S) as i64;
        self.columns.push_back(Arc::new(column));
        self.columns
            .drain(..self.columns.partition_point(|column| column.index < oldest));
    }

    pub(super) fn push_frame(&mut self, frame: Frame) {
        if self
            .frames
            .back()
            .is_none_or(|last| last.time_s < frame.time_s)
        {
            self.frames.push_back(frame);
            // The track runs a little ahead of the columns.
            self.frames
                .drain(..self.frames_before(frame.time_s - HISTORY_S - 1.0));
        }
    }

    /// The index after the newest column's.
    pub(crate) fn end_index(&self) -> i64 {
        self.columns.back().map_or(0, |column| column.index + 1)
    }

    /// The time of the newest column.
    pub(crate) fn end_s(&self) -> f64 {
        (self.end_index() - 1) as f64 * COLUMN_S
    }

    pub(crate) fn newest_frame(&self) -> Option<&Frame> {
        self.frames.back()
    }

    pub(crate) fn columns(&self, indices: Range<i64>) -> impl Iterator<Item = &Column> {
        let first = self
            .columns
            .partition_point(|column| column.index < indices.start);
        let columns = self.columns.range(first..).map(Arc::as_ref);
        columns.take_while(move |column| column.index < indices.end)
    }

    pub(crate) fn column_at(&self, time_s: f64) -> Option<&Column> {
        let index = (time_s / COLUMN_S).round() as i64;
        self.columns(index..index + 1).next()
    }

    pub(crate) fn frames(&self, span_s: Range<f64>) -> impl Iterator<Item = &Frame> + Clone {
        let frames = self.frames.range(self.frames_before(span_s.start)..);
        frames.take_while(move |frame| frame.time_s < span_s.end)
    }

    /// The track at an instant between frames, unless it has a gap there.
    pub(crate) fn frame_at(&self, time_s: f64) -> Option<Frame> {
        let index = self.frames_before(time_s);
        let (a, b) = (
            self.frames.get(index.checked_sub(1)?)?,
            self.frames.get(index)?,
        );
        let share = ((time_s - a.time_s) / (b.time_s - a.time_s)) as f32;
        let nearest = *if share < 0.5 { a } else { b };
        if !joined(a, b) {
            return ((nearest.time_s - time_s).abs() < GAP_S / 2.0).then_some(nearest);
        }
        let between = |value: fn(&Frame) -> f32| egui::lerp(value(a)..=value(b), share);
        let mut frame = nearest;
        frame.f0_hz = between(|frame| frame.f0_hz);
        frame.warp = Warp::new(
            between(|frame| frame.warp.rate_per_s),
            between(|frame| frame.warp.curvature_per_s2),
        );
        Some(frame)
    }

    fn frames_before(&self, time_s: f64) -> usize {
        self.frames.partition_point(|frame| frame.time_s < time_s)
    }
}

/// Whether the pitch runs on from one frame to the next, with no rest, gap or leap.
pub(crate) fn joined(a: &Frame, b: &Frame) -> bool {
    let (low_hz, high_hz) = (a.f0_hz.min(b.f0_hz), a.f0_hz.max(b.f0_hz));
    high_hz < LEAP_RATIO * low_hz && b.time_s - a.time_s < GAP_S
}
