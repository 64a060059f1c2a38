//! From a frame of sound to its evidence.

use super::correlation::Correlator;
use super::estimator::{self, RateEstimator, Search};
use super::evidence::{Evidence, Views};
use super::fan::Fan;
use super::grid::Rates;
use super::salience::Salience;
use super::trail::Trail;
use crate::history::History;
use crate::settings::{Estimator, Settings};
use crate::timing::{Timing, seconds};

/// The top of `f0_max`.
const HIGHEST_HZ: f32 = 4200.0;
/// One warp cannot follow a high note's vibrato through fine mode's window, so above this pitch it
/// takes balanced mode's. Lower would give up more of its lead in noise.
const SHORT_WINDOW_FROM_HZ: f32 = 600.0;
/// It goes back after so many frames without a clear pitch.
const SHORT_WINDOW_FRAMES: u8 = 3;

/// The search of the plane of rate and pitch, for one window length.
struct Plane {
    fan: Fan,
    salience: Salience,
    estimators: Vec<Box<dyn RateEstimator>>,
}

impl Plane {
    fn new(timing: Timing) -> Self {
        let estimators = Estimator::ALL.iter();
        Self {
            fan: Fan::new(timing.window),
            salience: Salience::new(),
            estimators: estimators
                .map(|&kind| estimator::make(kind, timing))
                .collect(),
        }
    }
}

/// The search of one mode.
pub(crate) struct Searcher {
    timing: Timing,
    /// That of the mode's own window, then any that is shorter.
    planes: Vec<Plane>,
    current: usize,
    short_frames_left: u8,
    correlator: Correlator,
    trail: Trail,
    rates: Rates,
    chosen: Estimator,
    /// That of the current frame, or `None` in silence.
    rate_per_s: Option<f32>,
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
            trail: Trail::new(seconds(timing.hop)),
            rates: Rates::new(&settings),
            chosen: settings.estimator(),
            rate_per_s: None,
        };
        searcher.configure(&settings);
        searcher
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        for plane in &mut self.planes {
            (plane.salience).set_range(settings.mode().lowest_pitch_hz()..=HIGHEST_HZ);
        }
        self.rates = Rates::new(settings);
        if self.chosen != settings.estimator() {
            self.chosen = settings.estimator();
            self.reset_estimator();
        }
    }

    pub(crate) fn reset(&mut self) {
        self.reset_estimator();
        self.trail.reset();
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
    pub(crate) fn find_rate(&mut self, signal: Option<&History>) {
        let wanted = usize::from(self.short_frames_left > 0).min(self.planes.len() - 1);
        if std::mem::replace(&mut self.current, wanted) != wanted {
            self.reset_estimator();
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
        self.correlator.load(signal, fan.rms());
        self.rate_per_s = Some(estimators[self.chosen as usize].estimate(Search {
            fan,
            salience,
            rates_per_s: self.rates.per_s(),
        }));
    }

    /// Examines that window at that rate.
    pub(crate) fn evidence(&mut self) -> Evidence {
        let Some(rate_per_s) = self.rate_per_s else {
            return Evidence::SILENCE;
        };
        let Plane { fan, salience, .. } = &mut self.planes[self.current];
        fan.transform_near(rate_per_s);
        let best_salience = salience.gather(fan);
        self.trail.follow(salience);
        let views = Views {
            fan,
            salience,
            best_salience,
            correlator: &self.correlator,
            trail: &self.trail,
        };
        let ahead_s = seconds(self.timing.search_lag() - self.timing.lookahead);
        let evidence = Evidence::new(&views, rate_per_s, ahead_s);
        self.short_frames_left = match evidence.clear_hz {
            Some(SHORT_WINDOW_FROM_HZ..) => SHORT_WINDOW_FRAMES,
            Some(_) => 0,
            None => self.short_frames_left.saturating_sub(1),
        };
        evidence
    }
}
