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
    /// Index `k` is the gain of harmonic `k`, less that of the residual.
    pub(super) changes: Vec<f32>,
    /// The gains of harmonics that are made apart and subtracted, if `subtracts`. Pchip is not
    /// linear, so only the mix less the harmonics is a residual that adds up with them.
    pub(super) subtracted: Vec<f32>,
    pub(super) subtracts: bool,
    /// The gain of the whole input while there is a pitch, and while there is none.
    pub(super) residual: f32,
    pub(super) unvoiced: f32,
    /// Whether any harmonic has a gain of its own.
    pub(super) separates: bool,
    pub(super) resynthesises: bool,
}

impl Gains {
    pub(super) fn new(harmonics: usize) -> Self {
        Self {
            changes: vec![0.0; harmonics],
            subtracted: vec![0.0; harmonics],
            subtracts: false,
            residual: 1.0,
            unvoiced: 1.0,
            separates: false,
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
            let change = mix * (gain - 1.0);
            match (listen, is_harmonic) {
                (Listen::Mix, _) | (Listen::Harmonics, true) | (Listen::Residual, false) => {
                    1.0 + change
                }
                (Listen::Change, _) => change,
                _ => 0.0,
            }
        };
        let heard = |gain, is_harmonic| heard_in(listen, gain, is_harmonic);
        self.resynthesises = listen == Listen::Resynthesis;
        self.residual = heard(amplitude(settings.get(Setting::ResidualGain)), false);
        self.unvoiced = heard(amplitude(settings.get(Setting::UnvoicedGain)), false);
        self.subtracts =
            listen == Listen::Residual && settings.interpolator() == Interpolator::Pchip;
        for k in 1..self.changes.len() {
            let muted = solo.is_some_and(|solo| solo != k.min(UPPER));
            let gain = from_db(settings.harmonic_gain_db(k));
            self.subtracted[k] = if self.subtracts {
                heard_in(Listen::Harmonics, gain, true)
            } else {
                0.0
            };
            self.changes[k] = if muted {
                0.0
            } else {
                heard(gain, true) + self.subtracted[k] - self.residual
            };
        }
        self.separates = self.subtracts || self.changes.iter().any(|&change| change != 0.0);
    }
}
