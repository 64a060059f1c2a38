//! The unpitched part of the singer: noise through the formants, and the hiss of an "s".

use std::f32::consts::PI;

use crate::song::Gesture;
use crate::vowel::{FORMANTS, Formant};

/// Leaves the breath about 35 dB under the voice, as in a clear trained tone.
const AIR_LEVEL: f32 = 0.014;
/// Breath is brighter than the voice, so it weights the formants more evenly.
const AIR_GAIN_EXPONENT: f32 = 0.3;
const HISS: Formant = Formant {
    centre_hz: 6500.0,
    bandwidth_hz: 2600.0,
    gain: 0.07,
};
/// The levels above are those at this rate. At others the noise keeps its density per hertz.
const REFERENCE_RATE_HZ: f32 = 48_000.0;

#[derive(Clone, Debug)]
pub(crate) struct Breath {
    sample_rate_hz: f32,
    rng: fastrand::Rng,
    /// The formants, then the hiss.
    bands: [Band; FORMANTS + 1],
}

impl Breath {
    pub(crate) fn new(sample_rate_hz: f32, seed: u64) -> Self {
        Self {
            sample_rate_hz,
            rng: fastrand::Rng::with_seed(seed),
            bands: Default::default(),
        }
    }

    pub(crate) fn move_to(&mut self, gesture: &Gesture) {
        let air = gesture.vowel.0.map(|formant| Formant {
            gain: AIR_LEVEL * gesture.air * formant.gain.powf(AIR_GAIN_EXPONENT),
            ..formant
        });
        let hiss = Formant {
            gain: HISS.gain * gesture.hiss,
            ..HISS
        };
        for (band, formant) in self.bands.iter_mut().zip(air.into_iter().chain([hiss])) {
            band.tune(formant, self.sample_rate_hz);
        }
    }

    pub(crate) fn next_sample(&mut self) -> f32 {
        let noise = 2.0 * self.rng.f32() - 1.0;
        self.bands.iter_mut().map(|band| band.filter(noise)).sum()
    }
}

/// A trapezoidal state-variable band-pass, which stays quiet while it is retuned.
#[derive(Clone, Copy, Debug, Default)]
struct Band {
    tangent: f32,
    damping: f32,
    gain: f32,
    states: [f32; 2],
}

impl Band {
    fn tune(&mut self, formant: Formant, sample_rate_hz: f32) {
        let centre_hz = formant.centre_hz.min(0.4 * sample_rate_hz);
        self.tangent = (PI * centre_hz / sample_rate_hz).tan();
        self.damping = formant.bandwidth_hz / formant.centre_hz;
        self.gain = formant.gain * self.damping * (sample_rate_hz / REFERENCE_RATE_HZ).sqrt();
    }

    fn filter(&mut self, input: f32) -> f32 {
        let (g, [band_state, low_state]) = (self.tangent, self.states);
        let band = (band_state + g * (input - low_state)) / (1.0 + g * (g + self.damping));
        self.states = [2.0 * band - band_state, low_state + 2.0 * g * band];
        self.gain * band
    }
}
