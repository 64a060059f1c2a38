//! The levels that the settings ask for, before the sound has any say.

use crate::curves::{amplitude, from_db};
use crate::harmonics::harmonic_capacity;
use crate::settings::{Listen, Setting, Settings};
use crate::transform::Interpolator;

/// The harmonics from this one up share one control.
pub(crate) const UPPER: usize = Setting::HARMONICS.len();

/// The static gains, and how `mix`, `listen` and `solo` act on any gain.
pub(crate) struct Balance {
    /// Index `k` is the gain of harmonic `k`, before `mix`, `listen` and `solo`.
    pub(crate) harmonics: Vec<f32>,
    /// How far each of the first harmonics is cut by its own control, from 0 to 1.
    pub(crate) cuts: [f32; UPPER],
    /// The gain of the residual, and of sound without a pitch, as they are heard.
    pub(crate) residual: f32,
    pub(crate) unvoiced: f32,
    mix: f32,
    listen: Listen,
    solo: Option<usize>,
    /// PCHIP is not linear. For the residual and the harmonics to add up to the mix, the residual
    /// must be rendered as the mix minus the harmonics.
    pub(crate) subtracts: bool,
    /// Whether any harmonic's gain can differ from the residual's.
    pub(super) separates: bool,
    /// Like `separates`, but for `listen=mix`.
    pub(super) mix_separates: bool,
}

impl Balance {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        Self {
            harmonics: vec![1.0; harmonic_capacity(sample_rate_hz)],
            cuts: [0.0; UPPER],
            residual: 1.0,
            unvoiced: 1.0,
            mix: 1.0,
            listen: Listen::Mix,
            solo: None,
            subtracts: false,
            separates: false,
            mix_separates: false,
        }
    }

    pub(super) fn configure(&mut self, settings: &Settings) {
        (self.solo, self.mix) = (settings.solo(), settings.get(Setting::Mix) / 100.0);
        self.listen = self.solo.map_or(settings.listen(), |_| Listen::Harmonics);
        self.subtracts =
            self.listen == Listen::Residual && settings.interpolator() == Interpolator::Pchip;
        let [residual, unvoiced] = [Setting::ResidualGain, Setting::UnvoicedGain]
            .map(|setting| amplitude(settings.get(setting)));
        self.residual = self.heard_in(Listen::Residual, residual);
        self.unvoiced = self.heard_in(Listen::Residual, unvoiced);
        for (cut, &setting) in self.cuts[1..].iter_mut().zip(&Setting::HARMONICS) {
            *cut = self.mix * (1.0 - amplitude(settings.get(setting))).max(0.0);
        }
        // Taming moves the harmonics' gains, and a consonant moves the residual's to the unvoiced gain.
        self.mix_separates =
            self.mix != 0.0 && (settings.get(Setting::Tame) != 0.0 || residual != unvoiced);
        self.separates = self.subtracts || self.mix_separates;
        for k in 1..self.harmonics.len() {
            let gain = from_db(settings.harmonic_gain_db(k));
            self.harmonics[k] = gain;
            self.separates |= self.heard_harmonic(k, gain) != self.residual;
            self.mix_separates |= self.mixed(gain) != self.mixed(residual);
        }
    }

    pub(crate) fn resynthesises(&self) -> bool {
        self.listen == Listen::Resynthesis
    }

    /// A gain after `mix`.
    pub(crate) fn mixed(&self, gain: f32) -> f32 {
        1.0 + self.mix * (gain - 1.0)
    }

    /// The gain of harmonic `k` after `mix`, `listen` and `solo`, and before any subtraction.
    pub(crate) fn heard_harmonic(&self, k: usize, gain: f32) -> f32 {
        match self.solo {
            Some(solo) if solo != k.min(UPPER) => 0.0,
            _ if self.subtracts => self.mixed(gain),
            _ => self.heard_in(Listen::Harmonics, gain),
        }
    }

    /// The gain of one `part` of the sound. For `listen=change`, the mixer subtracts the input.
    fn heard_in(&self, part: Listen, gain: f32) -> f32 {
        if [Listen::Mix, Listen::Change, part].contains(&self.listen) {
            self.mixed(gain)
        } else {
            0.0
        }
    }
}
