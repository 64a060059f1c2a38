//! The few statistics that the tables share.

/// NaN if there are no values.
pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (count, sum) =
        (values.into_iter()).fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    sum / count
}

pub(crate) fn mean_square(values: impl IntoIterator<Item = f64>) -> f64 {
    mean(values.into_iter().map(|value| value * value))
}

/// NaN if there are no values.
pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

/// The largest value. A NaN wins, so that it fails the claim that it is part of.
pub(crate) fn worst(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, |worst, value| {
        if value > worst || value.is_nan() {
            value
        } else {
            worst
        }
    })
}

pub(crate) fn power_db(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

/// The energy of `signal` against that of its difference from `copy`.
pub(crate) fn signal_to_error_db(signal: &[f32], copy: &[f32]) -> f64 {
    let errors = signal.iter().zip(copy).map(|(a, b)| f64::from(a - b));
    power_db(mean_square(signal.iter().map(|&a| f64::from(a))) / mean_square(errors))
}

/// A standard normal value, by the Box-Muller transform.
pub(crate) fn normal(rng: &mut fastrand::Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
}

/// The candidate with the highest score, and that score.
pub(crate) fn best<T: Copy>(
    candidates: impl IntoIterator<Item = T>,
    mut score: impl FnMut(T) -> f32,
) -> (T, f32) {
    let scored = candidates
        .into_iter()
        .map(|candidate| (candidate, score(candidate)));
    scored
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .expect("there are candidates")
}
