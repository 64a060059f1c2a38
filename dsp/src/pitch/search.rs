//! From a frame of sound to its evidence.

use super::estimator::{self, RateEstimator, Search};
use super::evidence::Evidence;
use super::fan::Fan;
use super::grid::Rates;
use super::salience::Salience;
use crate::history::History;
use crate::settings::{Estimator, Settings};
use crate::timing::Timing;

/// The search of the plane of rate and pitch, for one window length.
pub(crate) struct Searcher {
    window: usize,
    fan: Fan,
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
            window: timing.window,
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
            .set_range(settings.mode().lowest_pitch_hz()..=4200.0);
        self.rates = Rates::new(settings);
        if self.chosen != settings.estimator() {
            self.chosen = settings.estimator();
            self.reset();
        }
    }

    pub(crate) fn reset(&mut self) {
        self.estimators[self.chosen as usize].reset();
    }

    /// Takes the newest window of `signal`, where `None` is silence, and estimates its rate.
    pub(crate) fn find_rate(&mut self, signal: Option<&History>) {
        self.rate_per_s = None;
        if !signal.is_some_and(|signal| {
            self.fan
                .load(signal.since(signal.end() - self.window as i64))
        }) {
            self.reset();
            return;
        }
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
            Evidence::new(&mut self.fan, &mut self.salience, rate_per_s)
        })
    }
}
