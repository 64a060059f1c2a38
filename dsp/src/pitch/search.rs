//! From a frame of sound to its evidence.

use super::correlation::Correlator;
use super::estimator::{self, RateEstimator, Search};
use super::evidence::Evidence;
use super::fan::Fan;
use super::grid::Rates;
use super::salience::Salience;
use crate::history::History;
use crate::settings::{Estimator, Settings};
use crate::timing::Timing;

/// The top of `f0_max`.
const HIGHEST_HZ: f32 = 4200.0;

/// The search of the plane of rate and pitch, for one window length.
pub(crate) struct Searcher {
    timing: Timing,
    fan: Fan,
    correlator: Correlator,
    salience: Salience,
    rates: Rates,
    estimators: Vec<Box<dyn RateEstimator>>,
    chosen: Estimator,
    /// That of the frame in the fan, or `None` in silence.
    rate_per_s: Option<f32>,
}

impl Searcher {
    pub(crate) fn new(timing: Timing) -> Self {
        let settings = Settings::default();
        let mut searcher = Self {
            timing,
            correlator: Correlator::new(timing),
            fan: Fan::new(timing.window),
            salience: Salience::new(),
            rates: Rates::new(&settings),
            estimators: Estimator::ALL
                .iter()
                .map(|&kind| estimator::make(kind, timing))
                .collect(),
            chosen: settings.estimator(),
            rate_per_s: None,
        };
        searcher.configure(&settings);
        searcher
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        self.salience
            .set_range(settings.mode().lowest_pitch_hz()..=HIGHEST_HZ);
        self.rates = Rates::new(settings);
        if self.chosen != settings.estimator() {
            self.chosen = settings.estimator();
            self.reset();
        }
    }

    pub(crate) fn reset(&mut self) {
        self.estimators[self.chosen as usize].reset();
    }

    /// How many of the newest ticks it reads.
    pub(crate) fn reach_ticks(&self) -> usize {
        self.timing.window.max(self.correlator.reach_ticks())
    }

    /// Takes the newest window of `signal`, where `None` is silence, and estimates its rate.
    pub(crate) fn find_rate(&mut self, signal: Option<&History>) {
        self.rate_per_s = None;
        let window = self.timing.window as i64;
        let Some(signal) =
            signal.filter(|signal| self.fan.load(signal.since(signal.end() - window)))
        else {
            self.reset();
            return;
        };
        self.correlator.load(signal, self.fan.rms());
        let search = Search {
            fan: &mut self.fan,
            salience: &mut self.salience,
            rates_per_s: self.rates.per_s(),
        };
        self.rate_per_s = Some(self.estimators[self.chosen as usize].estimate(search));
    }

    /// Examines that window at that rate.
    pub(crate) fn evidence(&mut self) -> Evidence {
        self.rate_per_s.map_or(Evidence::SILENCE, |rate_per_s| {
            Evidence::new(
                &mut self.fan,
                &mut self.salience,
                &self.correlator,
                self.timing,
                rate_per_s,
            )
        })
    }
}
