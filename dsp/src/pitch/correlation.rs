//! Time-domain pitch candidates, from the normalised cross-correlation (NCCF).
//!
//! A spectrum needs four periods to resolve the harmonics, and its window hides the newest samples.
//! The NCCF needs two, so it finds bass notes, and in live mode notes that have only just begun.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::salience::vertex;
use crate::history::History;
use crate::simd::{LANES, greatest, load, padded, store, vectorized};
use crate::timing::{TICKS_PER_S, Timing};
use crate::transform::fir::correlate;

pub(super) const FEATURES: usize = 17;
/// The index of the feature that is the long template's correlation at one period.
pub(super) const PERIODICITY: usize = 0;

/// The signal is decimated by two, which quarters the work. The harmonics that this loses are those
/// that jitter decorrelates first.
const POINTS_PER_S: f32 = TICKS_PER_S as f32 / 2.0;
/// The binomial anti-aliasing filter for that decimation.
const LOW_PASS: [f32; 5] = [0.0625, 0.25, 0.375, 0.25, 0.0625];
/// A little over the period of the lowest pitch.
const MAX_LAGS: usize = 208;
/// A shorter period has too few points to be measured, and the spectrum finds it anyway.
const MIN_LAG: f32 = 8.0;
/// The short template, 8 ms. A shorter one would see an onset sooner, and match more noise.
const SHORT_POINTS: usize = 48;
/// The period is the first peak to reach this fraction of the highest. Higher errs to the octave
/// below, lower to the octave above.
const FIRST_PEAK: f32 = 0.9;
/// Noise correlates up to about this, divided by the square root of the template's length.
const CHANCE_MATCH: f32 = 5.0;
/// A peak is sought within this fraction of a candidate's period.
const PEAK_REACH: f32 = 0.05;

/// The NCCF of one segment, the template, against the signal before it.
struct Curve {
    /// The template's first index in `points`, which run backwards in time.
    first: usize,
    template: Vec<f32>,
    by_lag: Vec<f32>,
    /// The template's variance, and the highest peak.
    power: f32,
    highest: f32,
    period: Option<f32>,
}

pub(super) struct Correlator {
    /// The decimated signal, newest first.
    points: Vec<f32>,
    /// The running sums of the points and of their squares.
    sums: [Vec<f32>; 2],
    long: Curve,
    short: Curve,
}

impl Correlator {
    pub(super) fn new(timing: Timing) -> Self {
        let lags = padded(timing.window / 3).min(MAX_LAGS);
        // The template and its match straddle the frame's instant, as far as the lookahead allows.
        let instant = (timing.lookahead - timing.lag_frames * timing.hop) / 2;
        let curve = |len: usize| Curve {
            first: instant.saturating_sub(7 * len / 8),
            template: vec![0.0; len],
            by_lag: vec![0.0; lags],
            power: 0.0,
            highest: 0.0,
            period: None,
        };
        let (long, short) = (curve(timing.window / 4), curve(SHORT_POINTS));
        let len = padded(long.end().max(short.end()) + lags);
        Self {
            points: vec![0.0; len],
            sums: [(); 2].map(|()| vec![0.0; len + 1]),
            long,
            short,
        }
    }

    /// How many of the newest ticks it reads.
    pub(super) fn reach_ticks(&self) -> usize {
        2 * self.points.len() + LOW_PASS.len() - 1
    }

    /// Takes the newest ticks of `signal`, whose level is about `rms`.
    pub(super) fn load(&mut self, signal: &History, rms: f32) {
        let ticks = signal.since(signal.end() - self.reach_ticks() as i64);
        vectorized!(halve_and_reverse(ticks, rms.recip(), &mut self.points));
        let [sums, squares] = &mut self.sums;
        let (mut sum, mut square) = (0.0, 0.0);
        for ((point, sums), squares) in
            (self.points.iter().zip(&mut sums[1..])).zip(&mut squares[1..])
        {
            (sum, square) = (sum + point, square + point * point);
            (*sums, *squares) = (sum, square);
        }
        self.long.measure(&self.points, &self.sums);
        self.short.measure(&self.points, &self.sums);
    }

