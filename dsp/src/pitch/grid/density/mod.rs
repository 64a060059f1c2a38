//! Candidate rates spaced by how often real pitch moves at each rate (Apolinário and Biscainho, III).

mod fitted;

/// Points at which the distribution is stored: about one between any two candidates.
const KNOTS: usize = 33;
/// The rate at the last knot, which is the largest `rate_max`.
const REACH_PER_S: f32 = 16.0;

/// The rate at a knot. The knots crowd toward zero, as the rates do.
fn knot_rate_per_s(knot: f32) -> f32 {
    REACH_PER_S * (knot / (KNOTS - 1) as f32).powi(2)
}

/// The distribution of the pitch rate's size. Rises and falls count alike, so that the candidates
/// are symmetric and an odd number of them includes zero.
#[derive(Clone, Debug, PartialEq)]
pub struct RateDensity {
    cumulative: [f32; KNOTS],
}

impl RateDensity {
    /// The distribution that `rate_grid=density` uses.
    pub const FITTED: Self = Self {
        cumulative: fitted::CUMULATIVE,
    };

    /// Fills `rates_per_s` in rising order from `-max_per_s` to `max_per_s`, at equal steps of the
    /// distribution. It does not allocate.
    pub fn place(&self, max_per_s: f32, rates_per_s: &mut [f32]) {
        let steps = rates_per_s.len().saturating_sub(1) as f32;
        let covered = self.probability_below(max_per_s);
        for (index, rate) in rates_per_s.iter_mut().enumerate() {
            let position = (2.0 * index as f32 - steps) / steps.max(1.0);
            let size = if position.abs() == 1.0 {
                max_per_s
            } else {
                self.quantile(position.abs() * covered)
            };
            *rate = size.copysign(position);
        }
    }

    /// The probability that a rate is smaller in size than `rate_per_s`.
    fn probability_below(&self, rate_per_s: f32) -> f32 {
        let knot = (1..KNOTS - 1)
            .take_while(|&knot| knot_rate_per_s(knot as f32) < rate_per_s)
            .count();
        let [low, high] = [knot, knot + 1].map(|knot| knot_rate_per_s(knot as f32));
        let fraction = ((rate_per_s - low) / (high - low)).clamp(0.0, 1.0);
        self.cumulative[knot] + fraction * (self.cumulative[knot + 1] - self.cumulative[knot])
    }

    fn quantile(&self, probability: f32) -> f32 {
        let knot = self.cumulative[1..KNOTS - 1].partition_point(|&below| below < probability);
        let [low, high] = [knot, knot + 1].map(|knot| knot_rate_per_s(knot as f32));
        let rise = (self.cumulative[knot + 1] - self.cumulative[knot]).max(f32::MIN_POSITIVE);
        low + (high - low) * ((probability - self.cumulative[knot]) / rise).min(1.0)
    }
}

#[cfg(feature = "papers")]
impl RateDensity {
    /// The paper takes faster rates for mistakes in the labels.
    const OUTLIER_PER_S: f64 = 20.0;
    /// Midpoint steps between two knots: a few to a kernel's width where the knots are farthest apart.
    const STEPS: usize = 16;

    /// The mean of each group's own estimate, so that a kind of sound counts the same however much
    /// of it was labelled. Groups whose rates have no spread are left out; `None` if all are.
    pub fn fit(groups_per_s: &[Vec<f64>]) -> Option<Self> {
        let fits: Vec<_> = groups_per_s
            .iter()
            .filter_map(|rates| Self::kernel_estimate(rates))
            .collect();
        let mean = |knot: usize| {
            fits.iter().map(|fit| fit.cumulative[knot]).sum::<f32>() / fits.len() as f32
        };
        (!fits.is_empty()).then(|| Self {
            cumulative: std::array::from_fn(mean),
        })
    }

    /// With Gaussian kernels of Silverman's bandwidth, Apolinário and Biscainho (5).
    fn kernel_estimate(rates_per_s: &[f64]) -> Option<Self> {
        let kept = || {
            rates_per_s
                .iter()
                .filter(|rate| rate.abs() <= Self::OUTLIER_PER_S)
        };
        let count = kept().count() as f64;
        let deviation = (kept().map(|rate| rate * rate).sum::<f64>() / count).sqrt();
        let bandwidth = 1.06 * deviation * count.powf(-0.2);
        let kernel = |distance: f64| (-0.5 * (distance / bandwidth).powi(2)).exp();
        let density = |at: f64| {
            let sum: f64 = kept()
                .map(|rate| kernel(at - rate) + kernel(at + rate))
                .sum();
            sum / (count * bandwidth * std::f64::consts::TAU.sqrt())
        };

        let mut cumulative = [0.0; KNOTS];
        for knot in 1..KNOTS {
            let [low, high] = [knot - 1, knot].map(|knot| f64::from(knot_rate_per_s(knot as f32)));
            let step = (high - low) / Self::STEPS as f64;
            let area: f64 = (0..Self::STEPS)
                .map(|index| step * density(low + (index as f64 + 0.5) * step))
                .sum();
            cumulative[knot] = cumulative[knot - 1] + area as f32;
        }
        (cumulative[KNOTS - 1] > 0.0).then_some(Self { cumulative })
    }

    /// The table to store.
    pub fn cumulative(&self) -> &[f32] {
        &self.cumulative
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_even_distribution_gives_the_uniform_grid() {
        let even = RateDensity {
            cumulative: std::array::from_fn(|knot| knot_rate_per_s(knot as f32) / REACH_PER_S),
        };
        let mut rates = [0.0; 5];
        even.place(10.0, &mut rates);
        for (rate, expected) in rates.iter().zip([-10.0, -5.0, 0.0, 5.0, 10.0]) {
            assert!((rate - expected).abs() < 1e-4, "{rates:?}");
        }
    }

    #[test]
    fn candidates_rise_symmetrically_to_the_reach_for_every_setting() {
        for count in 5..=51 {
            for max_per_s in [1.0, 2.5, 10.0, 16.0] {
                let mut rates = vec![0.0; count];
                RateDensity::FITTED.place(max_per_s, &mut rates);
                assert_eq!(rates[count - 1], max_per_s);
                assert!(rates.is_sorted_by(|a, b| a < b), "{rates:?}");
                assert!(rates.iter().zip(rates.iter().rev()).all(|(a, b)| *a == -b));
            }
        }
    }

    #[cfg(feature = "papers")]
    #[test]
    fn the_fit_finds_the_median_of_a_laplace_distribution_despite_outliers() {
        let mut rates: Vec<f64> = (0..2000)
            .map(|index| -((f64::from(index) + 0.5) / 2000.0).ln())
            .collect();
        rates.extend([500.0, f64::NAN]);
        let median = RateDensity::fit(&[rates]).unwrap().quantile(0.5);
        // Smoothing moves it up a little.
        assert!((median - 2f32.ln()).abs() < 0.07, "{median}");
    }

    #[cfg(feature = "papers")]
    #[test]
    fn rates_without_spread_cannot_be_fitted() {
        assert_eq!(RateDensity::fit(&[]), None);
        assert_eq!(RateDensity::fit(&[vec![], vec![0.0; 9]]), None);
    }
}
