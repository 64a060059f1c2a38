//! Consonants and inhales that the tracker has given a pitch, and the de-esser.

use crate::curves::{from_db, ramp, smooth_rise};
use crate::harmonics::Spectrum;
use crate::sibilance::{HIGH_HZ, Sibilance};

/// Over these shares of harmonics in the high band's power, a bright note stops passing for a
/// sibilant. The fit takes up to a quarter of plain noise.
const HARMONIC_SHARES: (f32, f32) = (0.35, 0.65);
/// Over these harmonic-to-noise ratios, a tentative pitch goes from an inhale's to a note's.
const TENTATIVE_HNR_DB: (f32, f32) = (3.0, 9.0);
/// Over these levels of the high band against the voice, de-essing fades in. Under them lie f, th
/// and breaths, whose spectra are like a sibilant's.
const LOUD_DB: (f32, f32) = (-32.0, -24.0);
/// The added voices get this much of what is no sung note. Four of them then add under 6 dB to an s.
pub(crate) const CONSONANT_SHARE: f32 = 0.2;
/// Over these harmonic-to-noise ratios, a sound goes from a chord or a drum to one voice.
const SOLO_HNR_DB: (f32, f32) = (1.0, 7.0);
/// The added voices fade down over this time, which rides out one rough frame.
const HARMONY_RELEASE_S: f32 = 0.03;
/// The de-esser's shelf falls between these frequencies.
const SHELF_HZ: (f32, f32) = (3300.0, 4300.0);

/// From 0 to 1: how far the frame is a sibilant and not a bright note.
pub(super) fn sibilant(sibilance: Sibilance, harmonics: Option<(Spectrum<'_>, f32)>) -> f32 {
    let Some((spectrum, f0_hz)) = harmonics.filter(|_| sibilance.score > 0.0) else {
        return sibilance.score;
    };
    let in_band = (1..)
        .zip(spectrum.powers())
        .filter(|&(k, _)| HIGH_HZ.contains(&(k as f32 * f0_hz)));
    let share = in_band.map(|(_, power)| power).sum::<f32>() / sibilance.power;
    sibilance.score * (1.0 - ramp(share, HARMONIC_SHARES))
}

/// From 0 to 1: how far a frame is kept out of the residual. Half a `sibilant`, such as a z, is enough.
pub(super) fn protection(sibilant: f32) -> f32 {
    (2.0 * sibilant).min(1.0)
}

/// From 0 to 1: how far a frame with a tentative pitch is noise.
pub(super) fn inhale(spectrum: Spectrum<'_>) -> f32 {
    1.0 - ramp(spectrum.hnr_db(), TENTATIVE_HNR_DB)
}

/// From 0 to 1: how far a frame is one voice, and not a chord or a drum.
pub(super) fn solo(spectrum: Spectrum<'_>) -> f32 {
    ramp(spectrum.hnr_db(), SOLO_HNR_DB)
}

/// The gain of the added voices in a frame that is so far `sung`, if it was `last` a hop ago.
pub(super) fn harmony_gain(last: f32, sung: f32, hop_s: f32) -> f32 {
    let wanted = CONSONANT_SHARE + (1.0 - CONSONANT_SHARE) * sung;
    wanted.max(last - hop_s / HARMONY_RELEASE_S)
}

/// How far a frame that is so much of a `sibilant` is lowered, with `deess` at `max_db`.
pub(super) fn deess_db(sibilance: Sibilance, sibilant: f32, max_db: f32) -> f32 {
    max_db * sibilant * sibilance.over_voice_db.map_or(1.0, |db| ramp(db, LOUD_DB))
}

/// A high shelf, with this gain above its slope.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Shelf(pub(super) f32);

impl Shelf {
    pub(crate) const FLAT: Self = Self(1.0);

    pub(super) fn lowered_by(cut_db: f32) -> Self {
        Self(from_db(-cut_db))
    }

    pub(crate) fn at(self, hz: f32) -> f32 {
        1.0 + (self.0 - 1.0) * smooth_rise(ramp(hz, SHELF_HZ))
    }
}
