//! One channel for the picture, from one or two.

use fanwarp_dsp::Engine;

/// The memory of the polarity estimate: many periods of the lowest voice at any usual rate.
const MEMORY_SAMPLES: f32 = 4096.0;
/// The polarity changes once the mix holds this much less energy than the other one would, so
/// that unrelated channels do not make it flutter.
const FLIP_RATIO: f32 = 4.0;
/// Added to each energy so that its decay in silence stops short of the denormals.
const ENERGY_FLOOR: f32 = 1e-20;

/// Averages two channels, inverting the second if it would otherwise cancel the first.
#[derive(Default)]
pub(super) struct Downmix {
    inverted: bool,
    kept_energy: f32,
    lost_energy: f32,
}

impl Downmix {
    pub(super) fn mix(&mut self, left: f32, right: f32) -> f32 {
        let left = usable(left);
        let right = usable(if self.inverted { -right } else { right });
        let (kept, lost) = (0.5 * (left + right), 0.5 * (left - right));
        self.kept_energy += (kept * kept + ENERGY_FLOOR - self.kept_energy) / MEMORY_SAMPLES;
        self.lost_energy += (lost * lost + ENERGY_FLOOR - self.lost_energy) / MEMORY_SAMPLES;
        if self.lost_energy > FLIP_RATIO * self.kept_energy {
            self.inverted = !self.inverted;
            std::mem::swap(&mut self.kept_energy, &mut self.lost_energy);
        }
        kept
    }
}

/// What the engine treats as broken input, so does the picture.
fn usable(sample: f32) -> f32 {
    if sample.abs() <= Engine::MAX_SAMPLE {
        sample
    } else {
        0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_voice_survives_either_polarity_and_one_silent_side() {
        let mut downmix = Downmix::default();
        for (right_gain, mix_gain) in [(1.0, 1.0), (-1.0, 1.0), (0.0, 0.5), (1.0, 1.0)] {
            for n in 0..20_000 {
                let left = (n as f32 * 0.03).sin();
                let mixed = downmix.mix(left, right_gain * left);
                assert!(
                    n < 10_000 || mixed == mix_gain * left,
                    "{right_gain} at {n}"
                );
            }
        }
    }

    #[test]
    fn broken_samples_become_silence() {
        for broken in [f32::NAN, f32::INFINITY, -2e6] {
            assert_eq!(Downmix::default().mix(broken, broken), 0.0);
        }
    }
}
