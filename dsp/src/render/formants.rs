//! Keeping or moving the vowel.
//!
//! The splicer scales every frequency, formants included. So each harmonic is first given the level
//! that the envelope has where it will land.

use std::f32::consts::{LN_10, TAU};

use realfft::num_complex::Complex32;

use super::smoothing::{smooth, value_at};
use super::splicer::Shift;
use crate::harmonics::{Spectrum, most_harmonics};
use crate::settings::{Setting, Settings};
use crate::timing::Hop;
use crate::transform::fit::Pitch;

/// A decibel as a natural logarithm of amplitude, which is the unit of all levels here.
const DB: f32 = LN_10 / 20.0;
/// A vowel that moves by less is not heard to, and is left to save the work. It is fully kept from
/// twice this.
const UNHEARD_CENTS: f32 = 20.0;
/// The envelope lies no further under its peak.
const FLOOR_DB: f32 = -90.0;
/// A harmonic far under both neighbours is a trait of the source, or of a wrong octave, and no
/// valley of the vowel. The envelope dips no further under their mean.
const DEEPEST_NOTCH_DB: f32 = 3.0;
/// High harmonics are noisy and close, so from this one up each counts no more than its neighbours.
const CROWDED_HARMONIC: f32 = 16.0;
/// A boost in this range would raise mostly noise, and gives way to a copy of the harmonic that has
/// the wanted level. That also refills the top of the band, which a shift down leaves empty.
const BORROWING_DB: (f32, f32) = (18.0, 24.0);
const DEEPEST_CUT_DB: f32 = -40.0;
/// The most that keeping the loudness may add or take.
const MOST_MAKE_UP_DB: f32 = 18.0;
/// The residual's filter has little lookahead, so it shows no finer detail.
const RESIDUAL_DETAIL_HZ: f32 = 150.0;

/// A harmonic that is made from another.
#[derive(Clone, Copy, Default)]
pub(super) struct Loan {
    pub(super) source: usize,
    /// Its gain, and the phase that moves it from the source's frequency.
    pub(super) factor: Complex32,
}

pub(super) struct Formants {
    sample_rate_hz: f32,
    shift_cents: f32,
    /// The fundamental's phase in turns, and the pitch, at the last frame.
    phase: f32,
    last_pitch: Option<Pitch>,
    /// In all tables, index `k` is harmonic `k`.
    levels: Vec<f32>,
    envelope: Vec<f32>,
    pub(super) harmonic_gains: Vec<f32>,
    pub(super) residual_gains: Vec<f32>,
    pub(super) loans: Vec<Loan>,
}

