//! The settings that choose the latency, and those that the lowest latency rules out.

use super::{Listen, Mode, Setting, Settings};

impl Setting {
    /// The settings that the latency depends on.
    #[doc(hidden)]
    pub const OF_LATENCY: [Self; 2] = [Self::Mode, Self::LowLatency];
}

impl Settings {
    /// Whether live mode is to run at 3 ms. The other modes ignore it.
    pub fn low_latency(&self) -> bool {
        self.get(Setting::LowLatency) != 0.0
    }

    /// These settings with [`low_latency`](Self::low_latency) on or off.
    #[must_use]
    pub fn with_low_latency(self, low_latency: bool) -> Self {
        self.with(Setting::LowLatency, low_latency.into())
    }

    /// These settings with the mode and the `low_latency` of `other`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_latency_of(self, other: &Self) -> Self {
        (Setting::OF_LATENCY.into_iter()).fold(self, |all, one| all.with(one, other.get(one)))
    }

    /// Whether `low_latency` is in force, so that the sound runs ahead of the analysis.
    #[doc(hidden)]
    pub fn runs_ahead(&self) -> bool {
        self.low_latency() && self.mode() == Mode::Live
    }

    /// Whether `low_latency` leaves `setting` without effect. Sound that has not been analysed yet
    /// cannot be split into harmonics and noise, and taming that comes late makes a vibrato flutter.
    #[doc(hidden)]
    pub fn rules_out(&self, setting: Setting) -> bool {
        self.runs_ahead()
            && match setting {
                Setting::HarmonicGain | Setting::ResidualGain | Setting::UnvoicedGain => true,
                Setting::Tame | Setting::TameFrom | Setting::TameTo => true,
                Setting::Listen => !matches!(self.listen(), Listen::Mix | Listen::Change),
                _ => false,
            }
    }

    /// These settings with those that are ruled out at their defaults.
    pub(crate) fn in_force(&self) -> Self {
        (Setting::ALL.iter().copied())
            .filter(|&setting| self.rules_out(setting))
            .fold(*self, |all, one| all.with(one, one.default_value()))
    }
}
