//! Estimators of a frame's pitch rate.

pub(crate) mod flatness;
mod gathered;
mod parabola;
pub(crate) mod peak;
mod predictive;
pub(crate) mod synthesis;
#[cfg(test)]
mod tests;

use self::parabola::peak_between;
use super::fan::Fan;
use super::salience::Salience;
use crate::settings::Estimator;
use crate::timing::Timing;

/// An estimator's inputs.
pub(crate) struct Search<'a> {
    /// Loaded with the frame.
    pub(crate) fan: &'a mut Fan,
    pub(crate) salience: &'a mut Salience,
    /// The candidate rates, ascending.
    pub(crate) rates_per_s: &'a [f32],
}

impl Search<'_> {
    /// Clamps a rate to the range of the candidates.
    fn limited(&self, rate_per_s: f32) -> f32 {
        let reach_per_s = self.rates_per_s.last().copied().unwrap_or(0.0);
        rate_per_s.min(reach_per_s).max(-reach_per_s)
    }

    /// The most salient pitch at this rate.
    fn strongest_pitch_hz(&mut self, rate_per_s: f32) -> Option<f32> {
        self.fan.transform(rate_per_s);
        let greatest = self.salience.gather(self.fan);
        let peaks = self.salience.peaks(0.5 * greatest.max(0.0));
        peaks
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(f0_hz, _)| f0_hz)
    }
}

/// The indices `step` below `index`, at it and `step` above, among `len` rates.
fn around(index: usize, step: usize, len: usize) -> [usize; 3] {
    [
        index.saturating_sub(step),
        index,
        (index + step).min(len - 1),
    ]
}

pub(crate) trait RateEstimator: Send {
    /// The frame's rate, which may lie between two candidates. It runs on the audio thread.
    fn estimate(&mut self, search: Search<'_>) -> f32;

    /// Notes a frame that was not searched.
    fn skip(&mut self) {}

    /// Forgets the frames so far.
    fn reset(&mut self) {}
}

/// An estimator for frames of this timing. Every one is made before the audio runs.
pub(crate) fn make(kind: Estimator, timing: Timing) -> Box<dyn RateEstimator> {
    match kind {
        Estimator::Gathered => Box::new(gathered::Gathered::new(timing)),
        Estimator::Synthesis => Box::new(synthesis::Synthesis::new(timing)),
        Estimator::Flatness => Box::new(flatness::Flatness),
        Estimator::Predictive => Box::new(predictive::Predictive::new(timing)),
        Estimator::Peak => Box::new(peak::Peak::new(timing)),
    }
}
