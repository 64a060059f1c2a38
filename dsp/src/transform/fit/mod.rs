//! A least-squares fit of every harmonic's complex amplitude, as a polynomial in time.
//!
//! 1. The frame is resampled on the warped axis, to a whole number of points per pitch period.
//! 2. It is folded: the points at one phase of each period form a short series, which varies only
//!    as the voice does. A weighted polynomial is fitted to each such series.
//! 3. For each term of the polynomial, one FFT across the phases gives that term for every
//!    harmonic. The result equals the joint least-squares fit of all harmonics.
//!
//! The part of the residual that changes sign every period lies midway between the harmonics, and
//! serves as the noise estimate.

mod basis;
mod fold;
mod plans;
mod synthesis;

pub(crate) use basis::Basis;
use realfft::num_complex::Complex32;
pub(crate) use synthesis::HarmonicSynthesis;

use self::fold::{Grid, PhaseSolver};
use self::plans::Plans;
use super::warp::{SampleWarp, source_positions};
use super::{Interpolator, Oversampling, Resampler, Warp};
use crate::history::History;
use crate::simd::{LANES, padded, vectorized};

/// The pitch range of the fit: that of the settings, plus a margin for pitch refinement.
pub(crate) const LOWEST_PITCH_HZ: f32 = 28.0;
pub(crate) const HIGHEST_PITCH_HZ: f32 = 4500.0;
/// A glide undersamples its low end on the warped grid, so the grid is oversampled by up to this.
const MAX_OVERSAMPLING: f32 = 1.2;
/// Extra grid points beyond the window, for the interpolation filters of the synthesis.
const MARGIN_POINTS: usize = 48;
/// The share of a measured pitch rate that lasts for the next few milliseconds, in real singing.
const LASTING_RATE: f32 = 0.7;

/// A pitch curve around one instant.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pitch {
    pub(crate) f0_hz: f32,
    pub(crate) warp: Warp,
}

impl Pitch {
    /// The same curve, with its centre moved `t_s` later.
    pub(crate) fn advanced(self, t_s: f32) -> Self {
        Self {
            f0_hz: self.f0_hz * self.warp.slope(t_s.into()) as f32,
            warp: self.warp.advanced(t_s),
        }
    }

    /// The likeliest pitch `t_s` later, beyond the sound that was measured.
    pub(crate) fn extrapolated(self, t_s: f32) -> Self {
        let warp = Warp::new(LASTING_RATE * self.warp.rate_per_s, 0.0);
        Self { warp, ..self }.advanced(t_s)
    }

    /// The phase advance in cycles to `next`, which is `t_s` later. Each curve covers half the way.
    pub(crate) fn turns_to(self, next: Self, t_s: f32) -> f32 {
        let turns = |pitch: Self, t_s: f32| pitch.f0_hz * pitch.warp.phi(t_s.into()) as f32;
        turns(self, t_s / 2.0) - turns(next, -t_s / 2.0)
    }
}

/// One channel's fit. Index `k` is harmonic `k`.
pub(crate) struct Harmonics<const TERMS: usize> {
    /// Half the complex amplitude, as coefficients of the [`Basis`].
    pub(crate) terms: [Vec<Complex32>; TERMS],
    /// The noise power in each coefficient, measured midway between harmonics `k` and `k + 1`.
    pub(crate) noise: Vec<f32>,
}

impl<const TERMS: usize> Harmonics<TERMS> {
    /// Copies the harmonics below `end`.
    pub(crate) fn copy_from(&mut self, other: &Self, end: usize) {
        for (own, other) in self.terms.iter_mut().zip(&other.terms) {
            own[..end].copy_from_slice(&other[..end]);
        }
        self.noise[..end].copy_from_slice(&other.noise[..end]);
    }
}

/// The warped grid and basis of a fitted frame, which synthesis from its [`Harmonics`] needs.
pub(crate) struct Layout<const TERMS: usize> {
    warp: SampleWarp,
    /// Warped points per sample.
    density: f32,
    grid: Grid,
    basis: Basis<TERMS>,
    /// Each grid point's position in samples from the frame's centre.
    positions: Vec<f32>,
}

fn longest_period(sample_rate_hz: f32) -> usize {
    plans::period_len(MAX_OVERSAMPLING * sample_rate_hz / LOWEST_PITCH_HZ)
}

