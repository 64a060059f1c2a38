//! The rate from the pitch of the last few frames (Weruaga and Képesi, appendix A).

mod mean_shift;

use self::mean_shift::{PitchLine, mean_shift};
use super::{RateEstimator, Search};
use crate::timing::{Timing, seconds};

/// The paper's `lambda_s`: harmonics that stand less clear of the noise are not a voice.
const VOICED_CLEARANCE_DB: f32 = 10.0;
/// The width of a Hann window's main lobe, in cycles per window.
const LOBE_WIDTH: f32 = 4.0;

/// Transforms each frame once, at the rate that the track predicts, and follows the pitch in it.
pub(super) struct Predictive {
    hop_s: f32,
    lobe_hz: f32,
    line: PitchLine,
}

impl Predictive {
    pub(super) fn new(timing: Timing) -> Self {
        Self {
            hop_s: seconds(timing.hop),
            lobe_hz: LOBE_WIDTH / seconds(timing.window),
            line: PitchLine::default(),
        }
    }

    /// The voiced pitch that mean shift reaches from `start_hz`.
    fn shifted_hz(&self, search: &Search<'_>, start_hz: f32) -> Option<f32> {
        let bin_hz = search.fan.bin_hz();
        let found = mean_shift(
            search.fan.spectrum(),
            start_hz / bin_hz,
            self.lobe_hz / bin_hz,
        )?;
        (found.clearance_db > VOICED_CLEARANCE_DB).then_some(found.f0_bins * bin_hz)
    }
}

impl RateEstimator for Predictive {
    fn estimate(&mut self, mut search: Search<'_>) -> f32 {
        let predicted_per_s = search.limited(self.line.rate_per_s(self.hop_s, 1.0).unwrap_or(0.0));
        search.fan.transform(predicted_per_s);

        let followed_hz = self.line.last().and_then(|last_hz| {
            let f0_hz = self.shifted_hz(&search, last_hz)?;
            // A step faster than any candidate rate is a leap to another note.
            let step_per_s = (f0_hz / last_hz - 1.0) / self.hop_s;
            (search.limited(step_per_s) == step_per_s).then_some(f0_hz)
        });
        let f0_hz = followed_hz.or_else(|| {
            self.reset();
            let start_hz = search.strongest_pitch_hz(predicted_per_s)?;
            self.shifted_hz(&search, start_hz)
        });
        if let Some(f0_hz) = f0_hz {
            self.line.push(f0_hz);
        }
        // The paper keeps the prediction. The line through this frame's pitch too lags a hop less.
        search.limited(self.line.rate_per_s(self.hop_s, 0.0).unwrap_or(0.0))
    }

    fn reset(&mut self) {
        self.line = PitchLine::default();
    }
}
