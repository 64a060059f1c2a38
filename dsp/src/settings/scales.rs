//! Keys and scales.

use super::choices::choices;
use super::{Setting, Settings};

choices! {
    /// The first note of a scale. As a number it is its pitch class, in semitones over C.
    Key {
        /// C.
        C = "c", "C";
        /// C sharp.
        CSharp = "c#", "C#";
        /// D.
        D = "d", "D";
        /// D sharp.
        DSharp = "d#", "D#";
        /// E.
        E = "e", "E";
        /// F.
        F = "f", "F";
        /// F sharp.
        FSharp = "f#", "F#";
        /// G.
        G = "g", "G";
        /// G sharp.
        GSharp = "g#", "G#";
        /// A.
        A = "a", "A";
        /// A sharp.
        ASharp = "a#", "A#";
        /// B.
        B = "b", "B";
    }
}

impl Key {
    /// Reads a lower-case name with any one accidental, such as `bb`, `b♭` or `bflat`.
    pub(super) fn from_name(name: &str) -> Option<Self> {
        let (letter, accidental) = name.split_at_checked(1)?;
        let natural = Self::CHOICES.iter().position(|key| key.id == letter)?;
        let raised = match accidental.trim_start_matches(['-', '_']) {
            "" => 0,
            "#" | "♯" | "sharp" => 1,
            "b" | "♭" | "flat" => 11,
            _ => return None,
        };
        Some(Self::ALL[(natural + raised) % 12])
    }
}

choices! {
    /// The notes that correction aims at.
    ScaleKind {
        /// All twelve notes.
        Chromatic = "chromatic", "Chromatic";
        /// The major scale.
        Major = "major", "Major";
        /// The natural minor scale.
        Minor = "minor", "Minor";
        /// Minor with a raised seventh.
        HarmonicMinor = "harmonic_minor", "Harmonic Minor";
        /// Minor with a raised sixth and seventh.
        MelodicMinor = "melodic_minor", "Melodic Minor";
        /// Minor with a raised sixth.
        Dorian = "dorian", "Dorian";
        /// Minor with a lowered second.
        Phrygian = "phrygian", "Phrygian";
        /// Major with a raised fourth.
        Lydian = "lydian", "Lydian";
        /// Major with a lowered seventh.
        Mixolydian = "mixolydian", "Mixolydian";
        /// Minor with a lowered second and fifth.
        Locrian = "locrian", "Locrian";
        /// Major without its fourth and seventh.
        MajorPentatonic = "major_pentatonic", "Major Pentatonic";
        /// Minor without its second and sixth.
        MinorPentatonic = "minor_pentatonic", "Minor Pentatonic";
        /// The minor pentatonic and a lowered fifth.
        Blues = "blues", "Blues";
        /// The last MIDI key that is held.
        Midi = "midi", "MIDI";
    }
}

impl ScaleKind {
    /// Its notes, in semitones over the key.
    pub(super) fn degrees(self) -> &'static [u8] {
        match self {
            Self::Chromatic | Self::Midi => &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
            Self::Major => &[0, 2, 4, 5, 7, 9, 11],
            Self::Minor => &[0, 2, 3, 5, 7, 8, 10],
            Self::HarmonicMinor => &[0, 2, 3, 5, 7, 8, 11],
            Self::MelodicMinor => &[0, 2, 3, 5, 7, 9, 11],
            Self::Dorian => &[0, 2, 3, 5, 7, 9, 10],
            Self::Phrygian => &[0, 1, 3, 5, 7, 8, 10],
            Self::Lydian => &[0, 2, 4, 6, 7, 9, 11],
            Self::Mixolydian => &[0, 2, 4, 5, 7, 9, 10],
            Self::Locrian => &[0, 1, 3, 5, 6, 8, 10],
            Self::MajorPentatonic => &[0, 2, 4, 7, 9],
            Self::MinorPentatonic => &[0, 3, 5, 7, 10],
            Self::Blues => &[0, 3, 5, 6, 7, 10],
        }
    }
}

impl Settings {
    /// Whether the key, the scale and its own switch all allow a note. `note` is a MIDI note
    /// number, or a pitch class with C at 0.
    pub fn in_scale(&self, note: i32) -> bool {
        let class = note.rem_euclid(12) as u8;
        let degree = (class + 12 - self.key() as u8) % 12;
        self.scale().degrees().contains(&degree)
            && self.get(Setting::NOTES[usize::from(class)]) != 0.0
    }

    /// The shift that puts a pitch on the nearest note of the scale, at the tuning. `None` if no
    /// note is allowed.
    pub fn cents_to_scale(&self, pitch_hz: f32) -> Option<f32> {
        // MIDI note 69 is A4.
        let cents = 6900.0 + 1200.0 * (pitch_hz / self.get(Setting::Tuning)).log2();
        let note = self.nearest_in_scale(Some(cents).filter(|cents| cents.is_finite())?)?;
        Some(100.0 * note as f32 - cents)
    }

    /// The allowed MIDI note nearest to a pitch, in cents above note 0.
    pub(crate) fn nearest_in_scale(&self, cents: f32) -> Option<i32> {
        let distance = |note: i32| (100.0 * note as f32 - cents).abs();
        let around = (cents / 100.0).round() as i32;
        (around - 6..=around + 6)
            .filter(|&note| self.in_scale(note))
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn classes(settings: Settings) -> Vec<i32> {
        (0..12)
            .filter(|&class| settings.in_scale(60 + class))
            .collect()
    }

    #[test]
    fn each_church_mode_on_its_own_white_key_has_the_white_keys() {
        for (key, scale) in [
            (Key::C, ScaleKind::Major),
            (Key::D, ScaleKind::Dorian),
            (Key::E, ScaleKind::Phrygian),
            (Key::F, ScaleKind::Lydian),
            (Key::G, ScaleKind::Mixolydian),
            (Key::A, ScaleKind::Minor),
            (Key::B, ScaleKind::Locrian),
        ] {
            let settings = Settings::default().with_key(key).with_scale(scale);
            assert_eq!(classes(settings), [0, 2, 4, 5, 7, 9, 11], "{scale:?}");
        }
    }

    #[test]
    fn a_note_that_is_off_leaves_the_scale_in_every_key() {
        let black_keys = Settings::default()
            .with_key(Key::FSharp)
            .with_scale(ScaleKind::MajorPentatonic);
        assert_eq!(classes(black_keys), [1, 3, 6, 8, 10]);
        assert_eq!(
            classes(black_keys.with(Setting::NoteDSharp, 0.0)),
            [1, 6, 8, 10]
        );
    }
}
