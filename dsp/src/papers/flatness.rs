//! Spectral flatness, which is least at the warp that best concentrates the harmonics.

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
