//! By how many cents each frame's pitch is moved. There is no audio here.

mod added;
mod contour;
mod correction;
mod credence;
mod ease;
mod swing;

use self::added::AddedVibrato;
use self::contour::ContourFollower;
use self::correction::Corrector;
use self::ease::Eased;
use crate::notes::Note;
use crate::pitch::Reading;
use crate::settings::{Mode, Setting, Settings};

pub(crate) struct Retuner {
    settings: Settings,
    /// The settings that scale a change of pitch, on their way to their newest values.
    amounts: Option<[Eased; 5]>,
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

    /// The next frame takes the settings up at once.
    pub(crate) fn reset(&mut self) {
        self.amounts = None;
        self.forget_the_voice();
    }

    fn forget_the_voice(&mut self) {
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
        if self.settings.bypass() || self.settings.mode() == Mode::Monitor {
            self.reset();
            return 0.0;
        }
        let [correction, widening, added_cents, shift_cents, mix] = self.ease_amounts(hop_s);
        if [correction, widening, added_cents] == [0.0; 3] {
            self.forget_the_voice();
            return mix * shift_cents;
        }
        let contour = self.follower.advance(hop_s, reading, note);
        let corrected = self.corrector.advance(hop_s, contour, key, &self.settings);
        // What correction has taken out of the vibrato cannot be scaled as well.
        let vibrato_cents = contour.map_or(0.0, |c| {
            c.vibrato_cents - correction * corrected.vibrato_cents
        });
        let speed_hz = self.settings.get(Setting::VibratoSpeed);
        let held_s = contour.map_or(0.0, |contour| contour.held_s);
        let wave = self.added.advance(hop_s, held_s, speed_hz);
        mix * (correction * corrected.cents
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
        let amounts = self.amounts.get_or_insert(wanted.map(Eased::at));
        std::array::from_fn(|index| amounts[index].toward(wanted[index], hop_s))
    }
}
