//! The peak of the gathered log-spectrum over the plane of rate and pitch (Trzos 3.3).

use super::{RateEstimator, Search, peak_between};
use crate::pitch::grid::MAX_RATES;

/// Noise seldom gathers this much, so above it the next frame's rate is near this one's.
const CONFIDENT_SALIENCE: f32 = 4.5;
/// Salience given up under that for each unit of rate. In noise some fast rate always fits by chance.
const COST_PER_RATE: f32 = 0.3;

/// Climbs to the plane's peak: along the pitch at one rate, then along the rate at that pitch. It
/// starts from the last frame's rate while a voice goes on, and otherwise from rest: the low
/// harmonics stay sharp enough there to show the way.
#[derive(Default)]
pub(super) struct Gathered {
    start_per_s: f32,
}

impl RateEstimator for Gathered {
    fn estimate(&mut self, mut search: Search<'_>) -> f32 {
        let (rates, bin_hz) = (search.rates_per_s, search.fan.bin_hz());
        let distance = |index: &usize| (rates[*index] - self.start_per_s).abs();
        let mut best = (0..rates.len())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .unwrap_or(0);
        let Some(f0_hz) = search.strongest_pitch_hz(rates[best]) else {
            self.reset();
            return 0.0;
        };

        let mut known = [None; MAX_RATES];
        known[best] = Some(
            search
                .salience
                .of_pitch(f0_hz, search.fan.prominence(), bin_hz),
        );
        let mut probe = |rate| {
            search
                .salience
                .of_pitch(f0_hz, search.fan.probe(rate), bin_hz)
        };
        let mut salience = |index: usize| *known[index].get_or_insert_with(|| probe(rates[index]));
        let cost = if salience(best) < CONFIDENT_SALIENCE {
            COST_PER_RATE
        } else {
            0.0
        };
        let mut score = |index: usize| salience(index) - cost * rates[index].abs();
        let around = |index: usize| {
            [
                index.saturating_sub(1),
                index,
                (index + 1).min(rates.len() - 1),
            ]
        };
        while let Some(better) = around(best)
            .into_iter()
            .find(|&index| score(index) > score(best))
        {
            best = better;
        }

        // The cost picks the peak, but must not pull the rate off it.
        let saliences = around(best).map(salience);
        let rate = peak_between(around(best).map(|index| rates[index]), saliences, probe);
        self.start_per_s = if saliences[1] >= CONFIDENT_SALIENCE {
            rate
        } else {
            0.0
        };
        rate
    }

    fn reset(&mut self) {
        self.start_per_s = 0.0;
    }
}
