//! The settings as parameters: their present values, and the numbers by which hosts know them.

use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;
use fanwarp_dsp::settings::{Kind, Scale};
use fanwarp_dsp::{Setting, Settings};
use nice_plug::prelude::FloatRange;

/// Hosts store values scaled to 0..1. Snapping to a step finer than hearing brings round numbers
/// back exactly, above all the neutral ones.
pub(crate) const STEP: f32 = 0.01;

/// The newest value of every setting. Any thread may read or write one without waiting.
pub(crate) struct Parameters([AtomicF32; Setting::ALL.len()]);

impl Default for Parameters {
    fn default() -> Self {
        Self(std::array::from_fn(|index| {
            Setting::ALL[index].default_value().into()
        }))
    }
}

impl Parameters {
    pub(crate) fn get(&self, setting: Setting) -> f32 {
        self.0[setting.index()].load(Relaxed)
    }

    pub(crate) fn set(&self, setting: Setting, value: f32) {
        self.0[setting.index()].store(value, Relaxed);
    }

    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        for &setting in Setting::ALL {
            settings.set(setting, self.get(setting));
        }
        settings
    }

    pub(crate) fn set_all(&self, settings: &Settings) {
        for &setting in Setting::ALL {
            self.set(setting, settings.get(setting));
        }
    }
}

/// A setting as both formats present it. Projects depend on all of this, so none of it may change.
pub(crate) trait Parameter: Copy {
    /// Its number in a host's automation data: a hash of its id, as nice-plug makes it.
    fn host_id(self) -> u32;
    fn from_host_id(id: u32) -> Option<Self>;
    /// One less than the number of its values, or 0 if it is continuous.
    fn steps(self) -> u32;
    /// Whether its values have names, for a host to offer in a menu.
    fn is_list(self) -> bool;
    fn is_automatable(self) -> bool;
    /// How its values are spread over a host's 0..1.
    fn taper(self) -> FloatRange;
    fn normalize(self, value: f32) -> f64;
    /// A valid value, whatever the host gave.
    fn denormalize(self, normalized: f64) -> f32;
}

impl Parameter for Setting {
    fn host_id(self) -> u32 {
        let mix = |hash: u32, byte: u8| hash.wrapping_mul(31).wrapping_add(byte.into());
        // VST3 keeps the top bit for the host.
        self.id().bytes().fold(0, mix) & (u32::MAX >> 1)
    }

    fn from_host_id(id: u32) -> Option<Self> {
        Self::ALL.iter().copied().find(|one| one.host_id() == id)
    }

    fn steps(self) -> u32 {
        match self.kind() {
            Kind::Gain | Kind::Number { .. } => 0,
            Kind::Count { .. } | Kind::Choice(_) => {
                (self.range().end() - self.range().start()) as u32
            }
        }
    }

    /// Hosts have a switch of their own for the bypass.
    fn is_list(self) -> bool {
        matches!(self.kind(), Kind::Choice(_)) && self != Self::Bypass
    }

    /// No host can follow a change of latency from an automation lane.
    fn is_automatable(self) -> bool {
        !Self::OF_LATENCY.contains(&self)
    }

    fn taper(self) -> FloatRange {
        let (min, max) = self.range().into_inner();
        match self.kind() {
            // Mid-travel is the geometric mean, as on a logarithmic scale.
            Kind::Number {
                scale: Scale::Logarithmic,
                ..
            } => {
                let factor = 0.5_f32.log(((min * max).sqrt() - min) / (max - min));
                FloatRange::Skewed { min, max, factor }
            }
            _ => FloatRange::Linear { min, max },
        }
    }

    fn normalize(self, value: f32) -> f64 {
        self.taper().normalize(value).into()
    }

    fn denormalize(self, normalized: f64) -> f32 {
        if normalized.is_nan() {
            return self.default_value();
        }
        let (taper, step) = (self.taper(), if self.steps() == 0 { STEP } else { 1.0 });
        taper.snap_to_step(taper.unnormalize(normalized as f32), step)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_settings_share_a_host_id() {
        for &setting in Setting::ALL {
            assert_eq!(Setting::from_host_id(setting.host_id()), Some(setting));
        }
    }

    #[test]
    fn the_ends_and_the_default_come_back_exactly_from_a_host() {
        for &setting in Setting::ALL {
            let (min, max) = setting.range().into_inner();
            for value in [min, setting.default_value(), max] {
                let back = setting.denormalize(setting.normalize(value));
                assert_eq!(back, value, "{setting:?}");
            }
        }
    }

    #[test]
    fn any_number_from_a_host_gives_a_valid_value() {
        for &setting in Setting::ALL {
            for normalized in [f64::NAN, f64::NEG_INFINITY, -0.1, 0.37, 1e300] {
                let value = setting.denormalize(normalized);
                assert_eq!(Settings::default().with(setting, value).get(setting), value);
            }
        }
    }
}
