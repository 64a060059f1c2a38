//! Searches a mix for the pitches that may be the singer's.
//!
//! The most salient pitch may be the band's, so no one rate serves the frame. It is transformed at
//! three, and each candidate takes its own.

use std::ops::RangeInclusive;

use super::background::Background;
use super::candidates::{CANDIDATES, Candidates, Pitches};
use super::features::{SUMMARY_FEATURES, magnified, of_harmonics};
use crate::history::History;
use crate::pitch::correlation::Correlator;
use crate::pitch::evidence::RESOLVED_PERIODS;
use crate::pitch::fan::Fan;
use crate::pitch::features::SpectralFeatures;
use crate::pitch::interval::SAME_NOTE;
use crate::pitch::salience::{Salience, vertex};
use crate::timing::{Timing, seconds};

/// From under a bass's lowest note to over a soprano's highest.
const SUNG_HZ: RangeInclusive<f32> = 60.0..=1420.0;
const RATES_PER_S: [f32; 3] = [-1.5, 0.0, 1.5];
const UNWARPED: usize = 1;
/// The searched window, in live mode and in the others. A longer one would smear a vibrato.
const WINDOWS: [usize; 2] = [Timing::LIVE.window, Timing::BALANCED.window];
/// A second window, which parts the band's partials from the voice's. It ends at the newest tick.
const LONG_WINDOW: usize = Timing::FINE.window;
/// The candidates from the whole spectrum. The correlator and the foreground give the rest.
const PLAIN_CANDIDATES: usize = 7;
/// A peak under this fraction of the best is hardly ever the pitch.
const MIN_RELATIVE_SALIENCE: f32 = 0.2;
/// Candidates lie at least this far apart.
const MIN_OCTAVES_APART: f32 = 0.045;

/// The highest `(hz, salience)` peaks of several curves, highest first. Unused slots are zero.
#[derive(Default)]
struct Peaks([(f32, f32); CANDIDATES]);

impl Peaks {
    fn add(&mut self, salience: &mut Salience, prominence: &[f32]) {
        let best = salience.gather_prominence(prominence);
        let threshold = (MIN_RELATIVE_SALIENCE * best).max(self.0[CANDIDATES - 1].1);
        for peak in salience.peaks(threshold) {
            let is_same = |other: &(f32, f32)| (other.0 - peak.0).abs() < SAME_NOTE * peak.0;
            let place = self.0.iter().position(is_same).unwrap_or(CANDIDATES - 1);
            if let Some(rank) = self.0[..=place].iter().position(|other| peak.1 > other.1) {
                self.0[rank..=place].rotate_right(1);
                self.0[rank] = peak;
            }
        }
    }

    fn pitches_hz(&self) -> impl Iterator<Item = f32> {
        self.0.iter().map(|peak| peak.0).filter(|&hz| hz > 0.0)
    }

    fn best(&self) -> f32 {
        self.0[0].1
    }
}

/// What the search found in one frame.
#[derive(Clone, Default)]
pub(crate) struct Found {
    pub(crate) candidates: Candidates,
    pub(super) rates_per_s: [f32; CANDIDATES],
    pub(super) level_db: f32,
}

pub(crate) struct Search {
    timing: Timing,
    fans: [[Fan; RATES_PER_S.len()]; WINDOWS.len()],
    long: Fan,
    correlators: [Correlator; Timing::ALL.len()],
    salience: Salience,
    background: Background,
    /// The prominence at each rate, less the background.
    foregrounds: [Vec<f32>; RATES_PER_S.len()],
    last: Pitches,
}

impl Search {
    pub(crate) fn new(timing: Timing) -> Self {
        let fans = WINDOWS.map(|window| RATES_PER_S.map(|_| Fan::new(window)));
        // Both windows are padded to the same length.
        let bins = fans[0][0].power().len();
        let mut salience = Salience::new(fans[0][0].bin_hz());
        salience.set_range(SUNG_HZ);
        Self {
            timing,
            fans,
            long: Fan::new(LONG_WINDOW),
            correlators: Timing::ALL.map(Correlator::new),
            salience,
            background: Background::new(bins),
            foregrounds: RATES_PER_S.map(|_| vec![0.0; bins]),
            last: Pitches::default(),
        }
    }

    pub(super) fn restart(&mut self, timing: Timing) {
        self.timing = timing;
        self.background.reset();
        self.last = Pitches::default();
    }

    /// How many of the newest ticks it reads.
    pub(crate) fn reach_ticks(&self) -> usize {
        LONG_WINDOW.max(self.correlators[self.timing.index].reach_ticks())
    }

    /// Searches the newest window of `signal`, where `None` is silence.
    pub(crate) fn run(&mut self, signal: Option<&History>, found: &mut Found) {
        found.candidates.pitches = Pitches::default();
        if signal.is_some_and(|signal| self.transform(signal)) {
            let peaks = self.peaks();
            self.describe(&peaks, found);
            self.last = found.candidates.pitches;
        } else {
            self.restart(self.timing);
        }
    }

    fn window_index(&self) -> usize {
        usize::from(self.timing.window > WINDOWS[0])
    }

