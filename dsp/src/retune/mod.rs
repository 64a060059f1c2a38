//! Works out each frame's pitch shift in cents. No audio is processed here.

mod added;
mod centre;
mod contour;
mod correction;
mod ease;
mod edit;
mod extent;
mod octave_guard;
mod target;

use std::sync::Arc;

use self::added::AddedVibrato;
use self::contour::ContourFollower;
use self::correction::Corrector;
use self::ease::LinearRamp;
use self::edit::{EditFollower, Moment, NoteChange};
use crate::edits::NoteEdits;
use crate::notes::{Note, zero_cents};
use crate::pitch::Reading;
use crate::settings::{Setting, Settings};
use crate::timing::seconds;

/// What the host says at a frame's instant.
#[derive(Clone, Copy)]
pub(crate) struct Cue {
    /// The time in the song, if it plays.
    pub(crate) song_s: Option<f64>,
    /// The key that `scale=midi` follows.
    pub(crate) key: Option<u8>,
}

/// What is done to one frame's pitch.
#[derive(Clone, Copy, Default)]
pub(crate) struct Retuning {
    /// The lead's whole shift, with that of the edits.
    pub(crate) shift_cents: f32,
    pub(crate) edit: NoteChange,
}

pub(crate) struct Retuner {
    settings: Settings,
    edits: Arc<NoteEdits>,
    /// The smoothed settings that scale the shift. `None` after a reset.
    amounts: Option<[LinearRamp; 5]>,
    follower: ContourFollower,
    editor: EditFollower,
    corrector: Corrector,
    added: AddedVibrato,
}

impl Retuner {
    pub(crate) fn new() -> Self {
        Self {
            settings: Settings::default(),
            edits: Arc::default(),
            amounts: None,
            editor: EditFollower::default(),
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
        (self.follower, self.editor) = (ContourFollower::NEW, EditFollower::default());
        (self.corrector, self.added) = (Corrector::NEW, AddedVibrato::NEW);
    }

    /// Takes new edits, and returns the old ones.
    pub(crate) fn set_edits(&mut self, edits: Arc<NoteEdits>) -> Arc<NoteEdits> {
        std::mem::replace(&mut self.edits, edits)
    }

    /// What is done to the pitch at the instant of `reading`, while `note` is sung.
    pub(crate) fn advance(&mut self, cue: Cue, reading: &Reading, note: Option<Note>) -> Retuning {
        if self.settings.bypass() || !self.settings.timing().sounds {
            self.reset();
            return Retuning::default();
        }
        let hop_s = seconds(self.settings.timing().hop);
        let [correction, widening, added_cents, shift_cents, mix] = self.ease_amounts(hop_s);
        if [correction, widening, added_cents] == [0.0; 3] && !self.edits.changes_anything() {
            self.reset_voice();
            return Retuning {
                shift_cents: mix * shift_cents,
                ..Retuning::default()
            };
        }
        let contour = self.follower.advance(hop_s, reading, note);
        let zero_cents = zero_cents(&self.settings);
        let edit = cue.song_s.map_or_else(NoteChange::default, |song_s| {
            let moment = Moment {
                song_s,
                hop_s,
                pitch_hz: reading.pitch.or(reading.tentative).map(|pitch| pitch.f0_hz),
                contour,
                note,
                zero_cents,
            };
            self.editor.advance(self.edits.as_slice(), moment)
        });
        let corrected =
            (self.corrector).advance(hop_s, contour, cue.key, edit.pinned_cents, &self.settings);
        // Only the vibrato that correction leaves is scaled.
        let vibrato_cents = contour.map_or(0.0, |c| {
            c.vibrato_cents - correction * corrected.vibrato_cents
        });
        let widening = widening * edit.vibrato + (edit.vibrato - 1.0);
        let speed_hz = self.settings.get(Setting::VibratoSpeed);
        let held_s = contour.map_or(0.0, |contour| contour.held_s);
        let wave = self.added.advance(hop_s, held_s, speed_hz);
        let cents = correction * corrected.cents()
            + widening * vibrato_cents
            + added_cents * wave
            + shift_cents
            + edit.shift_cents;
        Retuning {
            shift_cents: mix * cents,
            edit,
        }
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
