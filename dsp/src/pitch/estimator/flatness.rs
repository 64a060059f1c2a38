//! The rate at which the spectrum is least flat: Trzos's modified measure (3.2), over the band
//! that is searched.

use super::{RateEstimator, Search, around, peak_between};
use crate::papers::flatness;
use crate::pitch::grid::MAX_RATES;

/// At most this many candidates are tried before the search narrows, which bounds its cost.
const FIRST_TRIES: usize = 9;

/// The floor under the spectrum, against its mean power. Without one a rate of zero, which needs no
/// interpolation, would win wherever part of the band is empty.
const FLOOR: f32 = 1e-3;

/// Tries candidates across the whole grid, then halves the step around the best.
pub(super) struct Flatness;

impl RateEstimator for Flatness {
    fn estimate(&mut self, search: Search<'_>) -> f32 {
        let (rates, last) = (search.rates_per_s, search.rates_per_s.len() - 1);
        let floor_power = FLOOR * search.fan.frame().len() as f32;
        let mut score_at = |rate_per_s: f32| {
            // Of power, which no warp adds to. Smearing a few strong lines raises the mean of the
            // thesis's magnitudes, so in noise the worst warp would look least flat.
            -flatness(
                search
                    .fan
                    .probe_power(rate_per_s)
                    .iter()
                    .map(|power| power + floor_power),
            )
        };
        let mut known = [None; MAX_RATES];
        let mut score = |index: usize| *known[index].get_or_insert_with(|| score_at(rates[index]));

        let mut step = rates.len().div_ceil(FIRST_TRIES);
        let mut best = best_of((last / 2 % step..=last).step_by(step), &mut score);
        while step > 1 {
            step = step.div_ceil(2);
            best = best_of(around(best, step, rates.len()), &mut score);
        }
        let near = around(best, 1, rates.len());
        peak_between(near.map(|index| rates[index]), near.map(score), score_at)
    }
}

fn best_of(indices: impl IntoIterator<Item = usize>, mut score: impl FnMut(usize) -> f32) -> usize {
    let best = indices
        .into_iter()
        .max_by(|&a, &b| score(a).total_cmp(&score(b)));
    best.unwrap_or(0)
}
