//! The peak of the gathered log-spectrum over the plane of rate and pitch (Trzos 3.3).

use super::{RateEstimator, Search, peak_between};

/// Noise seldom gathers this much, so above it the next frame's rate is near this one's.
const CONFIDENT_SALIENCE: f32 = 4.5;
/// Salience given up for each unit of rate. In noise some fast rate always fits by chance.
const COST_PER_RATE: f32 = 0.04;
/// A search from scratch tries about this many candidates before it climbs.
const FIRST_TRIES: usize = 7;

/// Climbs to the best rate: from the last one while a voice goes on, otherwise from the best of a
/// coarse search of the whole grid.
#[derive(Default)]
pub(super) struct Gathered {
    last_rate_per_s: Option<f32>,
}

impl RateEstimator for Gathered {
    fn estimate(&mut self, search: Search<'_>) -> f32 {
        let rates = search.rates_per_s;
        let mut known = [None; 64];
        let mut score = |index: usize| {
            *known[index].get_or_insert_with(|| {
                search.fan.transform(rates[index]);
                search.salience.gather(search.fan) - COST_PER_RATE * rates[index].abs()
            })
        };

        let expected = self.last_rate_per_s.unwrap_or(0.0);
        let distance = |index: &usize| (rates[*index] - expected).abs();
        let mut best = (0..rates.len())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .unwrap_or(0);
        if score(best) < CONFIDENT_SALIENCE || self.last_rate_per_s.is_none() {
            let stride = (rates.len() / FIRST_TRIES).max(1);
            for index in (rates.len() / 2 % stride..rates.len()).step_by(stride) {
                if score(index) > score(best) {
                    best = index;
                }
            }
        }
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
        let saliences = around(best).map(|index| score(index) + COST_PER_RATE * rates[index].abs());
        let near = around(best).map(|index| rates[index]);
        let rate = peak_between(near, saliences, |rate| {
            search.fan.transform(rate);
            search.salience.gather(search.fan)
        });
        self.last_rate_per_s = (saliences[1] >= CONFIDENT_SALIENCE).then_some(rate);
        rate
    }

    fn reset(&mut self) {
        self.last_rate_per_s = None;
    }
}
