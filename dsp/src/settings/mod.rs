//! The one table of settings that the plugin, the command line and presets share.

mod assignment;
mod choices;
mod harmonic_gain;
mod latency;
mod scales;
mod table;
mod text;
mod typed;
mod voices;

use std::ops::RangeInclusive;

pub use assignment::{Assignment, AssignmentError};
pub use choices::{Choice, Estimator, Listen, MidiOut, Mode, RateGrid, Source, WarpKind};
pub use scales::{Key, ScaleKind};
pub use table::Setting;
pub use text::ValueError;
pub use voices::VoiceSettings;
pub(crate) use voices::{Interval, VOICES};

/// A gain this low is off.
pub const OFF_DB: f32 = -60.0;
const MAX_GAIN_DB: f32 = 18.0;

/// The values that a setting takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Decibels from [`OFF_DB`] to +18.
    Gain,
    /// Any number in a range.
    Number {
        /// The least value.
        min: f32,
        /// The greatest value.
        max: f32,
        /// The unit's symbol.
        unit: &'static str,
        /// How a control should spread the range.
        scale: Scale,
    },
    /// A whole number in a range.
    Count {
        /// The least value.
        min: u32,
        /// The greatest value.
        max: u32,
    },
    /// One of a list. The value is its index.
    Choice(&'static [Choice]),
}

/// How a control spreads a range over its travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// Equal differences take equal travel.
    Linear,
    /// Equal ratios take equal travel.
    Logarithmic,
}

/// The heading that a host lists a setting under.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Group {
    /// The gains of single harmonics.
    Harmonics,
    /// The gains of whole families of sound, and vibrato.
    Tone,
    /// What is heard, and how loud.
    Output,
    /// How the pitch is followed.
    Analysis,
    /// Shifting, correction and added vibrato.
    Pitch,
    /// What belongs to the song: its key and scale, and MIDI.
    Song,
    /// Harmony voices and doubles.
    Voices,
}

impl Group {
    /// The heading's text.
    pub fn name(self) -> &'static str {
        match self {
            Self::Harmonics => "Harmonics",
            Self::Tone => "Tone",
            Self::Output => "Output",
            Self::Analysis => "Analysis",
            Self::Pitch => "Pitch",
            Self::Song => "Song",
            Self::Voices => "Voices",
        }
    }
}

/// What a preset does to a setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PresetRole {
    /// Returns to its default unless the preset names it.
    Reset,
    /// Stays as it is unless the preset names it.
    Optional,
    /// Is never part of a preset.
    Never,
}

impl Setting {
    /// The setting with exactly this id.
    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|setting| setting.id() == id)
    }

    /// Its place in [`Setting::ALL`]. Store the id instead: places may change.
    pub fn index(self) -> usize {
        self as usize
    }

    /// The values that it accepts.
    pub fn range(self) -> RangeInclusive<f32> {
        match self.kind() {
            Kind::Gain => OFF_DB..=MAX_GAIN_DB,
            Kind::Number { min, max, .. } => min..=max,
            Kind::Count { min, max } => min as f32..=max as f32,
            Kind::Choice(choices) => 0.0..=(choices.len() - 1) as f32,
        }
    }

    /// The symbol of its unit, or nothing.
    pub fn unit(self) -> &'static str {
        match self.kind() {
            Kind::Gain => "dB",
            Kind::Number { unit, .. } => unit,
            Kind::Count { .. } | Kind::Choice(_) => "",
        }
    }

    /// What a preset does to it.
    pub fn preset_role(self) -> PresetRole {
        match self {
            Self::Bypass | Self::Solo => PresetRole::Never,
            _ if matches!(self.group(), Group::Analysis | Group::Song) => PresetRole::Optional,
            _ => PresetRole::Reset,
        }
    }

    fn nearest_valid(self, value: f32) -> f32 {
        if value.is_nan() {
            return self.default_value();
        }
        let value = value.clamp(*self.range().start(), *self.range().end());
        match self.kind() {
            Kind::Gain | Kind::Number { .. } => value,
            Kind::Count { .. } | Kind::Choice(_) => value.round(),
        }
    }
}

/// A valid value for every [`Setting`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings([f32; Setting::ALL.len()]);

impl Default for Settings {
    fn default() -> Self {
        Self(std::array::from_fn(|i| Setting::ALL[i].default_value()))
    }
}

impl Settings {
    /// The value of `setting`. For a choice this is its index.
    pub fn get(&self, setting: Setting) -> f32 {
        self.0[setting.index()]
    }

    /// Stores the valid value nearest to `value`, or the default for NaN.
    pub fn set(&mut self, setting: Setting, value: f32) {
        self.0[setting.index()] = setting.nearest_valid(value);
    }

    /// These settings with one changed. A choice is safer set by its type, as with
    /// [`with_mode`](Self::with_mode), than by its index.
    #[must_use]
    pub fn with(mut self, setting: Setting, value: f32) -> Self {
        self.set(setting, value);
        self
    }

    /// The pitches that are followed: `f0_min` and `f0_max` in order, above the mode's floor.
    pub fn pitch_range_hz(&self) -> RangeInclusive<f32> {
        let (a, b) = (self.get(Setting::F0Min), self.get(Setting::F0Max));
        let floor = self.mode().lowest_pitch_hz();
        a.min(b).max(floor)..=a.max(b).max(floor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_setting_is_found_by_its_own_id() {
        for &setting in Setting::ALL {
            assert_eq!(Setting::from_id(setting.id()), Some(setting));
            assert!(setting.range().contains(&setting.default_value()));
        }
    }

    #[test]
    fn any_value_is_stored_as_a_valid_one() {
        let stored = |setting, value| Settings::default().with(setting, value).get(setting);
        assert_eq!(stored(Setting::H3, f32::INFINITY), 18.0);
        assert_eq!(stored(Setting::Mix, f32::NAN), 100.0);
        assert_eq!(stored(Setting::Mode, 99.0), 3.0);
        assert_eq!(stored(Setting::RateCount, 7.4), 7.0);
    }

    #[test]
    fn the_pitch_range_is_ordered_and_above_the_floor() {
        let settings = Settings::default()
            .with(Setting::F0Min, 900.0)
            .with(Setting::F0Max, 30.0);
        assert_eq!(settings.pitch_range_hz(), 50.0..=900.0);
    }
}
