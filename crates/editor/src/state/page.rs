//! The pages of controls, the settings on each, and the locks that keep presets off them.

use fanwarp_dsp::Setting;
use fanwarp_dsp::settings::Group;
use serde::{Deserialize, Serialize};

/// Which controls are below the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Page {
    Tone,
    Pitch,
    Voices,
}

impl Page {
    pub(crate) const ALL: [Self; 3] = [Self::Tone, Self::Pitch, Self::Voices];

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Tone => "Tone",
            Self::Pitch => "Pitch",
            Self::Voices => "Voices",
        }
    }

    /// Whether the setting belongs to this page. Mix belongs to each page whose change it scales.
    pub(crate) fn holds(self, setting: Setting) -> bool {
        match (setting, setting.group()) {
            (Setting::Mix, _) => true,
            (Setting::VibratoDepth | Setting::Tuning, _) | (_, Group::Pitch | Group::Song) => {
                self == Self::Pitch
            }
            (Setting::OutputGain | Setting::Solo, _) | (_, Group::Harmonics | Group::Tone) => {
                self == Self::Tone
            }
            (_, Group::Voices) => self == Self::Voices,
            _ => false,
        }
    }
}

/// The pages whose settings a preset leaves alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Locks {
    tone: bool,
    pitch: bool,
    voices: bool,
}

impl Locks {
    pub(crate) fn has(mut self, page: Page) -> bool {
        *self.of(page)
    }

    pub(crate) fn toggle(&mut self, page: Page) {
        *self.of(page) ^= true;
    }

    pub(crate) fn keeps(self, setting: Setting) -> bool {
        (Page::ALL.into_iter()).any(|page| self.has(page) && page.holds(setting))
    }

    fn of(&mut self, page: Page) -> &mut bool {
        match page {
            Page::Tone => &mut self.tone,
            Page::Pitch => &mut self.pitch,
            Page::Voices => &mut self.voices,
        }
    }
}