    /// The pitch of the long template, then of the short one, if they have any.
    pub(super) fn pitches_hz(&self) -> impl Iterator<Item = f32> {
        let periods = [self.long.period, self.short.period].into_iter().flatten();
        periods.map(|period| POINTS_PER_S / period)
    }

    /// Network inputs, scaled to about 1. Any change here needs a retrained model.
    pub(super) fn features(&self, f0_hz: f32) -> [f32; FEATURES] {
        let (long, short, period) = (&self.long, &self.short, POINTS_PER_S / f0_hz);
        let lag = period * (MIN_LAG / period).ceil();
        let ((long_lag, long_match), (short_lag, short_match)) =
            (long.peak_near(lag), short.peak_near(lag));
        let [half, third, double] =
            [period / 2.0, period / 3.0, 2.0 * lag].map(|lag| long.peak_near(lag).1);
        let lag_error = |found: f32| ((found / lag - 1.0).abs() / PEAK_REACH).min(1.5);
        // A log scale, since octaves differ only in how close to 1 the correlation is.
        let mismatch = |correlation: f32| (1.002 - correlation.min(1.0)).log10() / 2.0;
        let bels = |ratio: f32| (ratio + 1e-3).log10().min(3.0);
        let [later, earlier] = [0, 1].map(|half| {
            let start = short.first + half * SHORT_POINTS / 2;
            self.sums[1][start + SHORT_POINTS / 2] - self.sums[1][start] + 1e-3
        });
        [
            long_match,
            mismatch(long_match),
            lag_error(long_lag),
            long_match - long.highest,
            half,
            mismatch(half),
            third,
            double,
            mismatch(double),
            short_match,
            mismatch(short_match),
            lag_error(short_lag),
            short_match - short.highest,
            short.peak_near(period / 2.0).1,
            mismatch(short.by_lag[1]),
            bels(short.power),
            bels(later / earlier),
        ]
    }
}

impl Curve {
    fn end(&self) -> usize {
        self.first + self.template.len()
    }

    fn measure(&mut self, points: &[f32], [sums, squares]: &[Vec<f32>; 2]) {
        let (first, len) = (self.first, self.template.len());
        let mean = (sums[first + len] - sums[first]) / len as f32;
        for (tap, point) in self.template.iter_mut().zip(&points[first..]) {
            *tap = point - mean;
        }
        let taps = self.template.as_chunks().0;
        vectorized!(correlate(&points[first..], taps, &mut self.by_lag));
        let energy = self.by_lag[0].max(0.0);
        // The rounding error of the running sums.
        let floor = 1e-5 * squares[points.len()] + 1e-6;
        vectorized!(normalise(
            [&sums[first..], &squares[first..]],
            len,
            (energy, floor),
            &mut self.by_lag
        ));
        self.power = energy / len as f32;
        self.find_period();
    }

    fn find_period(&mut self) {
        let mut later = [0.0; MAX_LAGS];
        // Any smooth signal correlates at short lags, so peaks count from the first zero crossing.
        let lags = self.by_lag.len();
        let start = self
            .by_lag
            .iter()
            .position(|&value| value < 0.0)
            .unwrap_or(lags);
        later[start..lags].copy_from_slice(&self.by_lag[start..]);
        self.highest = vectorized!(greatest(&later[..lags]));
        let clear = self.highest > CHANCE_MATCH / (self.template.len() as f32).sqrt();
        let rise = (later[..lags].iter()).position(|&value| value > FIRST_PEAK * self.highest);
        let top = |rise| (rise..lags - 1).find(|&lag| later[lag] >= later[lag + 1]);
        let period = rise
            .filter(|_| clear)
            .and_then(top)
            .map(|lag| self.peak_near(lag as f32).0);
        self.period = period.filter(|&period| period > MIN_LAG);
    }

