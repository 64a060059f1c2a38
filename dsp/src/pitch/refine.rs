//! Gauss-Newton refinement of the pitch, its rate and its curvature.
//!
//! If the warp is off by `delta(t)` seconds, the phase of harmonic `k` is off by `2 pi k f0
//! delta(t)`. The fit's higher terms measure that phase, and all harmonics together give `delta` as
//! a cubic.

use std::f32::consts::TAU;

use super::interval::SEMITONE;
use crate::history::History;
use crate::timing::{MAX_FIT_TICKS, TICKS_PER_S, seconds};
use crate::transform::Warp;
use crate::transform::fit::{HIGHEST_PITCH_HZ, HarmonicFit, Harmonics, LOWEST_PITCH_HZ, Pitch};

/// Phase, pitch, rate and curvature.
const TERMS: usize = 4;
const TICK_RATE_HZ: f32 = TICKS_PER_S as f32;
/// Below the decimator's transition band, whose aliases would bias the highest harmonics.
const BAND_HZ: f32 = 4500.0;
/// Most frames converge in one or two steps. The limit bounds the worst callback.
const MAX_STEPS: usize = 4;
/// The iteration has converged when a step is under this many cycles of the fundamental.
const CONVERGED_TURNS: f32 = 0.003;
/// It also stops when a step is within this many standard deviations of the noise.
const CONVERGED_DEVIATIONS: f32 = 3.0;
/// Gaussian priors: the deviation of the rate from the search's, and of the curvature from zero.
/// They regularise the fit in noise.
const RATE_SPREAD_PER_S: f32 = 2.0;
const CURVATURE_SPREAD_PER_S2: f32 = 80.0;
/// A harmonic's own modulation counts as noise with this weight, so that steady harmonics dominate.
/// More would discount every harmonic while the warp is still far off.
const FLUCTUATION_WEIGHT: f32 = 0.1;
/// The noise estimate is averaged over this many harmonics to either side, since a single one
/// varies too much.
const NOISE_REACH: usize = 5;
/// The SNR that a harmonic needs to count, since a noise peak would confirm any warp. It grows by
/// this much per octave, as higher harmonics have more leverage.
const MIN_SNR: f32 = 2.4;

#[derive(Clone, Copy)]
pub(super) struct Refined {
    pub(super) pitch: Pitch,
    /// The variance of the relative pitch error. It is infinite if no harmonic is above the noise.
    pub(super) variance: f32,
}

pub(super) struct Refiner {
    fit: HarmonicFit<TERMS>,
    harmonics: Harmonics<TERMS>,
}

impl Refiner {
    pub(super) fn new() -> Self {
        let fit = HarmonicFit::new(TICK_RATE_HZ, seconds(MAX_FIT_TICKS)).for_analysis_only();
        Self {
            harmonics: fit.make_harmonics(),
            fit,
        }
    }

    /// Refines `start` at the tick `centre`: its pitch alone, or with `curved` its warp too.
    pub(super) fn refine(
        &mut self,
        signal: &History,
        centre: i64,
        span_s: (f32, f32),
        start: Pitch,
        curved: bool,
    ) -> Refined {
        // A pitch more than a semitone away is another candidate, which the tracker has rejected.
        let limited = |pitch: Pitch| Pitch {
            f0_hz: pitch
                .f0_hz
                .min(start.f0_hz * (1.0 + SEMITONE))
                .max(start.f0_hz * (1.0 - SEMITONE))
                .clamp(LOWEST_PITCH_HZ, HIGHEST_PITCH_HZ),
            warp: pitch.warp.clamped(span_s.0.max(span_s.1)),
        };
        let (mut pitch, mut variance) = (limited(start), f32::INFINITY);
        for _ in 0..MAX_STEPS {
            self.fit.prepare(pitch, span_s);
            self.fit.analyse(signal, centre, &mut self.harmonics);
            let Some((mut error_s, variance_s2)) = self.timing_error(pitch.f0_hz) else {
                break;
            };
            variance = variance_s2 * self.coefficient(1, 1).powi(2);
            if curved {
                self.apply_priors(&mut error_s, variance_s2, pitch.warp, start.warp.rate_per_s);
            } else {
                error_s[2..].fill(0.0);
            }
            pitch = limited(self.corrected(pitch, error_s));
            let converged_s =
                (CONVERGED_TURNS / pitch.f0_hz).max(CONVERGED_DEVIATIONS * variance_s2.sqrt());
            if error_s.iter().all(|error| error.abs() < converged_s) {
                break;
            }
        }
        Refined { pitch, variance }
    }

