//! The added voices, and the note that an interval gives in a scale.

use super::choices::choice;
use super::{Choice, ScaleKind, Setting, Settings};

pub(crate) const VOICES: usize = 4;

pub(super) const INTERVALS: &[Choice] = &[
    choice("off", "Off"),
    choice("midi", "MIDI"),
    choice("-octave", "Octave down"),
    choice("-7th", "7th down"),
    choice("-6th", "6th down"),
    choice("-5th", "5th down"),
    choice("-4th", "4th down"),
    choice("-3rd", "3rd down"),
    choice("-2nd", "2nd down"),
    choice("unison", "Unison"),
    choice("+2nd", "2nd up"),
    choice("+3rd", "3rd up"),
    choice("+4th", "4th up"),
    choice("+5th", "5th up"),
    choice("+6th", "6th up"),
    choice("+7th", "7th up"),
    choice("+octave", "Octave up"),
];
const UNISON_INDEX: i32 = 9;
const STEPS_PER_OCTAVE: i32 = 7;

/// The settings of one added voice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VoiceSettings {
    /// Its interval. The default is off.
    pub interval: Setting,
    /// Its level.
    pub gain: Setting,
    /// Its place.
    pub pan: Setting,
    /// Its size.
    pub formant: Setting,
}

impl Setting {
    /// The settings of each added voice.
    pub const VOICES: [VoiceSettings; VOICES] = {
        const fn voice(
            interval: Setting,
            gain: Setting,
            pan: Setting,
            formant: Setting,
        ) -> VoiceSettings {
            VoiceSettings {
                interval,
                gain,
                pan,
                formant,
            }
        }
        [
            voice(
                Self::Voice1,
                Self::Voice1Gain,
                Self::Voice1Pan,
                Self::Voice1Formant,
            ),
            voice(
                Self::Voice2,
                Self::Voice2Gain,
                Self::Voice2Pan,
                Self::Voice2Formant,
            ),
            voice(
                Self::Voice3,
                Self::Voice3Gain,
                Self::Voice3Pan,
                Self::Voice3Formant,
            ),
            voice(
                Self::Voice4,
                Self::Voice4Gain,
                Self::Voice4Pan,
                Self::Voice4Formant,
            ),
        ]
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interval {
    Midi,
    /// Steps of the scale, from -7 to 7. A third is 2.
    Steps(i32),
}

impl Settings {
    /// Each voice's interval, or `None` if it is off.
    pub(crate) fn intervals(&self) -> [Option<Interval>; VOICES] {
        Setting::VOICES.map(|voice| match self.get(voice.interval) as i32 {
            0 => None,
            1 => Some(Interval::Midi),
            index => Some(Interval::Steps(index - UNISON_INDEX)),
        })
    }

    /// How many semitones a voice at these `steps` lies above the lead's MIDI `note`. A unison and an
    /// octave are exact. Any other interval ends on a note of the scale, wherever the lead is.
    pub(crate) fn harmony_semitones(&self, note: i32, steps: i32) -> i32 {
        if steps % STEPS_PER_OCTAVE == 0 {
            return 12 * steps / STEPS_PER_OCTAVE;
        }
        let ideal = match self.scale().parent() {
            Some(parent) => step(parent, note - self.key() as i32, steps) + self.key() as i32,
            None => note + steps.signum() * step(ScaleKind::Major, 0, steps.abs()),
        };
        // Of two equally near notes, the one further from the lead clashes less.
        let cents = 100 * ideal + steps.signum();
        self.nearest_in_scale(cents as f32).unwrap_or(ideal) - note
    }
}

impl ScaleKind {
    /// The scale of seven notes that its steps are counted in, or `None` if it has all twelve.
    fn parent(self) -> Option<Self> {
        match self {
            Self::Chromatic | Self::Midi => None,
            Self::MajorPentatonic => Some(Self::Major),
            Self::MinorPentatonic | Self::Blues => Some(Self::Minor),
            seven_notes => Some(seven_notes),
        }
    }
}

/// The note so many `steps` from `note`, both in semitones over the key. A note outside the scale
/// counts as the one under it.
fn step(scale: ScaleKind, note: i32, steps: i32) -> i32 {
    let degrees = scale.degrees();
    let below = degrees.partition_point(|&degree| i32::from(degree) <= note.rem_euclid(12));
    let degree = below as i32 - 1 + steps;
    let octave = note.div_euclid(12) + degree.div_euclid(STEPS_PER_OCTAVE);
    12 * octave + i32::from(degrees[degree.rem_euclid(STEPS_PER_OCTAVE) as usize])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The notes of voice 1 over these notes of the lead.
    fn harmony<const N: usize>(text: &str, notes: [i32; N]) -> [i32; N] {
        let settings = Settings::default().assigned(text.split(' ')).unwrap();
        let Some(Interval::Steps(steps)) = settings.intervals()[0] else {
            panic!("{text} has no interval");
        };
        notes.map(|note| note + settings.harmony_semitones(note, steps))
    }

    #[test]
    fn an_interval_counts_steps_of_the_key_and_scale() {
        assert_eq!(
            harmony("voice1=+3rd scale=major", [60, 62, 64, 71]),
            [64, 65, 67, 74]
        );
        assert_eq!(
            harmony("voice1=-6th scale=major", [60, 62, 65]),
            [52, 53, 57]
        );
        assert_eq!(harmony("voice1=+5th scale=minor key=a", [57, 59]), [64, 65]);
        assert_eq!(
            harmony("voice1=-2nd scale=harmonic_minor key=a", [57, 56]),
            [56, 53]
        );
    }

    #[test]
    fn in_the_chromatic_scale_it_is_major_or_perfect() {
        for (interval, semitones) in [
            ("+2nd", 2),
            ("+3rd", 4),
            ("-3rd", -4),
            ("-4th", -5),
            ("+7th", 11),
        ] {
            assert_eq!(
                harmony(&format!("voice1={interval}"), [61]),
                [61 + semitones]
            );
        }
    }

    #[test]
    fn a_missing_note_gives_way_to_the_nearest_that_is_left() {
        assert_eq!(
            harmony("voice1=+3rd scale=major_pentatonic", [60, 62, 67]),
            [64, 64, 72]
        );
        assert_eq!(harmony("voice1=+3rd scale=major note_e=off", [60]), [65]);
    }

    #[test]
    fn a_lead_outside_the_scale_gets_a_voice_inside_it_but_an_octave_is_exact() {
        assert_eq!(harmony("voice1=+3rd scale=major", [61, 66]), [64, 69]);
        assert_eq!(harmony("voice1=-octave scale=major", [61]), [49]);
    }
}
