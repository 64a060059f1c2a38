//! From a frame's spectrum and the settings to that frame's gains.

mod consonant;
mod tame;

pub(crate) use self::consonant::{CONSONANT_SHARE, Shelf};
use self::tame::Tamer;
use crate::curves::power_db;
use crate::harmonics::{Spectrum, harmonic_capacity};
use crate::plan::{Balance, Plan, UPPER};
use crate::settings::{Setting, Settings};
use crate::timing::seconds;

/// How many tamed harmonics a frame reports.
pub(crate) const REPORTED_CUTS: usize = 6;

/// The gain of each part of the sound in one frame, after `mix`, `listen` and `solo`.
pub(crate) struct Gains {
    /// Index `k` is the gain of harmonic `k`, up to the end of the frame's spectrum.
    pub(crate) harmonics: Vec<f32>,
    /// Whether any harmonic's gain differs from the residual's.
    pub(crate) separates: bool,
    /// See the fields of [`Balance`] with these names.
    pub(crate) cuts: [f32; UPPER],
    pub(crate) subtracts: bool,
    pub(crate) resynthesises: bool,
    /// The gain of the whole input while there is a pitch, and while there is none.
    pub(crate) residual: f32,
    pub(crate) unvoiced: f32,
    /// The de-esser, on top of all of those.
    pub(crate) shelf: Shelf,
    /// The gain of the added voices: 1 on a sung note, and little on any other sound.
    pub(crate) harmony: f32,
}

pub(crate) struct Shaper {
    hop_s: f32,
    deess_db: f32,
    tamer: Tamer,
    gains: Gains,
    /// The harmonics that the last frame lowered most, each with its cut in decibels.
    deepest_cuts: [(u16, f32); REPORTED_CUTS],
}

impl Shaper {
    pub(crate) fn new(sample_rate_hz: u32) -> Self {
        Self {
            hop_s: 0.0,
            deess_db: 0.0,
            tamer: Tamer::new(sample_rate_hz),
            gains: Gains {
                harmonics: vec![1.0; harmonic_capacity(sample_rate_hz)],
                separates: false,
                cuts: [0.0; UPPER],
                subtracts: false,
                resynthesises: false,
                residual: 1.0,
                unvoiced: 1.0,
                shelf: Shelf::FLAT,
                harmony: 0.0,
            },
            deepest_cuts: Default::default(),
        }
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        (self.hop_s, self.deess_db) =
            (seconds(settings.timing().hop), settings.get(Setting::Deess));
        self.tamer.configure(settings);
    }

    /// Forgets the past, and sets the gains of a frame with nothing in it.
    pub(crate) fn reset(&mut self, balance: &Balance) {
        self.shape(balance, &Plan::default(), None);
    }

    pub(crate) fn shape(&mut self, balance: &Balance, plan: &Plan, spectrum: Option<Spectrum<'_>>) {
        // Decisions go by the plain fit, so they are the same whether or not it is averaged.
        let harmonics =
            (spectrum.zip(plan.fit)).map(|(spectrum, fit)| (spectrum.fitted(), fit.pitch.f0_hz));
        self.shape_noise(balance, plan, harmonics);
        self.shape_harmonics(
            balance,
            harmonics.filter(|_| plan.voices().any(|voice| voice.filters)),
        );
    }

    pub(crate) fn gains(&self) -> &Gains {
        &self.gains
    }

    pub(crate) fn deepest_cuts(&self) -> [(u16, f32); REPORTED_CUTS] {
        self.deepest_cuts
    }

    /// How far the last frame's sibilant was lowered.
    pub(crate) fn deessed_db(&self) -> f32 {
        0.0 - power_db(self.gains.shelf.0.powi(2))
    }

    fn shape_noise(
        &mut self,
        balance: &Balance,
        plan: &Plan,
        harmonics: Option<(Spectrum<'_>, f32)>,
    ) {
        let gains = &mut self.gains;
        let sibilant = consonant::sibilant(plan.sibilance, harmonics);
        let doubted = harmonics.filter(|_| plan.is_tentative);
        let noisiness = consonant::protection(sibilant)
            .max(doubted.map_or(0.0, |(spectrum, _)| consonant::inhale(spectrum)));
        // Such a frame is no residual, or its gain would jump as the pitch came and went.
        gains.residual = balance.residual + noisiness * (balance.unvoiced - balance.residual);
        gains.unvoiced = balance.unvoiced;
        if plan.harmonies.iter().any(Option::is_some) {
            // Beside a band, the harmonic-to-noise ratio says nothing of the singer.
            let solo = |(spectrum, _)| {
                if plan.has_band {
                    1.0
                } else {
                    consonant::solo(spectrum)
                }
            };
            let sung = harmonics.map_or(0.0, solo) * (1.0 - noisiness);
            gains.harmony = consonant::harmony_gain(gains.harmony, sung, self.hop_s);
        } else {
            gains.harmony = 0.0;
        }
        gains.resynthesises = balance.resynthesises();
        let shelf = Shelf::lowered_by(consonant::deess_db(plan.sibilance, sibilant, self.deess_db));
        gains.shelf = Shelf(balance.mixed(shelf.0));
    }

    fn shape_harmonics(&mut self, balance: &Balance, harmonics: Option<(Spectrum<'_>, f32)>) {
        let gains = &mut self.gains;
        (gains.cuts, gains.subtracts) = (balance.cuts, balance.subtracts);
        (gains.separates, self.deepest_cuts) = (balance.subtracts, Default::default());
        let Some((spectrum, f0_hz)) = harmonics else {
            return self.tamer.reset();
        };
        self.tamer
            .follow(spectrum, &balance.harmonics, f0_hz, self.hop_s);
        for k in 1..spectrum.end() {
            let tamed = self.tamer.gain(k);
            gains.harmonics[k] = balance.heard_harmonic(k, balance.harmonics[k] * tamed);
            gains.separates |= gains.harmonics[k] != gains.residual;
            if tamed != 1.0 {
                rank(
                    &mut self.deepest_cuts,
                    (k as u16, -power_db(balance.mixed(tamed).powi(2))),
                );
            }
        }
    }
}

/// Puts `cut` in its place among the deepest, if it has one.
fn rank(deepest: &mut [(u16, f32)], cut: (u16, f32)) {
    if let Some(place) = deepest.iter().position(|other| other.1 < cut.1) {
        deepest[place..].rotate_right(1);
        deepest[place] = cut;
    }
}
