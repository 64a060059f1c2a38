//! A signal's recent audio, and its analysis at any instant.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use fanwarp_dsp::Settings;
use fanwarp_pictures::spectrogram::Analyzer;

use crate::feed::{CHUNK_SAMPLES, Chunk};

/// Chunks in order of time. A clone shares them.
#[derive(Clone, Default)]
pub(super) struct AudioHistory(VecDeque<Arc<Chunk>>);

impl AudioHistory {
    /// When the latency grows, the output's timestamps go back. The repeated span is dropped.
    pub(super) fn push(&mut self, chunk: &Chunk) {
        if self.0.is_empty() || chunk.start_s() >= self.span_s().end {
            self.0.push_back(Arc::new(chunk.clone()));
        }
    }

    pub(super) fn forget_before(&mut self, time_s: f64) {
        self.0.drain(..self.count_before(time_s));
    }

    pub(super) fn span_s(&self) -> Range<f64> {
        let ends = self.0.front().zip(self.0.back());
        ends.map_or(0.0..0.0, |(first, last)| first.start_s()..last.end_s())
    }

    /// `None` in a gap.
    fn sample_rate_at(&self, time_s: f64) -> Option<u32> {
        let chunk = self.0.get(self.count_before(time_s))?;
        (chunk.start_s() <= time_s).then_some(chunk.sample_rate_hz)
    }

    /// Fills `frame` with the audio around `centre_s`. What is missing is silence.
    fn read(&self, centre_s: f64, sample_rate_hz: u32, frame: &mut [f32]) {
        let (rate_hz, len) = (f64::from(sample_rate_hz), frame.len() as i64);
        let first = (centre_s * rate_hz).round() as i64 - len / 2;
        let span_s = first as f64 / rate_hz..(first + len) as f64 / rate_hz;
        frame.fill(0.0);
        let chunks = (self.0.range(self.count_before(span_s.start)..))
            .take_while(|chunk| chunk.start_s() < span_s.end)
            .filter(|chunk| chunk.sample_rate_hz == sample_rate_hz);
        for chunk in chunks {
            let offset = chunk.position as i64 - first;
            let (start, end) = (offset.max(0), len.min(offset + CHUNK_SAMPLES as i64));
            let samples = &chunk.samples[(start - offset) as usize..(end - offset) as usize];
            frame[start as usize..end as usize].copy_from_slice(samples);
        }
    }

    fn count_before(&self, time_s: f64) -> usize {
        self.0.partition_point(|chunk| chunk.end_s() <= time_s)
    }
}

/// An analyzer that is rebuilt when the audio's sample rate changes.
#[derive(Default)]
pub(super) struct HistoryAnalyzer {
    analyzer: Option<(u32, Analyzer)>,
    frame: Vec<f32>,
}

impl HistoryAnalyzer {
    /// The analyzer and the frame for the instant `time_s`, unless the audio has a gap there.
    pub(super) fn at(
        &mut self,
        audio: &AudioHistory,
        time_s: f64,
        settings: &Settings,
    ) -> Option<(&mut Analyzer, &[f32])> {
        let rate_hz = audio.sample_rate_at(time_s)?;
        let (interpolator, oversampling) = (settings.interpolator(), settings.oversampling());
        self.analyzer.take_if(|(hz, _)| *hz != rate_hz);
        let new = || (rate_hz, Analyzer::new(rate_hz, interpolator, oversampling));
        let (_, analyzer) = self.analyzer.get_or_insert_with(new);
        analyzer.set_quality(interpolator, oversampling);
        self.frame.resize(analyzer.frame_len(), 0.0);
        audio.read(time_s, rate_hz, &mut self.frame);
        Some((analyzer, &self.frame))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::feed::Signal;

    #[test]
    fn a_frame_has_each_sample_in_its_place_and_silence_for_the_rest() {
        let mut audio = AudioHistory::default();
        // The third overlaps the second, and there is a gap before the fourth.
        for position in [0, 512, 900, 1100] {
            audio.push(&Chunk {
                signal: Signal::Output,
                position,
                sample_rate_hz: 1000,
                samples: std::array::from_fn(|n| (position as usize + n) as f32),
            });
        }
        let mut frame = [1.0; 2000];
        audio.read(0.9, 1000, &mut frame);
        for (position, sample) in (-100_i16..).zip(frame) {
            let is_undoable = (0..1024).contains(&position) || (1100..1612).contains(&position);
            assert_eq!(sample, if is_undoable { position.into() } else { 0.0 });
        }
        assert_eq!(audio.sample_rate_at(1.05), None);
    }
}
