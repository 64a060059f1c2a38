//! Works out each frame's pitch shift in cents. No audio is processed here.

mod added;
mod centre;
mod contour;
mod correction;
mod ease;
mod edit;
mod extent;
mod harmony;
mod octave_guard;
mod target;

use std::sync::Arc;

use self::added::AddedVibrato;
use self::contour::ContourFollower;
use self::correction::Corrector;
use self::ease::{LinearRamp, lerp};
use self::edit::{EditFollower, Moment, NoteChange};
pub(crate) use self::harmony::Part;
use self::harmony::{Harmoniser, Lead};
use crate::edits::NoteEdits;
use crate::notes::{Note, standard_cents_of, zero_cents};
use crate::pitch::Reading;
use crate::settings::{Setting, Settings, VOICES};
use crate::timing::seconds;

/// What the host says at a frame's instant.
#[derive(Clone, Copy)]
pub(crate) struct Cue {
    /// The time in the song, if it plays.
    pub(crate) song_s: Option<f64>,
    /// The number of the frame on the song's grid, which runs on while the song is stopped.
    pub(crate) frame_number: i64,
    pub(crate) keys: Keys,
}

/// What is held on the keyboard.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Keys {
    /// The key that `scale=midi` follows.
    pub(crate) newest: Option<u8>,
    /// A bit for each key that is held, by a finger or by the pedal.
    pub(crate) chord: u128,
}

/// What is done to one frame's pitch.
#[derive(Clone, Copy, Default)]
pub(crate) struct Retuning {
    /// The lead's whole shift, with that of the edits.
    pub(crate) shift_cents: f32,
    pub(crate) edit: NoteChange,
    pub(crate) voices: [Option<Part>; VOICES],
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
    harmoniser: Harmoniser,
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
            harmoniser: Harmoniser::NEW,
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
        self.harmoniser = Harmoniser::NEW;
    }

    /// Takes new edits, and returns the old ones.
    pub(crate) fn set_edits(&mut self, edits: Arc<NoteEdits>) -> Arc<NoteEdits> {
        std::mem::replace(&mut self.edits, edits)
    }

    /// What is done to the pitch at the instant of `reading`, while `note` is sung.
    pub(crate) fn advance(&mut self, cue: Cue, reading: &Reading, note: Option<Note>) -> Retuning {
        // Under a bypass the added voices go on until they have faded.
        let is_bypassed = self.settings.bypass() && !self.harmoniser.is_active(&self.settings);
        if is_bypassed || !self.settings.timing().sounds {
            self.reset();
            return Retuning::default();
        }
        let hop_s = seconds(self.settings.timing().hop);
        let [correction, widening, added_cents, shift_cents, mix] = self.ease_amounts(hop_s);
        let has_voices = self.harmoniser.is_active(&self.settings);
        let is_idle =
            [correction, widening, added_cents] == [0.0; 3] && !self.edits.changes_anything();
        if is_idle && !has_voices {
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
        let corrected = (self.corrector).advance(
            hop_s,
            contour,
            cue.keys.newest,
            edit.pinned_cents,
            &self.settings,
        );
        // Only the vibrato that correction leaves is scaled.
        let vibrato_cents = contour.map_or(0.0, |c| {
            c.vibrato_cents - correction * corrected.vibrato_cents
        });
        let widening = widening * edit.vibrato + (edit.vibrato - 1.0);
        let speed_hz = self.settings.get(Setting::VibratoSpeed);
        let held_s = contour.map_or(0.0, |contour| contour.held_s);
        let wave = self.added.advance(hop_s, held_s, speed_hz);
        let vibrato_shift_cents = widening * vibrato_cents + added_cents * wave;
        let cents =
            correction * corrected.cents() + vibrato_shift_cents + shift_cents + edit.shift_cents;
        let mut retuning = Retuning {
            shift_cents: mix * cents,
            edit,
            ..Retuning::default()
        };
        if has_voices {
            let sung_cents = contour.map_or(0.0, |contour| contour.centre.heading_cents);
            let target_cents = self.corrector.target_cents();
            let aim = |cents| {
                lerp(cents, target_cents.unwrap_or(cents), mix * correction)
                    + mix * edit.shift_cents
            };
            let lead = Lead {
                contour,
                aim_cents: aim(sung_cents),
                found_cents: note.map(|note| aim(standard_cents_of(note.centre_hz))),
                shift_cents: retuning.shift_cents,
                vibrato_shift_cents: mix
                    * (vibrato_shift_cents - correction * corrected.vibrato_cents),
            };
            let grid_s = cue.frame_number as f64 * f64::from(hop_s);
            retuning.voices =
                (self.harmoniser).advance(hop_s, grid_s, lead, cue.keys.chord, &self.settings);
        }
        retuning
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