fn max_points(sample_rate_hz: f32, span_s: f32) -> usize {
    // Rounding to an FFT size lengthens a period by up to 25 % or one vector, and the warp
    // lengthens the span by up to 25 %.
    let points_per_s =
        1.25 * MAX_OVERSAMPLING * sample_rate_hz + (LANES + 1) as f32 * HIGHEST_PITCH_HZ;
    padded((1.25 * span_s * points_per_s) as usize + 4 * MARGIN_POINTS)
}

/// The length of every per-harmonic table.
pub(crate) fn max_harmonics(sample_rate_hz: f32) -> usize {
    longest_period(sample_rate_hz) / 2 + LANES
}

/// Fits a polynomial of `TERMS` terms to every harmonic of a frame.
pub(crate) struct HarmonicFit<const TERMS: usize> {
    sample_rate_hz: f32,
    plans: Plans,
    resampler: Resampler,
    layout: Layout<TERMS>,
    margin_points: usize,
    /// The analysis window. It starts `samples_before` samples before the centre.
    window: Vec<f32>,
    samples_before: usize,
    window_len: usize,
    points: Vec<f32>,
    solvers: Vec<PhaseSolver<TERMS>>,
    /// The fraction of inter-harmonic noise power that the fit does not absorb. Dividing by it
    /// removes the bias of the noise estimate.
    unfitted_noise: f32,
    periods: [Vec<f32>; TERMS],
    alternating: Vec<f32>,
    spectrum: Vec<Complex32>,
}

impl<const TERMS: usize> HarmonicFit<TERMS> {
    pub(crate) fn new(sample_rate_hz: f32, longest_span_s: f32) -> Self {
        let longest_period = longest_period(sample_rate_hz);
        let max_samples = padded((longest_span_s * sample_rate_hz) as usize + 4);
        let max_points = max_points(sample_rate_hz, longest_span_s);
        Self {
            sample_rate_hz,
            plans: Plans::new(2 * longest_period, 0),
            resampler: Resampler::new(max_samples),
            layout: Layout {
                warp: Warp::NONE.in_samples(sample_rate_hz),
                density: 1.0,
                grid: Grid::default(),
                basis: Basis::new(1.0, 1.0),
                positions: vec![0.0; max_points],
            },
            margin_points: MARGIN_POINTS,
            window: vec![0.0; max_samples],
            samples_before: 0,
            window_len: 0,
            points: vec![0.0; max_points],
            solvers: vec![PhaseSolver::ZERO; longest_period / LANES],
            unfitted_noise: 1.0,
            periods: std::array::from_fn(|_| vec![0.0; longest_period]),
            alternating: vec![0.0; 2 * longest_period],
            spectrum: vec![Complex32::ZERO; longest_period + 1],
        }
    }

    /// Drops the grid's margin, which only [`HarmonicSynthesis`] needs.
    pub(crate) fn for_analysis_only(self) -> Self {
        Self {
            margin_points: 1,
            ..self
        }
    }

    /// Storage for one channel's fit.
    pub(crate) fn make_harmonics(&self) -> Harmonics<TERMS> {
        let len = max_harmonics(self.sample_rate_hz);
        Harmonics {
            terms: std::array::from_fn(|_| vec![Complex32::ZERO; len]),
            noise: vec![0.0; len],
        }
    }

    pub(crate) fn layout(&self) -> &Layout<TERMS> {
        &self.layout
    }

    pub(crate) fn set_quality(&mut self, interpolator: Interpolator, oversampling: Oversampling) {
        self.resampler.set_quality(interpolator, oversampling);
    }

    /// The polynomials that the terms refer to, with time in samples.
    pub(crate) fn basis(&self) -> &Basis<TERMS> {
        &self.layout.basis
    }

    /// One past the highest harmonic that is fitted.
    pub(crate) fn harmonic_end(&self) -> usize {
        self.layout.grid.period / 2
    }

    /// The window's effective length in grid points: white noise of power `p` adds
    /// `p / noise_points` to a coefficient's power.
    pub(crate) fn noise_points(&self) -> f32 {
        // A Hann window's noise bandwidth is 1.5 bins.
        self.window_len as f32 * self.layout.density / 1.5
    }