    /// Returns whether the frame holds any sound.
    fn transform(&mut self, signal: &History) -> bool {
        let index = self.window_index();
        // The window has the same centre as the mode's own.
        let start = signal.end() - ((self.timing.window + WINDOWS[index]) / 2) as i64;
        let short = (self.fans[index].iter_mut().zip(RATES_PER_S)).map(|fan| (fan, start));
        let long = ((&mut self.long, 0.0), signal.end() - LONG_WINDOW as i64);
        for ((fan, rate_per_s), start) in short.chain([long]) {
            if !fan.load(signal.since(start)) {
                return false;
            }
            fan.transform(rate_per_s);
        }
        let unwarped = &self.fans[index][UNWARPED];
        self.correlators[self.timing.index].load(signal, unwarped.rms());
        self.background.follow(unwarped, seconds(self.timing.hop));
        true
    }

    /// The peaks of the whole spectrum's salience, and of the foreground's.
    fn peaks(&mut self) -> [Peaks; 2] {
        let (mut plain, mut novel) = (Peaks::default(), Peaks::default());
        let fans = &self.fans[self.window_index()];
        for (fan, foreground) in fans.iter().zip(&mut self.foregrounds) {
            self.background.subtract(fan, foreground);
            plain.add(&mut self.salience, fan.prominence());
            novel.add(&mut self.salience, foreground);
        }
        [plain, novel]
    }

    fn describe(&self, [plain, novel]: &[Peaks; 2], found: &mut Found) {
        let fans = &self.fans[self.window_index()];
        let correlator = &self.correlators[self.timing.index];
        let spectral = [0, 1, 2].map(|at| SpectralFeatures::new(&fans[at], 0.0, plain.best()));
        let ahead_s = seconds(self.timing.search_lag() - self.timing.lookahead);
        let window_s = seconds(fans[UNWARPED].frame().len());
        let is_resolved = |hz: &f32| hz * window_s > RESOLVED_PERIODS;
        let salience_in =
            |fan: &Fan, hz| self.salience.of_pitch(hz, fan.prominence(), fan.bin_hz());
        found.level_db = fans[UNWARPED].level_db();

        // The order sets the priority: of two candidates close together, the first is kept.
        let offers = (correlator.pitches_hz().filter(|hz| !is_resolved(hz)))
            .chain(plain.pitches_hz().take(PLAIN_CANDIDATES))
            .chain(correlator.pitches_hz().filter(is_resolved))
            .chain(novel.pitches_hz());
        let Candidates { pitches, features } = &mut found.candidates;
        for rough_hz in offers.filter(|hz| SUNG_HZ.contains(hz)) {
            let row = pitches.count();
            if row == CANDIDATES || pitches.offset(rough_hz.log2()).abs() < MIN_OCTAVES_APART {
                continue;
            }
            let saliences = fans.each_ref().map(|fan| salience_in(fan, rough_hz));
            let (own, rate_per_s) = best_rate(saliences);
            let (fan, (refined_hz, scatter)) = (&fans[own], spectral[own].refine(rough_hz));
            let centre_hz = if is_resolved(&rough_hz) {
                refined_hz
            } else {
                rough_hz
            };
            let f0_hz = centre_hz * (1.0 + rate_per_s * ahead_s);
            let novelty = (self.salience).of_pitch(centre_hz, &self.foregrounds[own], fan.bin_hz());
            let glide_per_s = self.last.offset(f0_hz.log2()) / seconds(self.timing.hop);
            let glide = magnified(glide_per_s.clamp(-9.0, 9.0));
            let [fast_rise, slow_rise] = self.background.level_rise();
            let summary: [f32; SUMMARY_FEATURES] = [
                1.0,
                f32::from(self.timing.index == Timing::LIVE.index),
                f32::from(self.timing.index == Timing::FINE.index),
                saliences[own] - saliences[UNWARPED],
                saliences[UNWARPED] - (saliences[0] + saliences[2]) / 2.0,
                magnified(rate_per_s),
                magnified(rate_per_s).abs(),
                salience_in(&self.long, centre_hz) / 4.0,
                novelty / 3.0,
                (novelty - novel.best()) / 3.0,
                plain.best() / 4.0 - 1.0,
                glide,
                glide.abs() - 1.0,
                glide * magnified(rate_per_s),
                2.0 * fast_rise,
                slow_rise,
            ];
            let parts: [&[f32]; 4] = [
                &summary,
                &spectral[own].features(centre_hz, saliences[own], scatter),
                &correlator.features(f0_hz),
                &of_harmonics(centre_hz, fan, &self.long, &self.background),
            ];
            let mut start = 0;
            for part in parts {
                features.0[row][start..start + part.len()].copy_from_slice(part);
                start += part.len();
            }
            found.rates_per_s[row] = rate_per_s;
            pitches.push(f0_hz.log2());
        }
    }
}

/// The index of the rate at which a pitch is most salient, and that rate interpolated.
fn best_rate([falling, still, rising]: [f32; 3]) -> (usize, f32) {
    let side = if rising > falling { 2 } else { 0 };
    let best = if rising.max(falling) > still {
        side
    } else {
        UNWARPED
    };
    let rate_per_s = if 2.0 * still > falling + rising {
        vertex(falling, still, rising) * RATES_PER_S[2]
    } else {
        RATES_PER_S[best]
    };
    (best, rate_per_s)
}
