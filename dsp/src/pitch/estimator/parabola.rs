//! Parabolic interpolation of a peak between unevenly spaced rates.

/// The largest ratio of the two gaps for which the parabola is used. A lower limit is more
/// accurate, but needs more probes.
const MAX_UNEVEN: f32 = 3.0;
/// Each probe reaches twice as far as the last, so these few cross the density grid's widest gap.
const MAX_PROBES: usize = 4;

/// The peak of the parabola through three scored rates, of which the middle one scores best.
///
/// A score flattens far from its peak, so a distant neighbour would bias the parabola. `score_at`
/// then probes a nearer rate. It is never called for evenly spaced rates.
pub(super) fn peak_between(
    mut rates: [f32; 3],
    mut scores: [f32; 3],
    mut score_at: impl FnMut(f32) -> f32,
) -> f32 {
    for _ in 0..MAX_PROBES {
        let (below, above) = (rates[1] - rates[0], rates[2] - rates[1]);
        if below.max(above) <= MAX_UNEVEN * below.min(above) {
            break;
        }
        let (near, far) = if below < above { (0, 2) } else { (2, 0) };
        let probe = if rates[near] == rates[1] {
            // The end of the grid, where the peak can only lie inward.
            rates[1].midpoint(rates[far])
        } else {
            rates[1] + 2.0 * (rates[1] - rates[near])
        };
        let score = score_at(probe);
        if score > scores[1] {
            (rates[near], scores[near]) = (rates[1], scores[1]);
            (rates[1], scores[1]) = (probe, score);
        } else {
            (rates[far], scores[far]) = (probe, score);
        }
    }
    vertex(rates, scores).min(rates[2]).max(rates[0])
}

fn vertex(rates: [f32; 3], scores: [f32; 3]) -> f32 {
    let (below, above) = (rates[1] - rates[0], rates[2] - rates[1]);
    let (rise, fall) = (
        (scores[1] - scores[0]) * above,
        (scores[1] - scores[2]) * below,
    );
    if rise + fall > 0.0 {
        rates[1] + 0.5 * (rise * above - fall * below) / (rise + fall)
    } else {
        rates[1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn even_rates_give_a_parabolas_peak_with_no_more_scores() {
        let rates = [1.0, 2.0, 3.0];
        let scores = rates.map(|rate: f32| -(rate - 2.3).powi(2));
        assert!((peak_between(rates, scores, |_| unreachable!()) - 2.3).abs() < 1e-5);
    }

    #[test]
    fn a_distant_neighbour_does_not_draw_the_peak_away() {
        for (rates, truth) in [([0.2, 0.6, 10.0], 0.9), ([-10.0, -0.6, -0.2], -1.6)] {
            let bell = |rate: f32| (1.0 + (rate - truth).powi(2)).recip();
            let found = peak_between(rates, rates.map(bell), bell);
            assert!((found - truth).abs() < 0.3, "{found} for {truth}");
        }
    }
}
