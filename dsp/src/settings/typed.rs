//! Choices and switches by their own types, where [`Settings::with`] would take an index.

use super::{
    Estimator, Interval, Key, Listen, MidiOut, Mode, RateGrid, ScaleKind, Setting, Settings,
    Source, WarpKind,
};
use crate::transform::{Interpolator, Oversampling};

macro_rules! typed_choices {
    ($($get:ident, $with:ident: $setting:ident as $type:ident, $doc:literal;)*) => {
        impl Settings {
            $(
                #[doc = $doc]
                pub fn $get(&self) -> $type {
                    $type::ALL[self.get(Setting::$setting) as usize]
                }

                #[doc = concat!("These settings with another [`", stringify!($get), "`](Self::", stringify!($get), ").")]
                #[must_use]
                pub fn $with(self, $get: $type) -> Self {
                    self.with(Setting::$setting, f32::from($get as u8))
                }
            )*
        }
    };
}

typed_choices! {
    listen, with_listen: Listen as Listen, "The part of the sound that is heard.";
    mode, with_mode: Mode as Mode, "The trade between latency and resolution.";
    warp, with_warp: Warp as WarpKind, "How closely time follows the pitch.";
    interpolator, with_interpolator: Interpolator as Interpolator, "The interpolator of the warp and its inverse.";
    oversampling, with_oversampling: Oversampling as Oversampling, "The upsampling before the warp.";
    estimator, with_estimator: Estimator as Estimator, "How the pitch rate is found.";
    rate_grid, with_rate_grid: RateGrid as RateGrid, "The spacing of the candidate rates.";
    source, with_source: Source as Source, "What is followed.";
    key, with_key: Key as Key, "The first note of the scale.";
    scale, with_scale: Scale as ScaleKind, "The notes that correction aims at.";
    midi_out, with_midi_out: MidiOut as MidiOut, "What the sung notes are sent as.";
}

impl Settings {
    /// Whether MIDI keys have any effect.
    pub fn follows_keys(&self) -> bool {
        self.scale() == ScaleKind::Midi || self.intervals().contains(&Some(Interval::Midi))
    }

    /// Whether the input passes untouched.
    pub fn bypass(&self) -> bool {
        self.get(Setting::Bypass) != 0.0
    }

    /// These settings with [`bypass`](Self::bypass) on or off.
    #[must_use]
    pub fn with_bypass(self, bypass: bool) -> Self {
        self.with(Setting::Bypass, bypass.into())
    }

    /// The harmonic that is heard alone, from 1. The 17th stands for all upper ones.
    pub fn solo(&self) -> Option<usize> {
        Some(self.get(Setting::Solo) as usize).filter(|&harmonic| harmonic > 0)
    }

    /// These settings with another [`solo`](Self::solo), or none.
    #[must_use]
    pub fn with_solo(self, harmonic: Option<usize>) -> Self {
        self.with(Setting::Solo, harmonic.unwrap_or(0) as f32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_typed_value_is_the_one_that_its_id_names() {
        let settings = Settings::default()
            .with_oversampling(Oversampling::X2)
            .with_interpolator(Interpolator::Pchip)
            .with_mode(Mode::Fine)
            .with_bypass(true)
            .with_solo(Some(40));
        for (setting, id) in [
            (Setting::Oversampling, "2"),
            (Setting::Interpolator, "pchip"),
            (Setting::Mode, "fine"),
            (Setting::Bypass, "on"),
            (Setting::Solo, "17"),
        ] {
            assert_eq!(setting.encode(settings.get(setting)), id);
        }
    }
}
