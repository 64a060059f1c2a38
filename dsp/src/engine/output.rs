//! The output gain and the bypass.
//!
//! They act on samples as they leave, not on frames. So they are on time even in a host whose
//! automation arrives after the frames have passed.

use super::timeline::Timeline;
use crate::clock::{Subsamples, subsamples};
use crate::curves::amplitude;
use crate::settings::{Listen, Setting, Settings};
use crate::simd::flushed;

/// The time constant of each of the smoother's two poles. Shorter clicks, and longer blurs a step.
const SMOOTHING_S: f64 = 0.0015;
/// Two poles cover half a step in this many time constants, so a step starts that much early.
const HALF_STEP: f64 = 1.68;
/// A gain this near its target takes it exactly.
const SETTLED: f64 = 1e-6;

/// The gains of the wet and of the dry sound.
type Gains = [f32; 2];

#[derive(Clone, Copy)]
struct Smoother {
    poles: [[f64; 2]; 2],
}

impl Smoother {
    fn at(gains: Gains) -> Self {
        Self {
            poles: gains.map(|gain| [gain.into(); 2]),
        }
    }

    fn is_at(&self, gains: Gains) -> bool {
        self.poles == Self::at(gains).poles
    }

    fn advance(&mut self, targets: Gains, coefficient: f64) -> Gains {
        for ([first, second], target) in self.poles.iter_mut().zip(targets.map(f64::from)) {
            *first += coefficient * (target - *first);
            *second += coefficient * (*first - *second);
            if (target - *first).abs().max((target - *second).abs()) < SETTLED {
                (*first, *second) = (target, target);
            }
        }
        self.poles.map(|[_, gain]| gain as f32)
    }
}

pub(super) struct OutputStage {
    targets: Timeline<Gains>,
    smoother: Smoother,
    coefficient: f64,
    lead_samples: i64,
    /// The gains of each sample of the prepared run. Empty while they are steady.
    ramp: Vec<Gains>,
}

impl OutputStage {
    /// It takes runs of up to `max_samples`.
    pub(super) fn new(sample_rate_hz: u32, max_samples: usize) -> Self {
        let (gains, samples) = (
            gains_of(&Settings::default()),
            SMOOTHING_S * f64::from(sample_rate_hz),
        );
        Self {
            targets: Timeline::new(gains),
            smoother: Smoother::at(gains),
            coefficient: samples.recip(),
            lead_samples: (HALF_STEP * samples) as i64,
            ramp: Vec::with_capacity(max_samples),
        }
    }

    pub(super) fn set(&mut self, from: Subsamples, settings: &Settings) {
        self.targets.set(from, &gains_of(settings));
    }

    pub(super) fn skip_to_newest(&mut self) {
        self.targets.skip_to_newest();
        self.smoother = Smoother::at(*self.targets.newest());
    }

    /// Works out the gains for the output of `len` input samples from `start`.
    pub(super) fn prepare(&mut self, start: i64, len: usize) {
        self.ramp.clear();
        if self.targets.is_idle() && self.smoother.is_at(*self.targets.newest()) {
            return;
        }
        for position in (start + self.lead_samples..).take(len) {
            let targets = *self.targets.advance_to(subsamples(position));
            self.ramp
                .push(self.smoother.advance(targets, self.coefficient));
        }
    }

    /// Fills one channel of the prepared run.
    pub(super) fn mix(&self, wet: &[f32], dry: &[f32], out: &mut [f32]) {
        let samples = out.iter_mut().zip(wet.iter().zip(dry));
        if self.ramp.is_empty() {
            let gains = *self.targets.newest();
            samples.for_each(|(out, (&wet, &dry))| *out = mixed(wet, dry, gains));
        } else {
            (samples.zip(&self.ramp))
                .for_each(|((out, (&wet, &dry)), &gains)| *out = mixed(wet, dry, gains));
        }
    }
}

fn gains_of(settings: &Settings) -> Gains {
    let gain = amplitude(settings.get(Setting::OutputGain));
    if settings.bypass() {
        [0.0, 1.0]
    } else if settings.listen() == Listen::Change && settings.solo().is_none() {
        [gain, -gain]
    } else {
        [gain, 0.0]
    }
}

/// Neutral gains and the bypass keep every bit.
#[inline(always)]
fn mixed(wet: f32, dry: f32, gains: Gains) -> f32 {
    match gains {
        [1.0, 0.0] => wet,
        [0.0, 1.0] => dry,
        _ => flushed(wet) * gains[0] + flushed(dry) * gains[1],
    }
}
