//! Names for pitches.

use std::fmt;

const NAMES: [&str; 12] = [
    "C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B",
];
const A4: f32 = 69.0;

/// An equal-tempered note, by its MIDI number. It prints as `C#4`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoteNumber(pub i32);

impl NoteNumber {
    /// A frequency as a fractional MIDI number, with A4 at `tuning_hz`.
    pub fn semitones(hz: f32, tuning_hz: f32) -> f32 {
        A4 + 12.0 * (hz / tuning_hz).log2()
    }

    /// The note nearest to a frequency, and how many cents sharp of it the frequency is.
    pub fn nearest(hz: f32, tuning_hz: f32) -> (Self, f32) {
        let semitones = Self::semitones(hz, tuning_hz);
        let nearest = semitones.round();
        (Self(nearest as i32), 100.0 * (semitones - nearest))
    }

    /// The note's frequency, with A4 at `tuning_hz`.
    pub fn hz(self, tuning_hz: f32) -> f32 {
        tuning_hz * ((self.0 as f32 - A4) / 12.0).exp2()
    }

    /// Whether it is a black key.
    pub fn is_sharp(self) -> bool {
        self.letter().ends_with('#')
    }

    /// Its octave, which starts at C. Middle C is in the fourth.
    pub fn octave(self) -> i32 {
        self.0.div_euclid(12) - 1
    }

    /// Its name without the octave.
    pub fn letter(self) -> &'static str {
        NAMES[self.0.rem_euclid(12) as usize]
    }
}

impl fmt::Display for NoteNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.letter(), self.octave())
    }
}
