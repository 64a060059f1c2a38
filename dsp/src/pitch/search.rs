//! Searches a frame for its pitch rate and its candidate pitches.

use super::correlation::Correlator;
use super::estimator::{self, RateEstimator, Search};
use super::evidence::{Analyses, Evidence};
use super::fan::Fan;
use super::grid::Rates;
use super::salience::Salience;
use super::salience_average::SalienceAverage;
use super::sustain::Sustain;
use crate::history::History;
use crate::settings::{Estimator, Settings, WarpKind};
use crate::timing::{Timing, seconds};

/// The top of `f0_max`.
const HIGHEST_HZ: f32 = 4200.0;
/// A linear warp cannot follow a high note's vibrato through fine mode's window, so above this
/// pitch the search uses balanced mode's. Lower would lose more of fine mode's advantage in noise.
const SHORT_WINDOW_FROM_HZ: f32 = 600.0;
/// The long window returns after this many frames without a clear pitch.
const SHORT_WINDOW_FRAMES: u8 = 3;

/// The state for searching the plane of rate and pitch, at one window length.
struct Plane {
    fan: Fan,
    salience: Salience,
    estimators: Vec<Box<dyn RateEstimator>>,
}

impl Plane {
    fn new(timing: Timing) -> Self {
        let estimators = Estimator::ALL.iter();
        let fan = Fan::new(timing.window);
        Self {
            salience: Salience::new(fan.bin_hz()),
            fan,
            estimators: estimators
                .map(|&kind| estimator::make(kind, timing))
                .collect(),
        }
    }
}

/// The search for one mode's timing.
pub(crate) struct Searcher {
    timing: Timing,
    /// The mode's own window, then the short one if it differs.
    planes: Vec<Plane>,
    current: usize,
    short_frames_left: u8,
    correlator: Correlator,
    average: SalienceAverage,
    rates: Rates,
    chosen: Estimator,
    sustain: Sustain,
    follows_sustain: bool,
    /// The current frame's rate, until its candidates have been gathered.
    rate_per_s: Option<f32>,
    evidence: Evidence,
}

impl Searcher {
    pub(crate) fn new(timing: Timing) -> Self {
        let settings = Settings::default();
        let shorter = Some(Timing::BALANCED.window).filter(|&window| window < timing.window);
        let windows = std::iter::once(timing.window).chain(shorter);
        let mut searcher = Self {
            timing,
            planes: windows
                .map(|window| Plane::new(Timing { window, ..timing }))
                .collect(),
            current: 0,
            short_frames_left: 0,
            correlator: Correlator::new(timing),
            average: SalienceAverage::new(seconds(timing.hop)),
            rates: Rates::new(&settings),
            chosen: settings.estimator(),
            sustain: Sustain::new(timing),
            follows_sustain: false,
            rate_per_s: None,
            evidence: Evidence::SILENCE,
        };
        searcher.configure(&settings);
        searcher
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        for plane in &mut self.planes {
            (plane.salience).set_range(settings.mode().lowest_pitch_hz()..=HIGHEST_HZ);
        }
        self.rates = Rates::new(settings);
        // Only a curved warp refines the rate, and other estimators may need every frame.
        self.follows_sustain =
            settings.warp() == WarpKind::Curved && settings.estimator() == Estimator::Gathered;
        if self.chosen != settings.estimator() {
            self.chosen = settings.estimator();
            self.reset_estimator();
        }
    }

    pub(crate) fn reset(&mut self) {
        self.current = 0;
        self.reset_estimator();
        self.average.reset();
        self.sustain.reset();
        self.evidence = Evidence::SILENCE;
        (self.short_frames_left, self.rate_per_s) = (0, None);
    }

    fn reset_estimator(&mut self) {
        self.planes[self.current].estimators[self.chosen as usize].reset();
    }

    /// How many of the newest ticks it reads.
    pub(crate) fn reach_ticks(&self) -> usize {
        self.timing.window.max(self.correlator.reach_ticks())
    }

    /// Takes the newest window of `signal`, where `None` is silence, and estimates its rate.
    /// With `may_carry`, a sustained note keeps the last frame's candidates instead.
    pub(crate) fn find_rate(&mut self, signal: Option<&History>, may_carry: bool) {
        let wanted = usize::from(self.short_frames_left > 0).min(self.planes.len() - 1);
        if std::mem::replace(&mut self.current, wanted) != wanted {
            self.reset_estimator();
            self.sustain.reset();
        }
        let Plane {
            fan,
            salience,
            estimators,
        } = &mut self.planes[self.current];
        // All windows have the same centre.
        let start = ((self.timing.window + fan.frame().len()) / 2) as i64;
        let Some(signal) = signal.filter(|signal| fan.load(signal.since(signal.end() - start)))
        else {
            self.reset();
            return;
        };
        let estimator = &mut estimators[self.chosen as usize];
        let clear_hz = self.evidence.clear_hz.filter(|_| self.follows_sustain);
        let glide = self.sustain.follow(signal, clear_hz);
        if let Some(glide) = glide.filter(|_| may_carry) {
            self.evidence.carry(glide, fan);
            self.average.follow(salience);
            estimator.skip();
            return;
        }
        self.correlator.load(signal, fan.rms());
        self.rate_per_s = Some(estimator.estimate(Search {
            fan,
            salience,
            rates_per_s: self.rates.per_s(),
        }));
    }

    /// The candidates of the window that `find_rate` loaded, at the rate that it found.
    pub(crate) fn evidence(&mut self) -> &Evidence {
        let Some(rate_per_s) = self.rate_per_s.take() else {
            return &self.evidence;
        };
        let Plane { fan, salience, .. } = &mut self.planes[self.current];
        fan.transform_near(rate_per_s);
        let best_salience = salience.gather(fan);
        self.average.follow(salience);
        let analyses = Analyses {
            fan,
            salience,
            best_salience,
            correlator: &self.correlator,
            average: &self.average,
        };
        let ahead_s = seconds(self.timing.search_lag() - self.timing.lookahead);
        self.evidence = Evidence::new(&analyses, rate_per_s, ahead_s);
        self.short_frames_left = match self.evidence.clear_hz {
            Some(SHORT_WINDOW_FROM_HZ..) => SHORT_WINDOW_FRAMES,
            Some(_) => 0,
            None => self.short_frames_left.saturating_sub(1),
        };
        &self.evidence
    }
}
