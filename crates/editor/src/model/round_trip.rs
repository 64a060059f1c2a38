//! The resynthesis error of a forward and inverse transform.

use fanwarp_dsp::Settings;
use fanwarp_pictures::spectrogram::RoundTrip;

use super::History;
use super::audio_history::HistoryAnalyzer;
use crate::feed::Signal;

/// A round trip costs three transforms, so it is measured only this often. The interval is not a
/// multiple of a usual vibrato's period, so it samples all phases.
const INTERVAL_S: f64 = 0.23;
/// The decay of the running sums at each measurement: an average over about a second.
const DECAY: f32 = 0.75;
/// Below this, 32-bit rounding is all that would be measured.
const MIN_ERROR_DB: f32 = -140.0;

#[derive(Default)]
pub(crate) struct RoundTripMeter {
    analyzer: HistoryAnalyzer,
    settings: Settings,
    sum: RoundTrip,
    due_s: f64,
}

impl RoundTripMeter {
    /// The error against the signal, over the notes of the last second.
    pub(crate) fn error_db(&self) -> Option<f32> {
        let RoundTrip { signal, error } = self.sum;
        (signal > 0.0).then(|| (10.0 * (error / signal).log10()).max(MIN_ERROR_DB))
    }

    pub(crate) fn update(&mut self, history: &History, settings: &Settings) {
        let quality = |of: &Settings| (of.warp(), of.interpolator(), of.oversampling());
        if quality(settings) != quality(&self.settings) {
            (self.settings, self.sum) = (*settings, RoundTrip::default());
        }
        let (now_s, signal) = (history.end_s(Signal::Input), history.audio(Signal::Input));
        if now_s >= self.due_s
            && let Some(frame) = history.track.at(now_s).filter(|frame| frame.f0_hz > 0.0)
            && let Some((analyzer, audio)) = self.analyzer.at(signal, now_s, settings)
        {
            let new = analyzer.round_trip(audio, frame.warp);
            self.sum.signal = DECAY * self.sum.signal + new.signal;
            self.sum.error = DECAY * self.sum.error + new.error;
            self.due_s = now_s + INTERVAL_S;
        }
    }
}