impl Formants {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let table = || vec![0.0; most_harmonics(sample_rate_hz)];
        Self {
            sample_rate_hz: sample_rate_hz as f32,
            shift_cents: 0.0,
            phase: 0.0,
            last_pitch: None,
            levels: table(),
            envelope: table(),
            harmonic_gains: table(),
            residual_gains: table(),
            loans: vec![Loan::default(); most_harmonics(sample_rate_hz)],
        }
    }

    pub(super) fn configure(&mut self, settings: &Settings) {
        // Semitones times per cent are cents.
        self.shift_cents = settings.get(Setting::FormantShift) * settings.get(Setting::Mix);
    }

    pub(super) fn reset(&mut self) {
        (self.phase, self.last_pitch) = (0.0, None);
    }

    /// How far the envelope must be moved against the splicer, or `None` if it need not.
    pub(super) fn stretch(&self, shift: Shift) -> Option<f32> {
        let heard = (shift.cents.abs() / UNHEARD_CENTS - 1.0).clamp(0.0, 1.0);
        let cents = heard * shift.cents - self.shift_cents;
        (heard != 0.0 || cents != 0.0).then(|| (cents / 1200.0).exp2())
    }

    /// Decides the gains of a frame whose envelope is read `stretch` times higher.
    pub(super) fn decide(&mut self, spectrum: Spectrum<'_>, hop: Hop, shift: Shift, stretch: f32) {
        self.follow_phase(hop, shift.pitch);
        self.trace_envelope(spectrum);
        let end = spectrum.end();
        let envelope = &self.envelope[..end];
        // What would land above the Nyquist frequency would fold back.
        let speed = (shift.cents / 1200.0).exp2();
        let folding = 0.5 * self.sample_rate_hz / (speed * shift.pitch.f0_hz);
        for (k, level) in self.harmonic_gains[..end].iter_mut().enumerate() {
            let wanted = value_at(envelope, k as f32 * stretch) - envelope[k];
            let unfolded = (4.0 * (1.0 - k as f32 / folding)).min(0.0);
            *level = (wanted + 60.0 * DB * unfolded).max(DEEPEST_CUT_DB * DB);
        }
        self.harmonic_gains[0] = self.harmonic_gains[1];
        let make_up = self.make_up(spectrum);
        self.lend(end, stretch, make_up);

        let (harmonics, residual) = (
            &mut self.harmonic_gains[..end],
            &mut self.residual_gains[..end],
        );
        residual.copy_from_slice(harmonics);
        smooth(
            residual,
            1.0 / (1.0 + RESIDUAL_DETAIL_HZ / shift.pitch.f0_hz),
        );
        for level in harmonics.iter_mut().chain(residual) {
            *level = (*level + make_up).exp();
        }
    }

    /// Frames overlap midway, so that is where their phases must meet.
    fn follow_phase(&mut self, hop: Hop, pitch: Pitch) {
        let half_s = f64::from(hop.before as f32 / (2.0 * self.sample_rate_hz));
        let turns = |pitch: Pitch, t_s: f64| pitch.f0_hz * pitch.warp.phi(t_s) as f32;
        let last = self.last_pitch.replace(pitch).unwrap_or(pitch);
        self.phase = (self.phase + turns(last, half_s) - turns(pitch, -half_s)).fract();
    }

    fn trace_envelope(&mut self, spectrum: Spectrum<'_>) {
        let end = spectrum.end();
        let peak = (1..end).fold(0.0f32, |peak, k| peak.max(spectrum.power_near(k)));
        let floor = peak * (2.0 * FLOOR_DB * DB).exp() + f32::MIN_POSITIVE;
        let (levels, envelope) = (&mut self.levels[..end], &mut self.envelope[..end]);
        for (k, level) in envelope.iter_mut().enumerate() {
            *level = 0.5 * (spectrum.power_near(k.max(1)) + floor).ln();
        }
        let neighbours =
            |table: &[f32], k: usize| (table[(k - 1).max(1)] + table[(k + 1).min(end - 1)]) / 2.0;
        for k in 1..end {
            levels[k] = envelope[k].max(neighbours(envelope, k) - DEEPEST_NOTCH_DB * DB);
        }
        for k in 1..end {
            let crowding = (k as f32 / CROWDED_HARMONIC).min(1.0) * 2.0 / 3.0;
            envelope[k] = levels[k] + crowding * (neighbours(levels, k) - levels[k]);
        }
        envelope[0] = envelope[1];
    }

    /// The level that keeps the frame's power, while `harmonic_gains` holds levels.
    fn make_up(&self, spectrum: Spectrum<'_>) -> f32 {
        let (mut before, mut after) = (f32::MIN_POSITIVE, f32::MIN_POSITIVE);
        for k in 1..spectrum.end() {
            let power = spectrum.power_near(k);
            before += power;
            after += power * (2.0 * self.harmonic_gains[k]).exp();
        }
        (0.5 * (before / after).ln()).clamp(-MOST_MAKE_UP_DB * DB, MOST_MAKE_UP_DB * DB)
    }

    /// Trades boosts that are too large for loans, while `harmonic_gains` holds levels.
    fn lend(&mut self, end: usize, stretch: f32, make_up: f32) {
        let (from, to) = (BORROWING_DB.0 * DB, BORROWING_DB.1 * DB);
        for (k, (level, loan)) in self.harmonic_gains[..end]
            .iter_mut()
            .zip(&mut self.loans)
            .enumerate()
        {
            let borrowed = ((*level - from) / (to - from)).min(1.0);
            *loan = Loan::default();
            if borrowed > 0.0 {
                let source = ((k as f32 * stretch).round() as usize).min(end - 1).max(1);
                let missing = (*level + self.envelope[k] - self.envelope[source]).min(6.0 * DB);
                let turns = ((k as f32 - source as f32) * self.phase).fract();
                let gain = borrowed.sqrt() * (missing + make_up).exp();
                *loan = Loan {
                    source,
                    factor: Complex32::from_polar(gain, TAU * turns),
                };
                *level = from * (1.0 - borrowed);
            }
        }
    }
}
