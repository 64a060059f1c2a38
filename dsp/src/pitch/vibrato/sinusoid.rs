//! A least-squares fit of a line plus a sinusoid to the recent pitch, at sixteen speeds at once.

#![expect(
    clippy::needless_range_loop,
    reason = "small matrices read best with indices"
)]

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::simd::{LANES, Lanes, Vector, cos_turns, splat};

/// The fitted sinusoid and line, evaluated at the newest point.
#[derive(Clone, Copy, Default)]
pub(super) struct Sinusoid {
    pub(super) speed_hz: f32,
    /// The sinusoid's value now, and a quarter of a cycle ago.
    pub(super) now_cents: f32,
    pub(super) quarter_ago_cents: f32,
    /// The line's value relative to the newest pitch, and its slope.
    pub(super) centre_cents: f32,
    pub(super) drift_cents_s: f32,
    /// The fraction of the variance around the line that the sinusoid explains: R².
    pub(super) regularity: f32,
    /// The fraction of the window that has a pitch.
    pub(super) coverage: f32,
}

impl Sinusoid {
    pub(super) fn extent_cents(self) -> f32 {
        self.now_cents.hypot(self.quarter_ago_cents)
    }

    pub(super) fn advanced(self, t_s: f32) -> Self {
        let (sin, cos) = (std::f32::consts::TAU * self.speed_hz * t_s).sin_cos();
        Self {
            now_cents: self.now_cents * cos - self.quarter_ago_cents * sin,
            quarter_ago_cents: self.quarter_ago_cents * cos + self.now_cents * sin,
            ..self
        }
    }
}

/// The variables of the regression: time, cosine, sine, and last the pitch.
const VARIABLES: usize = 4;
/// The oldest sixth of a window is tapered, so that the fit does not jump as points leave it.
const EDGE_SLOPE: f32 = 6.0;

/// The most regular sinusoid among `speeds_hz`, each over its own window.
///
/// `cents` is newest first, and NaN at a rest or a change of note. Each run between those gets its
/// own centre, so a vibrato is followed through a slur.
#[simd]
pub(super) fn most_regular<S: Simd>(
    simd: S,
    cents: &[f32],
    step_s: f32,
    speeds_hz: &Lanes,
    windows_s: &Lanes,
) -> Sinusoid {
    let zero = splat(simd, 0.0);
    let (speeds, windows) = (
        Vector::load_array_ref(simd, speeds_hz),
        Vector::load_array_ref(simd, windows_s),
    );
    let per_window = windows.recip();
    let turn = [
        cos_turns(speeds * step_s),
        cos_turns(speeds * step_s - 0.25),
    ];
    let (mut cos, mut sin) = (splat(simd, 1.0), zero);
    let mut products = [[zero; VARIABLES]; VARIABLES];
    let (mut newest_means, mut covered, mut whole) = (None, zero, zero);

    let mut age = 0;
    let len = ((windows.reduce_max() / step_s) as usize + 1).min(cents.len());
    for run in cents[..len].chunk_by(|a, b| a.is_nan() == b.is_nan()) {
        let (mut sums, mut weights) = ([zero; VARIABLES], splat(simd, 1e-6));
        for &pitch in run {
            let age_s = age as f32 * step_s;
            let weight = ((per_window * -age_s + 1.0) * EDGE_SLOPE).max(0.0).min(1.0);
            whole += weight;
            if !pitch.is_nan() {
                let values = [splat(simd, age_s), cos, sin, splat(simd, pitch - run[0])];
                weights += weight;
                for i in 0..VARIABLES {
                    let weighted = values[i] * weight;
                    sums[i] += weighted;
                    for j in 0..=i {
                        products[i][j] = weighted.mul_add(values[j], products[i][j]);
                    }
                }
            }
            (cos, sin, age) = (
                cos * turn[0] - sin * turn[1],
                sin * turn[0] + cos * turn[1],
                age + 1,
            );
        }
        let mut means = sums;
        for i in 0..VARIABLES {
            means[i] = sums[i] / weights;
            for j in 0..=i {
                products[i][j] -= means[i] * sums[j];
            }
        }
        newest_means.get_or_insert(means);
        covered += weights;
    }

    // Gaussian elimination. After each step, the last diagonal element is the residual sum of
    // squares.
    let (mut ratios, mut unexplained) = ([[zero; VARIABLES]; VARIABLES], [zero; VARIABLES]);
    for i in 0..VARIABLES - 1 {
        for row in i + 1..VARIABLES {
            ratios[row][i] = products[row][i] / products[i][i].max(1e-6);
            for column in i + 1..=row {
                products[row][column] -= ratios[row][i] * products[column][i];
            }
        }
        unexplained[i] = products[3][3];
    }
    let regularities = (-unexplained[2].max(0.0) / unexplained[0].max(1e-3) + 1.0).to_array();
    let best = (0..LANES)
        .max_by(|&a, &b| regularities[a].total_cmp(&regularities[b]))
        .unwrap_or(0);
    let sine = ratios[3][2][best];
    let cosine = ratios[3][1][best] - ratios[2][1][best] * sine;
    let slope = ratios[3][0][best] - ratios[1][0][best] * cosine - ratios[2][0][best] * sine;
    let means = newest_means.unwrap_or([zero; VARIABLES]);
    Sinusoid {
        speed_hz: speeds_hz[best],
        now_cents: cosine,
        quarter_ago_cents: sine,
        centre_cents: means[3][best]
            - slope * means[0][best]
            - cosine * means[1][best]
            - sine * means[2][best],
        drift_cents_s: -slope,
        regularity: regularities[best],
        coverage: covered[best] / whole[best],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::vectorized;

    #[test]
    fn a_sinusoid_on_a_line_is_recovered_across_a_change_of_note() {
        let pitch = |age: u8| {
            let t_s = -0.01 * f32::from(age);
            let note = if age < 20 { 0.0 } else { 300.0 };
            if age == 20 {
                f32::NAN
            } else {
                note + 25.0 * t_s + 40.0 * (std::f32::consts::TAU * 6.0 * t_s + 1.0).cos()
            }
        };
        let cents: Vec<f32> = (0..50).map(pitch).collect();
        let speeds = std::array::from_fn(|lane| 4.0 + 0.25 * lane as f32);
        let sinusoid = vectorized!(most_regular(&cents, 0.01, &speeds, &[0.4; LANES]));
        assert_eq!(sinusoid.speed_hz, 6.0);
        assert!((sinusoid.now_cents - 40.0 * 1f32.cos()).abs() < 0.01);
        assert!((sinusoid.quarter_ago_cents - 40.0 * 1f32.sin()).abs() < 0.01);
        assert!((sinusoid.centre_cents + sinusoid.now_cents).abs() < 0.01);
        assert!((sinusoid.drift_cents_s - 25.0).abs() < 0.1);
    }
}