    /// The lag and height of the peak near `lag`. The height is zero beyond the curve's end.
    fn peak_near(&self, lag: f32) -> (f32, f32) {
        let mut index = ((lag + 0.5) as usize).max(1);
        let mut steps_left = (PEAK_REACH * lag) as usize;
        while let Some(&[below, at, above]) =
            self.by_lag.get(index - 1..).and_then(<[f32]>::first_chunk)
        {
            if steps_left == 0 || at >= below.max(above) {
                let offset = vertex(below, at, above);
                let height = at + offset * (above - below) / 4.0;
                return (index as f32 + offset, height);
            }
            index = if above > below { index + 1 } else { index - 1 };
            steps_left -= 1;
        }
        (lag, 0.0)
    }
}

/// Low-pass filters and decimates `ticks` by two, then reverses and scales them and removes their
/// mean.
#[simd]
fn halve_and_reverse<S: Simd>(simd: S, ticks: &[f32], scale: f32, points: &mut [f32]) {
    let mut sum = 0.0;
    for (start, out) in (1..)
        .step_by(2 * LANES)
        .zip(points.as_chunks_mut::<LANES>().0.iter_mut().rev())
    {
        let mut smooth = [0.0; 2 * LANES];
        for half in [0, LANES] {
            let taps = LOW_PASS.iter().enumerate();
            let mut vector = load(simd, &smooth, half);
            for (tap, weight) in taps {
                vector = load(simd, ticks, start + half + tap).mul_add(weight * scale, vector);
            }
            store(vector, &mut smooth, half);
        }
        *out = std::array::from_fn(|lane| smooth[2 * (LANES - 1 - lane)]);
        sum += load(simd, out, 0).reduce_sum();
    }
    let mean = sum / points.len() as f32;
    points.iter_mut().for_each(|point| *point -= mean);
}

/// Turns the covariances of a template of `len` points into correlation coefficients.
#[simd]
fn normalise<S: Simd>(
    simd: S,
    [sums, squares]: [&[f32]; 2],
    len: usize,
    (template_energy, floor): (f32, f32),
    by_lag: &mut [f32],
) {
    for lag in (0..by_lag.len()).step_by(LANES) {
        let sum = load(simd, sums, lag + len) - load(simd, sums, lag);
        let square = load(simd, squares, lag + len) - load(simd, squares, lag);
        let energy = (square - sum * sum * (len as f32).recip()).max(floor);
        let scale = (energy * template_energy.max(floor)).sqrt();
        store(load(simd, by_lag, lag) / scale, by_lag, lag);
    }
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use super::*;

    fn loaded(timing: Timing, sample_at: impl Fn(f32) -> f32) -> Correlator {
        let (mut correlator, mut signal) = (Correlator::new(timing), History::new(2000));
        for (tick, sample) in (-1999i16..).zip(signal.append(2000)) {
            *sample = sample_at(f32::from(tick) / TICKS_PER_S as f32);
        }
        correlator.load(&signal, 1.0);
        correlator
    }

    #[test]
    fn the_correlation_of_a_sine_on_an_offset_is_a_cosine() {
        let long = loaded(Timing::BALANCED, |t_s| 3.0 + (TAU * 187.5 * t_s).sin()).long;
        for (lag, value) in (0u8..).zip(long.by_lag) {
            assert!(
                (value - (TAU * f32::from(lag) / 32.0).cos()).abs() < 1e-3,
                "lag {lag}"
            );
        }
    }

    #[test]
    fn a_note_too_low_for_the_spectrum_is_found_to_two_cents() {
        for (timing, f0_hz) in Timing::ALL.into_iter().zip([49.0, 36.7, 30.9]) {
            let note = |t_s: f32| (TAU * f0_hz * t_s).sin() + (2.0 * TAU * f0_hz * t_s).cos();
            let found_hz = loaded(timing, note).pitches_hz().next().unwrap();
            assert!(
                (found_hz / f0_hz).log2().abs() < 2.0 / 1200.0,
                "{found_hz} Hz"
            );
        }
    }

    #[test]
    fn a_note_is_found_13_ms_after_its_start() {
        let note = |t_s: f32| f32::from(t_s > -0.013) * (TAU * 220.0 * t_s).sin();
        let found_hz = loaded(Timing::LIVE, note).pitches_hz().last().unwrap();
        assert!((found_hz - 220.0).abs() < 1.0, "{found_hz} Hz");
    }
}
