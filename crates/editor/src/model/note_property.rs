//! What can be set on a note.

use fanwarp_dsp::NoteEdit;
use fanwarp_dsp::settings::{Kind, Scale};

use super::Quantity;
use super::quantity::parse_number;
use crate::song::Block;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoteProperty {
    Shift,
    Vibrato,
    Drift,
    Formant,
    Level,
}

impl NoteProperty {
    pub(crate) fn get(self, edit: &NoteEdit) -> f32 {
        *self.field(&mut edit.clone())
    }

    /// Gives every block `value`. A shift is given to the first, and the others move as far, so
    /// that a tuned phrase stays in tune. Back at its default, it is taken off them all.
    pub(super) fn set_all(self, mut blocks: Vec<Block>, value: f32) -> Vec<Block> {
        let first = blocks.first().map_or(value, |block| self.get(&block.edit));
        for block in &mut blocks {
            match self {
                Self::Shift if value != 0.0 => *block = block.moved(value - first),
                _ => *self.field(&mut block.edit) = value,
            }
        }
        blocks
    }

    fn field(self, edit: &mut NoteEdit) -> &mut f32 {
        match self {
            Self::Shift => &mut edit.shift_cents,
            Self::Vibrato => &mut edit.vibrato_percent,
            Self::Drift => &mut edit.drift_percent,
            Self::Formant => &mut edit.formant_st,
            Self::Level => &mut edit.gain_db,
        }
    }
}

impl Quantity for NoteProperty {
    fn name(self) -> &'static str {
        match self {
            Self::Shift => "Note shift",
            Self::Vibrato => "Note vibrato",
            Self::Drift => "Note drift",
            Self::Formant => "Note formant",
            Self::Level => "Note level",
        }
    }

    fn help(self) -> &'static str {
        match self {
            Self::Shift => "Moves the selected notes, in cents: hundredths of a semitone.",
            Self::Vibrato => "Narrows or widens the vibrato of the selected notes.",
            Self::Drift => "How much of their slow wander in pitch the selected notes keep.",
            Self::Formant => "Moves the vowel of the selected notes. The pitch stays.",
            Self::Level => "Makes the selected notes louder or softer.",
        }
    }

    fn kind(self) -> Kind {
        let (range, unit) = match self {
            Self::Shift => (NoteEdit::SHIFT_CENTS, "cents"),
            Self::Vibrato => (NoteEdit::VIBRATO_PERCENT, "%"),
            Self::Drift => (NoteEdit::DRIFT_PERCENT, "%"),
            Self::Formant => (NoteEdit::FORMANT_ST, "st"),
            Self::Level => (NoteEdit::GAIN_DB, "dB"),
        };
        let (min, max) = range.into_inner();
        Kind::Number {
            min,
            max,
            unit,
            scale: Scale::Linear,
        }
    }

    fn default_value(self) -> f32 {
        self.get(&NoteEdit::new(0.0, 1.0))
    }

    fn format(self, value: f32) -> String {
        let decimals = self.steps_per_unit().log10().round() as usize;
        format!("{:.decimals$}", self.rounded(value))
    }

    fn parse(self, text: &str) -> Result<f32, String> {
        parse_number(self, text)
    }

    fn detent(self) -> Option<f32> {
        match self {
            Self::Shift => Some(5.0),
            Self::Formant => Some(0.1),
            _ => None,
        }
    }
}
