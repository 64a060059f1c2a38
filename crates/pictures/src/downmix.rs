//! One channel for a picture, from any number.

use fanwarp_dsp::Engine;

const MAX_CHANNELS: usize = *Engine::CHANNELS.end();
/// The memory of each channel's energy: many periods of the lowest voice at any usual rate.
const MEMORY_SAMPLES: f32 = 4096.0;
/// A channel takes over once it has this much more energy. Each change draws a line across the
/// picture, so channels of about the same level must not take turns.
const TAKE_OVER_RATIO: f32 = 2.0;
/// Added to each energy so that its decay in silence stops short of the denormals.
const ENERGY_FLOOR: f32 = 1e-20;

/// Follows the loudest channel, since a sum would lose a voice in opposite polarity.
///
/// The engine also starts from the loudest, but adds the others to gain on their noise. That needs
/// weights that hold for a whole frame, so it cannot give one unbroken stream, as this must.
pub struct Downmix {
    energies: [f32; MAX_CHANNELS],
    followed: usize,
}

impl Default for Downmix {
    fn default() -> Self {
        Self {
            energies: [0.0; MAX_CHANNELS],
            followed: 0,
        }
    }
}

impl Downmix {
    /// The next sample, from one of each channel. It is finite, and nothing is allocated.
    pub fn mix(&mut self, samples: impl IntoIterator<Item = f32>) -> f32 {
        let (mut mixed, mut rival) = (0.0, self.followed);
        for (channel, sample) in (0..MAX_CHANNELS).zip(samples.into_iter().map(usable)) {
            let energy = &mut self.energies[channel];
            *energy += (sample * sample + ENERGY_FLOOR - *energy) / MEMORY_SAMPLES;
            if channel == self.followed {
                mixed = sample;
            } else if *energy > TAKE_OVER_RATIO * self.energies[rival].max(ENERGY_FLOOR) {
                rival = channel;
            }
        }
        self.followed = rival;
        mixed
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
    fn a_voice_comes_through_whole_in_either_polarity_and_on_either_side() {
        let mut downmix = Downmix::default();
        for gains in [[1.0, 1.0], [1.0, -1.0], [0.0, 1.0], [1.0, 0.1]] {
            for n in 0..20_000 {
                let voice = (n as f32 * 0.03).sin();
                let mixed = downmix.mix(gains.map(|gain| gain * voice));
                assert!(n < 10_000 || mixed == voice, "{gains:?} at {n}");
            }
        }
    }

    #[test]
    fn channels_of_about_one_level_do_not_take_turns() {
        let mut downmix = Downmix::default();
        for n in 0..40_000 {
            let (left, right) = ((n as f32 * 0.03).cos(), 1.1 * (n as f32 * 0.0301).cos());
            assert_eq!(downmix.mix([left, right]), left);
        }
    }

    #[test]
    fn broken_samples_become_silence() {
        for broken in [f32::NAN, f32::INFINITY, -2e6] {
            assert_eq!(Downmix::default().mix([broken, broken]), 0.0);
        }
    }
}
