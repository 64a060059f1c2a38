//! The channels that the plugin offers.

use fanwarp_dsp::{ConfigError, Engine};

pub(crate) const MAX_CHANNELS: usize = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Layout {
    #[default]
    Stereo,
    Mono,
    MonoToStereo,
}

impl Layout {
    /// The default first. CLAP hosts store a layout by its place, so a new one goes last.
    pub(crate) const ALL: [Self; 3] = [Self::Stereo, Self::Mono, Self::MonoToStereo];

    pub(crate) fn of(inputs: usize, outputs: usize) -> Option<Self> {
        (Self::ALL.into_iter())
            .find(|layout| (layout.inputs(), layout.outputs()) == (inputs, outputs))
    }

    pub(crate) const fn inputs(self) -> usize {
        match self {
            Self::Stereo => 2,
            Self::Mono | Self::MonoToStereo => 1,
        }
    }

    pub(crate) const fn outputs(self) -> usize {
        match self {
            Self::Mono => 1,
            Self::Stereo | Self::MonoToStereo => 2,
        }
    }

    pub(super) fn engine(self, sample_rate_hz: u32) -> Result<Engine, ConfigError> {
        match self {
            Self::MonoToStereo => Engine::mono_to_stereo(sample_rate_hz),
            Self::Mono | Self::Stereo => Engine::new(sample_rate_hz, self.inputs()),
        }
    }
}