    /// Computes the grid, window and solvers that all channels share. `span_s` is the window's
    /// length before and after the centre.
    pub(crate) fn prepare(&mut self, pitch: Pitch, span_s: (f32, f32)) {
        let reach_s = span_s.0.max(span_s.1);
        let warp = pitch.warp.clamped(reach_s);
        let (before, after) = (
            span_s.0 * self.sample_rate_hz,
            span_s.1 * self.sample_rate_hz,
        );
        let samples_per_period =
            self.sample_rate_hz / pitch.f0_hz.clamp(LOWEST_PITCH_HZ, HIGHEST_PITCH_HZ);
        let oversampling = (1.0 + 0.5 * warp.rate_per_s.abs() * reach_s).min(MAX_OVERSAMPLING);
        let period =
            plans::period_len(oversampling * samples_per_period).min(self.periods[0].len());

        self.layout.warp = warp.in_samples(self.sample_rate_hz);
        self.layout.density = period as f32 / samples_per_period;
        self.layout.basis = Basis::new(before, after);
        let [points_before, points_after] = [-before, after].map(|end| {
            padded(
                (self.layout.warp.phi(end).abs() * self.layout.density) as usize
                    + self.margin_points,
            )
        });
        self.layout.grid = Grid {
            period,
            before: points_before,
            len: points_before + points_after,
        };
        self.samples_before = before as usize;
        self.window_len = self.samples_before + after as usize + 1;

        let window = &mut self.window[..padded(self.window_len)];
        vectorized!(fold::fill_window(
            &self.layout.basis,
            -(self.samples_before as f32),
            window
        ));
        let positions = &mut self.layout.positions[..self.layout.grid.len];
        vectorized!(source_positions(
            self.layout.warp,
            -(points_before as isize),
            self.layout.density,
            (-before, after),
            positions
        ));
        self.unfitted_noise = vectorized!(fold::factor(
            self.layout.grid,
            &self.layout.basis,
            positions,
            &mut self.solvers
        ));
    }

    /// Fits the prepared frame of `input` around the sample `centre`.
    pub(crate) fn analyse(
        &mut self,
        input: &History,
        centre: i64,
        harmonics: &mut Harmonics<TERMS>,
    ) {
        let Grid { period, len, .. } = self.layout.grid;
        let frame = self.resampler.frame_mut(self.window_len);
        vectorized!(fold::apply_window(
            &self.window,
            input.since(centre - self.samples_before as i64),
            frame
        ));
        let (positions, points) = (&self.layout.positions[..len], &mut self.points[..len]);
        self.resampler.read(self.samples_before, positions, points);

        let alternating = &mut self.alternating[..2 * period];
        vectorized!(fold::solve(
            self.layout.grid,
            &self.layout.basis,
            positions,
            points,
            &self.solvers,
            &mut self.periods,
            alternating
        ));
        for (samples, term) in self.periods.iter().zip(&mut harmonics.terms) {
            self.plans.forward(&samples[..period], term);
        }
        self.plans.forward(alternating, &mut self.spectrum);
        let scale = self.unfitted_noise.recip();
        for (noise, bins) in harmonics
            .noise
            .iter_mut()
            .zip(self.spectrum[..period].as_chunks::<2>().0)
        {
            *noise = bins[1].norm_sqr() * scale;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn a_swelling_gliding_voice_is_fitted_and_rebuilt() {
        const RATE: f64 = 48e3;
        let pitch = Pitch {
            f0_hz: 131.0,
            warp: Warp::new(3.0, -80.0),
        };
        let harmonic = |k: f64, n: i64| {
            let t = n as f64 / RATE;
            ((1.0 + 10.0 * t) * (TAU * k * 131.0 * pitch.warp.phi(t) + k).cos() / k) as f32
        };
        let mut input = History::new(4000);
        for (n, sample) in (-2000..).zip(input.append(4000)) {
            *sample = (1..60).map(|k| harmonic(k.into(), n)).sum();
        }
        // The second span is asymmetric, as in live mode.
        for span_s in [(0.021, 0.021), (0.032, 0.007)] {
            let mut fit = HarmonicFit::<3>::new(RATE as f32, 0.05);
            let mut harmonics = fit.make_harmonics();
            fit.prepare(pitch, span_s);
            fit.analyse(&input, 2000, &mut harmonics);
            let mut out = [0.0; 384];
            let only_third = harmonics
                .terms
                .each_ref()
                .map(|term| [Complex32::ZERO, Complex32::ZERO, Complex32::ZERO, term[3]]);
            let mut synthesis = HarmonicSynthesis::new(RATE as f32, out.len());
            synthesis.load(fit.layout(), only_third.each_ref().map(|term| &term[..]));
            synthesis.render(fit.layout(), -192, &mut out);
            for (n, sample) in (-192..).zip(out) {
                assert!(
                    (sample - harmonic(3.0, n)).abs() < 3e-4,
                    "{span_s:?} at {n}"
                );
            }
            assert!(harmonics.noise[3] < 1e-8);
        }
    }
}