    /// Each term of the warp's error, and the variance that noise gives them.
    fn timing_error(&self, f0_hz: f32) -> Option<([f32; TERMS], f32)> {
        let Harmonics { terms, noise } = &self.harmonics;
        let fitted = self.fit.harmonic_end();
        let end = ((BAND_HZ / f0_hz) as usize + 1).min(fitted);
        let strongest = terms[0][1..end]
            .iter()
            .fold(f32::MIN_POSITIVE, |most, c| most.max(c.norm_sqr()));
        let (mut turns, mut information) = ([0.0; TERMS], 0.0);
        for k in 1..end {
            let power = terms[0][k].norm_sqr();
            let fluctuation: f32 = terms[1..].iter().map(|term| term[k].norm_sqr()).sum();
            let near = &noise[k.saturating_sub(NOISE_REACH)..(k + NOISE_REACH).min(fitted)];
            let noise = near.iter().sum::<f32>() / near.len() as f32
                + FLUCTUATION_WEIGHT * fluctuation
                + 1e-6 * strongest;
            let min_snr = MIN_SNR * (k.ilog2() + 1) as f32;
            let weight = (1.0 - min_snr * noise / power).max(0.0) / noise;
            if weight > 0.0 {
                information += weight * power * (k * k) as f32;
                for (turn, term) in turns.iter_mut().zip(terms).skip(1) {
                    *turn += weight * (term[k] * terms[0][k].conj()).im * k as f32;
                }
            }
        }
        let radians_per_s = TAU * f0_hz;
        information.is_normal().then(|| {
            (
                turns.map(|turn| turn / information / radians_per_s),
                0.5 / information / radians_per_s.powi(2),
            )
        })
    }

    fn apply_priors(
        &self,
        error_s: &mut [f32; TERMS],
        variance_s2: f32,
        warp: Warp,
        search_rate_per_s: f32,
    ) {
        let mut weigh = |term: usize, factorial: f32, offset: f32, spread: f32| {
            let seconds_per_unit = (factorial * self.coefficient(term, term)).recip();
            let trust = (1.0 + variance_s2 / (spread * seconds_per_unit).powi(2)).recip();
            error_s[term] = trust * error_s[term] - (1.0 - trust) * offset * seconds_per_unit;
        };
        weigh(3, 6.0, warp.curvature_per_s2, CURVATURE_SPREAD_PER_S2);
        weigh(
            2,
            2.0,
            warp.rate_per_s - search_rate_per_s,
            RATE_SPREAD_PER_S,
        );
    }

    /// Adds the error to `phi`, and scales the sum so that its slope at the centre is 1 again.
    fn corrected(&self, pitch: Pitch, error_s: [f32; TERMS]) -> Pitch {
        let of_power = |power: usize| {
            (power..TERMS)
                .map(|term| error_s[term] * self.coefficient(term, power))
                .sum::<f32>()
        };
        let slope = (1.0 + of_power(1)).max(0.5);
        let rate = pitch.warp.rate_per_s + 2.0 * of_power(2);
        let curvature = pitch.warp.curvature_per_s2 + 6.0 * of_power(3);
        Pitch {
            f0_hz: pitch.f0_hz * slope,
            warp: Warp::new(rate / slope, curvature / slope),
        }
    }

    /// A coefficient of the fit's polynomial basis, with time in seconds.
    fn coefficient(&self, term: usize, power: usize) -> f32 {
        self.fit.basis().coefficient(term, power) * TICK_RATE_HZ.powi(power as i32)
    }
}
