//! Spells note names with sharps or flats, according to the key.

use fanwarp_dsp::settings::Key;
use fanwarp_dsp::{Setting, Settings};
use fanwarp_pictures::spectrogram::NoteNumber;

/// The keys that are spelled with flats when the scale does not decide it.
const FLAT_KEYS: [Key; 5] = [Key::F, Key::ASharp, Key::DSharp, Key::GSharp, Key::CSharp];

#[derive(Clone, Copy)]
pub(crate) struct Naming {
    pub(crate) tuning_hz: f32,
    has_flats: bool,
}

impl Naming {
    /// A scale uses each letter once, so a black key just above one of its white keys is a flat.
    pub(crate) fn of(settings: &Settings) -> Self {
        let whole = (Setting::NOTES.iter()).fold(*settings, |all, &note| all.with(note, 1.0));
        let has = |class: i32| i32::from(whole.in_scale(class));
        let black_keys =
            (0..12).filter(|&class| NoteNumber(class).is_sharp() && whole.in_scale(class));
        let votes: i32 = black_keys.map(|key| has(key - 1) - has(key + 1)).sum();
        Self {
            tuning_hz: settings.get(Setting::Tuning),
            has_flats: votes > 0 || votes == 0 && FLAT_KEYS.contains(&settings.key()),
        }
    }

    /// A frequency as a fractional MIDI number.
    pub(crate) fn semitones(self, hz: f32) -> f32 {
        NoteNumber::semitones(hz, self.tuning_hz)
    }

    /// The nearest note, and how many cents sharp of it `hz` is.
    pub(crate) fn nearest(self, hz: f32) -> (NoteNumber, f32) {
        NoteNumber::nearest(hz, self.tuning_hz)
    }

    /// Such as `Bb`.
    pub(crate) fn letter(self, note: NoteNumber) -> String {
        if self.has_flats && note.is_sharp() {
            format!("{}b", NoteNumber(note.0 + 1).letter())
        } else {
            note.letter().to_owned()
        }
    }

    /// Such as `Bb3`.
    pub(crate) fn name(self, note: NoteNumber) -> String {
        format!("{}{}", self.letter(note), note.octave())
    }
}

/// A scale of no notes, as MIDI's is between keys, leaves none out.
pub(crate) fn is_outside_scale(note: NoteNumber, settings: &Settings) -> bool {
    !settings.in_scale(note.0) && (0..12).any(|class| settings.in_scale(class))
}

#[cfg(test)]
mod tests {
    use fanwarp_dsp::settings::ScaleKind;

    use super::*;

    #[test]
    fn a_scale_is_spelled_as_in_its_key_signature() {
        for (key, scale, spelling) in [
            (Key::F, ScaleKind::Major, "C D E F G A Bb"),
            (Key::DSharp, ScaleKind::Major, "C D Eb F G Ab Bb"),
            (Key::E, ScaleKind::Major, "C# D# E F# G# A B"),
            (Key::C, ScaleKind::Minor, "C D Eb F G Ab Bb"),
            (Key::CSharp, ScaleKind::Minor, "C# D# E F# G# A B"),
        ] {
            let settings = Settings::default().with_key(key).with_scale(scale);
            let letters: Vec<String> = (60..72)
                .filter(|&number| settings.in_scale(number))
                .map(|number| Naming::of(&settings).letter(NoteNumber(number)))
                .collect();
            assert_eq!(letters.join(" "), spelling);
        }
    }
}
