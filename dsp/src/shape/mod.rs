//! From a frame's spectrum and the settings to that frame's gains.

use crate::harmonics::{Spectrum, harmonic_capacity};
use crate::plan::{Balance, UPPER};

/// The gain of each part of the sound in one frame, after `mix`, `listen` and `solo`.
pub(crate) struct Gains {
    /// Index `k` is the gain of harmonic `k`, up to the end of the frame's spectrum.
    pub(crate) harmonics: Vec<f32>,
    /// See the fields of [`Balance`] with these names.
    pub(crate) cuts: [f32; UPPER],
    pub(crate) subtracts: bool,
    pub(crate) resynthesises: bool,
    /// The gain of the whole input while there is a pitch, and while there is none.
    pub(crate) residual: f32,
    pub(crate) unvoiced: f32,
}

pub(crate) struct Shaper {
    gains: Gains,
}

impl Shaper {
    pub(crate) fn new(sample_rate_hz: u32) -> Self {
        Self {
            gains: Gains {
                harmonics: vec![1.0; harmonic_capacity(sample_rate_hz)],
                cuts: [0.0; UPPER],
                subtracts: false,
                resynthesises: false,
                residual: 1.0,
                unvoiced: 1.0,
            },
        }
    }

    pub(crate) fn shape(&mut self, balance: &Balance, spectrum: Option<Spectrum<'_>>) -> &Gains {
        let gains = &mut self.gains;
        (gains.residual, gains.unvoiced) = (balance.residual, balance.unvoiced);
        (gains.cuts, gains.subtracts) = (balance.cuts, balance.subtracts);
        gains.resynthesises = balance.resynthesises();
        for k in 1..spectrum.map_or(0, Spectrum::end) {
            gains.harmonics[k] = balance.heard_harmonic(k, balance.harmonics[k]);
        }
        &self.gains
    }
}
