//! Taming: a compressor on each harmonic, with its threshold set by the harmonic's neighbours.

use std::ops::Range;

use crate::curves::{from_db, one_pole, power_db, ramp, smooth_rise};
use crate::harmonics::{Spectrum, harmonic_capacity};
use crate::settings::{Setting, Settings};

/// Harmonics within this share of one's frequency are its neighbours, and always the next two.
/// Wider would take a formant's peak for a resonance.
const NEIGHBOURHOOD: f32 = 0.12;
/// The soft knee: a harmonic is left alone up to the first excess, which any vowel has, and is fully
/// tamed from the second.
const KNEE_DB: (f32, f32) = (3.0, 9.0);
/// Among the first harmonics a vowel's formant often holds just one, so the knee lies this much
/// higher there. It comes down between these harmonics.
const LOW_KNEE_DB: f32 = 3.0;
const LOW_HARMONICS: (f32, f32) = (7.0, 4.0);
/// A fully tamed harmonic is left this far over its neighbours.
const MARGIN_DB: f32 = 1.0;
/// The reference lies at most this far under the higher side, or a harmonic beside a notch or at the
/// end of the band would seem to stand out.
const SIDE_DB: f32 = 3.0;
/// Deeper cuts would uncover the fit's own error.
const MAX_CUT_DB: f32 = 24.0;
/// A harmonic this far under the strongest is not heard to stick out.
const AUDIBLE_DB: (f32, f32) = (-50.0, -40.0);
/// The attack follows a vibrato into a resonance. The release keeps the gain from fluttering with it.
const ATTACK_S: f32 = 0.003;
const RELEASE_S: f32 = 0.05;
/// A smaller cut is none, so that a frame with nothing to tame needs no synthesis.
const MIN_CUT_DB: f32 = 0.01;
/// Outside its range, taming fades out over this ratio of frequencies.
const EDGE_RATIO: f32 = 1.1;
/// A pitch that leaps by more than this ratio from one frame to the next renumbers the harmonics.
const LEAP_RATIO: f32 = 1.12;

pub(super) struct Tamer {
    amount: f32,
    range_hz: (f32, f32),
    /// In all tables, index `k` is harmonic `k`.
    levels_db: Vec<f32>,
    /// The sum of the levels up to each harmonic.
    sums_db: Vec<f32>,
    /// The smoothed cuts at an amount of 100 %.
    cuts_db: Vec<f32>,
    /// The last frame's pitch, and the end of its harmonics.
    last: Option<(f32, usize)>,
}

impl Tamer {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let table = || vec![0.0; harmonic_capacity(sample_rate_hz)];
        Self {
            amount: 0.0,
            range_hz: (0.0, 0.0),
            levels_db: table(),
            sums_db: table(),
            cuts_db: table(),
            last: None,
        }
    }

    pub(super) fn configure(&mut self, settings: &Settings) {
        let [from_hz, to_hz] = [Setting::TameFrom, Setting::TameTo].map(|edge| settings.get(edge));
        self.amount = settings.get(Setting::Tame) / 100.0;
        self.range_hz = (from_hz.min(to_hz), from_hz.max(to_hz));
    }

    pub(super) fn reset(&mut self) {
        self.last = None;
    }

    /// Takes in a frame, whose harmonics have these static `gains`.
    pub(super) fn follow(&mut self, spectrum: Spectrum<'_>, gains: &[f32], f0_hz: f32, hop_s: f32) {
        let end = spectrum.end();
        if self.amount == 0.0 || end < 4 {
            return self.reset();
        }
        let goes_on =
            |&(last_hz, _): &(f32, usize)| (f0_hz / last_hz).max(last_hz / f0_hz) < LEAP_RATIO;
        let kept = self
            .last
            .replace((f0_hz, end))
            .filter(goes_on)
            .map_or(0, |last| last.1);
        self.cuts_db[kept.min(end)..end].fill(0.0);
        let strongest_db = self.measure(spectrum, gains);
        let [attack, release] = [ATTACK_S, RELEASE_S].map(|time_s| one_pole(hop_s, time_s));
        let ((from_hz, to_hz), wiener_gains) = (self.range_hz, spectrum.wiener_gains()[0]);
        for (k, wiener_gain) in wiener_gains.iter().enumerate().skip(1) {
            let (hz, excess_db) = (k as f32 * f0_hz, self.excess_db(k, end));
            let raised_db = LOW_KNEE_DB * ramp(k as f32, LOW_HARMONICS);
            let weight = smooth_rise(ramp(excess_db - raised_db, KNEE_DB))
                * ramp(hz, (from_hz / EDGE_RATIO, from_hz))
                * ramp(hz, (to_hz * EDGE_RATIO, to_hz))
                * ramp(self.levels_db[k] - strongest_db, AUDIBLE_DB)
                * wiener_gain;
            let (wanted_db, cut_db) = (
                weight * (excess_db - MARGIN_DB).min(MAX_CUT_DB),
                &mut self.cuts_db[k],
            );
            *cut_db += (wanted_db - *cut_db) * if wanted_db > *cut_db { attack } else { release };
            if *cut_db < MIN_CUT_DB {
                *cut_db = 0.0;
            }
        }
    }

    /// How far harmonic `k` of the last frame is lowered.
    pub(super) fn cut_db(&self, k: usize) -> f32 {
        self.last.map_or(0.0, |_| self.amount * self.cuts_db[k])
    }

    pub(super) fn gain(&self, k: usize) -> f32 {
        match self.cut_db(k) {
            0.0 => 1.0,
            cut_db => from_db(-cut_db),
        }
    }

    /// Fills the tables of levels, and returns the highest.
    fn measure(&mut self, spectrum: Spectrum<'_>, gains: &[f32]) -> f32 {
        let levels_db = &mut self.levels_db[..spectrum.end()];
        for (k, level_db) in levels_db.iter_mut().enumerate().skip(1) {
            *level_db = power_db(spectrum.power_near(k) * gains[k] * gains[k]);
            self.sums_db[k] = self.sums_db[k - 1] + *level_db;
        }
        levels_db[1..].iter().copied().fold(f32::MIN, f32::max)
    }

    /// How far harmonic `k` lies over the greater of two references: its neighbours, and the
    /// harmonics two away. The second spares a clarinet, whose even harmonics are all weak.
    fn excess_db(&self, k: usize, end: usize) -> f32 {
        let mean_db = |side: Range<usize>| {
            let (first, end) = (side.start.max(1), side.end.min(end));
            (first < end)
                .then(|| (self.sums_db[end - 1] - self.sums_db[first - 1]) / (end - first) as f32)
        };
        let reference_db = |nearest: usize, furthest: usize| {
            let below = mean_db(k.saturating_sub(furthest)..(k + 1).saturating_sub(nearest));
            match (below, mean_db(k + nearest..k + furthest + 1)) {
                (Some(below), Some(above)) => {
                    ((below + above) / 2.0).max(below.max(above) - SIDE_DB)
                }
                // Under the lowest harmonics, the spectrum is taken to rise by 6 dB an octave.
                (None, Some(above)) => above + 2.0 * power_db((k + nearest) as f32 / k as f32),
                (below, None) => below.unwrap_or(f32::MIN),
            }
        };
        let reach = ((NEIGHBOURHOOD * k as f32) as usize).max(1);
        self.levels_db[k] - reference_db(1, reach).max(reference_db(2, 2))
    }
}
