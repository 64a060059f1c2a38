//! The rate at which the spectrum is least flat: Trzos's modified measure (3.2), over the band
//! that is searched.

use super::{RateEstimator, Search, around, peak_between};
use crate::pitch::grid::MAX_RATES;

/// At most this many candidates are tried before the search narrows, which bounds its cost.
const FIRST_TRIES: usize = 9;

/// The spectrum's floor, relative to its mean power. Without it a rate of zero, which needs no
/// interpolation, would win wherever part of the band is empty.
const FLOOR: f32 = 1e-3;

/// Tries candidates across the whole grid, then halves the step around the best.
pub(super) struct Flatness;

impl RateEstimator for Flatness {
    fn estimate(&mut self, search: Search<'_>) -> f32 {
        let (rates, last) = (search.rates_per_s, search.rates_per_s.len() - 1);
        let floor_power = FLOOR * search.fan.frame().len() as f32;
        let mut score_at = |rate_per_s: f32| {
            // Flatness of power, whose mean no warp changes. The thesis uses magnitudes, but
            // smearing a few strong lines raises their mean, so in noise the worst warp would look
            // least flat.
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

/// The geometric mean of a spectrum's `heights` over their arithmetic mean: 1 for a flat or empty
/// spectrum, and near 0 for one of thin lines.
///
/// Of the magnitudes of all N bins of the direct transform this is Trzos (1.51), and of bins 0 to
/// N/2 his modified measure (3.2). Zeros are left out, as in his section 3.1, since one of them
/// would make every spectrum's flatness zero.
pub fn flatness(heights: impl IntoIterator<Item = f32>) -> f32 {
    let (mut count, mut sum, mut log_sum) = (0.0, 0.0, 0.0);
    for height in heights.into_iter().filter(|height| height.is_normal()) {
        count += 1.0;
        sum += height;
        log_sum += height.ln();
    }
    if count == 0.0 {
        return 1.0;
    }
    (log_sum / count).exp() * count / sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn is_the_ratio_of_the_two_means_and_skips_zeros() {
        assert!((flatness([1.0, 0.0, 9.0]) - 3.0 / 5.0).abs() < 1e-6);
    }

    #[test]
    fn silence_is_flat() {
        assert_eq!(flatness([0.0; 8]), 1.0);
    }
}
