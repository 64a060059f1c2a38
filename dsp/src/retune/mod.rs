//! By how many cents each frame's pitch is moved. There is no audio here.

use crate::notes::Note;
use crate::pitch::Reading;
use crate::settings::{Mode, Setting, Settings};

pub(crate) struct Retuner {
    settings: Settings,
}

impl Retuner {
    pub(crate) fn new() -> Self {
        Self {
            settings: Settings::default(),
        }
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        self.settings = *settings;
    }

    pub(crate) fn reset(&mut self) {}

    /// The shift in cents at the instant of `reading`, while `note` is sung and `key` is held.
    pub(crate) fn advance(
        &mut self,
        _hop_s: f32,
        reading: &Reading,
        _note: Option<Note>,
        _key: Option<u8>,
    ) -> f32 {
        if self.settings.bypass() || self.settings.mode() == Mode::Monitor {
            return 0.0;
        }
        let share = |setting| self.settings.get(setting) / 100.0;
        let deviation_cents = reading.vibrato.map_or(0.0, |v| v.deviation_cents);
        let depth_cents = (share(Setting::VibratoDepth) - 1.0) * deviation_cents;
        share(Setting::Mix) * (depth_cents + 100.0 * self.settings.get(Setting::PitchShift))
    }
}
