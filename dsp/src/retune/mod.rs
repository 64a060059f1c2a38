//! Works out each frame's pitch shift in cents. No audio is processed here.

mod added;
mod centre;
mod contour;
mod correction;
mod ease;
mod extent;
mod octave_guard;
mod target;

use self::added::AddedVibrato;
use self::contour::ContourFollower;
use self::correction::Corrector;
use self::ease::LinearRamp;
use crate::notes::Note;
use crate::pitch::Reading;
use crate::settings::{Setting, Settings};

pub(crate) struct Retuner {
    settings: Settings,
    /// The smoothed settings that scale the shift. `None` after a reset.
    amounts: Option<[LinearRamp; 5]>,
    follower: ContourFollower,
    corrector: Corrector,
    added: AddedVibrato,
}

impl Retuner {
    pub(crate) fn new() -> Self {
        Self {
            settings: Settings::default(),
            amounts: None,
            follower: ContourFollower::NEW,
            corrector: Corrector::NEW,
            added: AddedVibrato::NEW,
        }
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        self.settings = *settings;
    }

    /// The next frame applies the settings without a ramp.
    pub(crate) fn reset(&mut self) {
        self.amounts = None;
        self.reset_voice();
    }

    fn reset_voice(&mut self) {
        self.follower = ContourFollower::NEW;
        (self.corrector, self.added) = (Corrector::NEW, AddedVibrato::NEW);
    }

    /// The shift in cents at the instant of `reading`, while `note` is sung and `key` is held.
    pub(crate) fn advance(
        &mut self,
        hop_s: f32,
        reading: &Reading,
        note: Option<Note>,
        key: Option<u8>,
    ) -> f32 {
        if self.settings.bypass() || !self.settings.timing().sounds {
            self.reset();
            return 0.0;
        }
        let [correction, widening, added_cents, shift_cents, mix] = self.ease_amounts(hop_s);
        if [correction, widening, added_cents] == [0.0; 3] {
            self.reset_voice();
            return mix * shift_cents;
        }
        let contour = self.follower.advance(hop_s, reading, note);
        let corrected = self.corrector.advance(hop_s, contour, key, &self.settings);
        // Only the vibrato that correction leaves is scaled.
        let vibrato_cents = contour.map_or(0.0, |c| {
            c.vibrato_cents - correction * corrected.vibrato_cents
        });
        let speed_hz = self.settings.get(Setting::VibratoSpeed);
        let held_s = contour.map_or(0.0, |contour| contour.held_s);
        let wave = self.added.advance(hop_s, held_s, speed_hz);
        mix * (correction * corrected.cents()
            + widening * vibrato_cents
            + added_cents * wave
            + shift_cents)
    }

    fn ease_amounts(&mut self, hop_s: f32) -> [f32; 5] {
        let get = |setting| self.settings.get(setting);
        let wanted = [
            get(Setting::Correction) / 100.0,
            get(Setting::VibratoDepth) / 100.0 - 1.0,
            get(Setting::VibratoAdd),
            100.0 * get(Setting::PitchShift),
            get(Setting::Mix) / 100.0,
        ];
        let amounts = self.amounts.get_or_insert(wanted.map(LinearRamp::at));
        std::array::from_fn(|index| amounts[index].toward(wanted[index], hop_s))
    }
}
