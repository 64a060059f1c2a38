//! From the settings to one gain for each part of the sound.

use crate::settings::{Listen, OFF_DB, Setting, Settings};
use crate::transform::Interpolator;

const UPPER: usize = Setting::HARMONICS.len();

pub(super) fn amplitude(gain_db: f32) -> f32 {
    if gain_db <= OFF_DB {
        0.0
    } else {
        from_db(gain_db)
    }
}

fn from_db(gain_db: f32) -> f32 {
    (gain_db * (std::f32::consts::LOG2_10 / 20.0)).exp2()
}

/// The harmonic gains, `mix`, `listen` and `solo` are all linear, so they fold into these.
pub(super) struct Gains {
    /// Index `k` is the gain of harmonic `k`.
    pub(super) harmonics: Vec<f32>,
    /// How far each of the first harmonics is pulled down by its own control, from 0 to 1.
    pub(super) cuts: [f32; UPPER],
    /// The gains of harmonics that are made apart and subtracted, if `subtracts`. Pchip is not
    /// linear, so only the mix less the harmonics is a residual that adds up with them.
    pub(super) subtracted: Vec<f32>,
    pub(super) subtracts: bool,
    /// The gain of the whole input while there is a pitch, and while there is none.
    pub(super) residual: f32,
    pub(super) unvoiced: f32,
    /// Whether any harmonic has a gain of its own.
    pub(super) separates: bool,
    /// Whether any has in the mix, which need not be what is heard.
    pub(super) mix_separates: bool,
    pub(super) resynthesises: bool,
}

impl Gains {
    pub(super) fn new(harmonics: usize) -> Self {
        Self {
            harmonics: vec![1.0; harmonics],
            cuts: [0.0; UPPER],
            subtracted: vec![0.0; harmonics],
            subtracts: false,
            residual: 1.0,
            unvoiced: 1.0,
            separates: false,
            mix_separates: false,
            resynthesises: false,
        }
    }

    pub(super) fn configure(&mut self, settings: &Settings) {
        let (solo, mix) = (settings.solo(), settings.get(Setting::Mix) / 100.0);
        let listen = if solo.is_some() {
            Listen::Harmonics
        } else {
            settings.listen()
        };
        let heard_in = |listen: Listen, gain: f32, is_harmonic: bool| {
            match (listen, is_harmonic) {
                // The output stage takes the input from the mix, once the pitch is moved.
                (Listen::Mix | Listen::Change, _)
                | (Listen::Harmonics, true)
                | (Listen::Residual, false) => 1.0 + mix * (gain - 1.0),
                _ => 0.0,
            }
        };
        let heard = |gain, is_harmonic| heard_in(listen, gain, is_harmonic);
        self.resynthesises = listen == Listen::Resynthesis;
        self.residual = heard(amplitude(settings.get(Setting::ResidualGain)), false);
        self.unvoiced = heard(amplitude(settings.get(Setting::UnvoicedGain)), false);
        self.subtracts =
            listen == Listen::Residual && settings.interpolator() == Interpolator::Pchip;
        let in_mix = |gain| heard_in(Listen::Mix, gain, true);
        let residual_in_mix = in_mix(amplitude(settings.get(Setting::ResidualGain)));
        self.mix_separates = false;
        for k in 1..self.harmonics.len() {
            let muted = solo.is_some_and(|solo| solo != k.min(UPPER));
            let gain = from_db(settings.harmonic_gain_db(k));
            self.mix_separates |= in_mix(gain) != residual_in_mix;
            self.subtracted[k] = if self.subtracts {
                heard_in(Listen::Harmonics, gain, true)
            } else {
                0.0
            };
            self.harmonics[k] = if muted {
                0.0
            } else {
                heard(gain, true) + self.subtracted[k]
            };
        }
        for (cut, &setting) in self.cuts[1..].iter_mut().zip(&Setting::HARMONICS) {
            *cut = mix * (1.0 - amplitude(settings.get(setting))).max(0.0);
        }
        self.separates = self.subtracts
            || self.harmonics[1..]
                .iter()
                .any(|&gain| gain != self.residual);
    }
}
