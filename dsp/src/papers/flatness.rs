//! Spectral flatness, which is least at the warp that best concentrates the harmonics.

use crate::transform::Complex32;

/// The geometric mean of the magnitudes over their arithmetic mean: 1 for a flat or empty
/// spectrum, and near 0 for one of thin lines.
///
/// Over all N bins of the direct transform this is Trzos (1.51), and over bins 0 to N/2 his
/// modified measure (3.2). Bins that are exactly zero are left out, as in his section 3.1, since
/// one of them would make every spectrum's flatness zero. `floor_power` is added to every
/// bin, to hide the noise of interpolation that he found to mislead the measure. It does not allocate.
pub fn flatness(spectrum: &[Complex32], floor_power: f32) -> f32 {
    let (mut count, mut sum, mut log_sum) = (0.0, 0.0, 0.0);
    for power in spectrum.iter().map(|bin| bin.norm_sqr() + floor_power) {
        if power.is_normal() {
            count += 1.0;
            sum += power.sqrt();
            log_sum += 0.5 * power.ln();
        }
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
        let spectrum = [(0.0, 1.0), (0.0, 0.0), (-9.0, 0.0)].map(|(re, im)| Complex32::new(re, im));
        assert!((flatness(&spectrum, 0.0) - 3.0 / 5.0).abs() < 1e-6);
    }

    #[test]
    fn silence_is_flat() {
        assert_eq!(flatness(&[Complex32::ZERO; 8], 0.0), 1.0);
    }
}
