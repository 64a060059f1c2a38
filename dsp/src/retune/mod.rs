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

/// The settings that scale the shift, smoothed. The shares run from 0 to 1.
#[derive(Clone, Copy)]
struct Amounts {
    correction: f32,
    /// The vibrato's depth, less 1.
    widening: f32,
    added_cents: f32,
    shift_cents: f32,
    mix: f32,
}

impl Amounts {
    fn need_contour(self) -> bool {
        [self.correction, self.widening, self.added_cents] != [0.0; 3]
    }
}

pub(crate) struct Retuner {
    settings: Settings,
    edits: Arc<NoteEdits>,
    /// The smoothers of the [`Amounts`]. `None` after a reset.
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

    /// Forgets the voice. The next frame applies the settings without a ramp.
    pub(crate) fn reset(&mut self) {
        self.amounts = None;
        self.reset_voice();
    }

    /// After a jump, a key that is still held chooses its octave anew.
    pub(crate) fn forget_the_past(&mut self) {
        self.corrector.forget_the_key();
    }

    fn reset_voice(&mut self) {
        (self.follower, self.editor) = (ContourFollower::NEW, EditFollower::default());
        (self.added, self.harmoniser) = (AddedVibrato::NEW, Harmoniser::NEW);
        self.corrector.restart();
    }

    /// Takes new edits, and returns the old ones.
    pub(crate) fn set_edits(&mut self, edits: Arc<NoteEdits>) -> Arc<NoteEdits> {
        std::mem::replace(&mut self.edits, edits)
    }

    /// What is done to the pitch at the instant of `reading`, while `note` is sung.
    pub(crate) fn advance(&mut self, cue: Cue, reading: &Reading, note: Option<Note>) -> Retuning {
        // Under a bypass the added voices go on until they have faded.
        let has_voices = self.harmoniser.is_active(&self.settings);
        if self.settings.bypass() && !has_voices || !self.settings.timing().sounds {
            self.reset();
            self.forget_the_past();
            return Retuning::default();
        }
        let hop_s = seconds(self.settings.timing().hop);
        let amounts = self.ease_amounts(hop_s);
        if !amounts.need_contour() && !self.edits.changes_anything() && !has_voices {
            self.reset_voice();
            self.forget_the_past();
            return Retuning {
                shift_cents: amounts.mix * amounts.shift_cents,
                ..Retuning::default()
            };
        }
        let moment = Moment {
            song_s: cue.song_s.unwrap_or(0.0),
            hop_s,
            pitch_hz: reading.pitch.or(reading.tentative).map(|pitch| pitch.f0_hz),
            contour: self.follower.advance(hop_s, reading, note),
            note,
            zero_cents: zero_cents(&self.settings),
        };
        let edits = cue.song_s.map_or(&[][..], |_| self.edits.as_slice());
        let edit = self.editor.advance(edits, moment);
        let lead = self.lead(moment, amounts, edit, cue.keys.newest);
        let grid_s = cue.frame_number as f64 * f64::from(hop_s);
        let voices = if has_voices {
            (self.harmoniser).advance(hop_s, grid_s, lead, cue.keys.chord, &self.settings)
        } else {
            [None; VOICES]
        };
        Retuning {
            shift_cents: lead.shift_cents,
            edit,
            voices,
        }
    }

    /// Correction, then the vibrato, then the steady shifts.
    fn lead(
        &mut self,
        moment: Moment,
        amounts: Amounts,
        edit: NoteChange,
        key: Option<u8>,
    ) -> Lead {
        let (
            Moment { hop_s, contour, .. },
            Amounts {
                correction, mix, ..
            },
        ) = (moment, amounts);
        let corrected =
            (self.corrector).advance(hop_s, contour, key, edit.pinned_cents, &self.settings);
        // Only the vibrato that correction leaves is scaled.
        let flattened_cents = correction * corrected.vibrato_cents;
        let vibrato_cents = contour.map_or(0.0, |contour| contour.vibrato_cents - flattened_cents);
        let widening = amounts.widening * edit.vibrato + (edit.vibrato - 1.0);
        let held_s = contour.map_or(0.0, |contour| contour.held_s);
        let wave = (self.added).advance(hop_s, held_s, self.settings.get(Setting::VibratoSpeed));
        let swing_cents = widening * vibrato_cents + amounts.added_cents * wave;
        let cents =
            correction * corrected.cents() + swing_cents + amounts.shift_cents + edit.shift_cents;

        let target_cents = self.corrector.target_cents();
        let aim = |cents| {
            lerp(cents, target_cents.unwrap_or(cents), mix * correction) + mix * edit.shift_cents
        };
        Lead {
            contour,
            aim_cents: aim(contour.map_or(0.0, |contour| contour.centre.heading_cents)),
            found_cents: moment
                .note
                .map(|note| aim(standard_cents_of(note.centre_hz))),
            shift_cents: mix * cents,
            vibrato_shift_cents: mix * (swing_cents - flattened_cents),
        }
    }

    fn ease_amounts(&mut self, hop_s: f32) -> Amounts {
        let get = |setting| self.settings.get(setting);
        let wanted = [
            get(Setting::Correction) / 100.0,
            get(Setting::VibratoDepth) / 100.0 - 1.0,
            get(Setting::VibratoAdd),
            100.0 * get(Setting::PitchShift),
            get(Setting::Mix) / 100.0,
        ];
        let ramps = self.amounts.get_or_insert(wanted.map(LinearRamp::at));
        let [correction, widening, added_cents, shift_cents, mix] =
            std::array::from_fn(|index| ramps[index].toward(wanted[index], hop_s));
        Amounts {
            correction,
            widening,
            added_cents,
            shift_cents,
            mix,
        }
    }
}
