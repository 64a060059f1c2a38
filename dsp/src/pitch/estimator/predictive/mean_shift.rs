//! Pitch by mean shift, and the pitch rate predicted from its track (Weruaga and Képesi, appendix A).

use crate::transform::Complex32;

/// Harmonics that are added to the estimate one by one. Higher ones are precise, but often noise.
const HARMONICS: usize = 10;
/// A harmonic counts as at most 60 dB clear of its noise, so that a clean one does not weigh infinitely.
const NOISE_FLOOR: f32 = 1e-6;
/// The most of a harmonic's neighbourhood that is taken for its peak, so that some noise is
/// left to measure at low pitches.
const MAX_PEAK_FRACTION: f32 = 0.7;

/// The result of [`mean_shift`].
#[derive(Clone, Copy, Debug)]
pub(super) struct ShiftedPitch {
    /// The pitch, in bins.
    pub(super) f0_bins: f32,
    /// How far the harmonics stand above the noise between them. The paper's confidence is their
    /// absolute energy; this one does not depend on the level.
    pub(super) clearance_db: f32,
}

/// Algorithm 1: moves `start_bins` to the centres of mass of ever more harmonics. `lobe_bins` is
/// the width of the window's main lobe. `None` if no harmonic stands out. It does not allocate.
pub(super) fn mean_shift(
    spectrum: &[Complex32],
    start_bins: f32,
    lobe_bins: f32,
) -> Option<ShiftedPitch> {
    let mut f0_bins = start_bins;
    let mut found = None;
    for count in 1..=HARMONICS {
        let (mut pitch_sum, mut weight_sum, mut signal, mut noise) = (0.0, 0.0, 0.0, 0.0);
        for number in (1..=count).map(|number| number as f32) {
            let Some(harmonic) = Harmonic::near(spectrum, number, f0_bins, lobe_bins) else {
                continue;
            };
            let weight = number * harmonic.signal / harmonic.noise;
            pitch_sum += weight * harmonic.centre_bins / number;
            weight_sum += weight;
            signal += harmonic.signal;
            noise += harmonic.noise;
        }
        if (pitch_sum / weight_sum).is_normal() {
            f0_bins = pitch_sum / weight_sum;
            found = Some(ShiftedPitch {
                f0_bins,
                clearance_db: 10.0 * (signal / noise).log10(),
            });
        }
    }
    found
}

struct Harmonic {
    centre_bins: f32,
    signal: f32,
    noise: f32,
}

impl Harmonic {
    fn near(spectrum: &[Complex32], number: f32, f0_bins: f32, lobe_bins: f32) -> Option<Self> {
        let first = ((number - 0.5) * f0_bins).ceil() as usize;
        let bins = spectrum.get(first..=((number + 0.5) * f0_bins) as usize)?;
        let powers = || {
            let bin = |index: usize| (first + index) as f32;
            (bins.iter().enumerate()).map(move |(index, value)| (bin(index), value.norm_sqr()))
        };
        let mass: f32 = powers().map(|(_, power)| power).sum();
        let centre_bins = powers()
            .map(|(bin, power)| bin * (power / mass))
            .sum::<f32>();

        let peak_bins = lobe_bins.min(MAX_PEAK_FRACTION * f0_bins);
        let outside: f32 = powers()
            .filter(|(bin, _)| (bin - centre_bins).abs() > 0.5 * peak_bins)
            .map(|(_, power)| power)
            .sum();
        let noise = (outside / (f0_bins - peak_bins)).max(NOISE_FLOOR * mass);
        let top = spectrum.get(centre_bins.round() as usize)?.norm_sqr();
        (noise.is_normal() && centre_bins.is_finite()).then_some(Self {
            centre_bins,
            signal: (top - noise).max(0.0),
            noise,
        })
    }
}

/// The last few pitches of an unbroken voiced stretch, one per hop.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PitchLine {
    /// Newest first.
    pitches: [f32; Self::LEN],
    filled: usize,
}

impl PitchLine {
    /// The paper's `L`. More would steady the line, but it would lag further behind a vibrato.
    const LEN: usize = 3;

    /// Adds the newest pitch, in any unit.
    pub(super) fn push(&mut self, pitch: f32) {
        self.pitches.rotate_right(1);
        self.pitches[0] = pitch;
        self.filled = (self.filled + 1).min(Self::LEN);
    }

    /// The newest pitch.
    pub(super) fn last(&self) -> Option<f32> {
        (self.filled > 0).then_some(self.pitches[0])
    }

    /// The pitch rate `hops_ahead` of the newest pitch, on the straight line nearest to the
    /// pitches; one hop ahead, this is (18). `None` until there are two.
    pub(super) fn rate_per_s(&self, hop_s: f32, hops_ahead: f32) -> Option<f32> {
        let middle = 0.5 * (self.filled as f32 - 1.0);
        let (mut moment, mut spread) = (0.0, 0.0);
        for (age, pitch) in self.pitches[..self.filled].iter().enumerate() {
            let time = middle - age as f32;
            moment += time * pitch;
            spread += time * time;
        }
        let slope = moment / spread;
        Some(slope / hop_s / (self.pitches[0] + hops_ahead * slope)).filter(|rate| rate.is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mean_shift_finds_a_comb_from_a_fifth_of_its_spacing_away() {
        let comb: Vec<_> = (0..300)
            .map(|bin| {
                let distance = (bin as f32 + 10.15) % 20.3 - 10.15;
                Complex32::from((-0.25 * distance * distance).exp() + 1e-3)
            })
            .collect();
        let found = mean_shift(&comb, 24.0, 8.0).unwrap();
        assert!((found.f0_bins - 20.3).abs() < 0.01, "{found:?}");
        assert!(found.clearance_db > 30.0, "{found:?}");
    }

    #[test]
    fn silence_and_absurd_starts_give_no_pitch() {
        assert!(mean_shift(&[Complex32::ZERO; 64], 10.0, 4.0).is_none());
        for start in [0.0, -3.0, 1e30, f32::NAN] {
            assert!(mean_shift(&[Complex32::ONE; 64], start, 4.0).is_none());
        }
    }

    #[test]
    fn the_line_predicts_a_steady_glide() {
        let mut line = PitchLine::default();
        line.push(194.0);
        assert_eq!(line.rate_per_s(0.01, 1.0), None);
        for pitch in [196.0, 198.0] {
            line.push(pitch);
        }
        // 200 Hz per second, reaching 200 Hz.
        assert!((line.rate_per_s(0.01, 1.0).unwrap() - 1.0).abs() < 1e-5);
    }
}
