//! The ways of finding a frame's pitch rate.

mod gathered;

use super::fan::Fan;
use super::salience::Salience;
use crate::settings::Estimator;
use crate::timing::Timing;

/// What an estimator works with.
pub(crate) struct Search<'a> {
    /// Loaded with the frame.
    pub(crate) fan: &'a mut Fan,
    pub(crate) salience: &'a mut Salience,
    /// The candidate rates, ascending.
    pub(crate) rates_per_s: &'a [f32],
}

pub(crate) trait RateEstimator: Send {
    /// The frame's rate, which may lie between two candidates. It runs on the audio thread.
    fn estimate(&mut self, search: Search<'_>) -> f32;

    /// Forgets the frames so far.
    fn reset(&mut self) {}
}

/// An estimator for frames of this timing. Every one is made before the audio runs.
pub(crate) fn make(_kind: Estimator, _timing: Timing) -> Box<dyn RateEstimator> {
    Box::new(gathered::Gathered::default())
}

/// The peak of the parabola through three scored rates, of which the middle one scores best.
pub(crate) fn peak_between(rates: [f32; 3], scores: [f32; 3]) -> f32 {
    let (below, above) = (rates[1] - rates[0], rates[2] - rates[1]);
    let (rise, fall) = (
        (scores[1] - scores[0]) * above,
        (scores[1] - scores[2]) * below,
    );
    if rise + fall > 0.0 {
        rates[1] + 0.5 * (rise * above - fall * below) / (rise + fall)
    } else {
        rates[1]
    }
}
