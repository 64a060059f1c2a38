//! Ids, names, ranges and defaults. An id or a range that was released never changes, and a new
//! setting goes last, since some hosts store automation by a parameter's place.

use super::choices::{INTERPOLATORS, OVERSAMPLINGS, SOLOS, SWITCH};
use super::voices::INTERVALS;
use super::{
    Estimator, Group, Key, Kind, Listen, MidiOut, Mode, OFF_DB, RateGrid, Scale, ScaleKind, Source,
    WarpKind,
};
use crate::transform::Interpolator;

const fn number(min: f32, max: f32, unit: &'static str, scale: Scale) -> Kind {
    Kind::Number {
        min,
        max,
        unit,
        scale,
    }
}

const PERCENT: Kind = number(0.0, 100.0, "%", Scale::Linear);
const PITCH: Kind = number(30.0, 4200.0, "Hz", Scale::Logarithmic);
const BAND_EDGE: Kind = number(100.0, 16000.0, "Hz", Scale::Logarithmic);
const VOICE_GAIN: Kind = number(OFF_DB, 6.0, "dB", Scale::Linear);
const PAN: Kind = number(-100.0, 100.0, "%", Scale::Linear);
const SEMITONES: Kind = number(-12.0, 12.0, "st", Scale::Linear);

macro_rules! table {
    ($($variant:ident: $id:literal, $name:literal, $group:ident, $kind:expr, $default:expr, $help:literal;)*) => {
        /// One thing that a user can set.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Setting {
            $(#[doc = $help] $variant,)*
        }

        impl Setting {
            /// Every setting, in the order that lists show them.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// What files, hosts and the command line call it.
            pub fn id(self) -> &'static str {
                match self { $(Self::$variant => $id,)* }
            }

            /// What people see.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What it does, in a musician's words.
            pub fn help(self) -> &'static str {
                match self { $(Self::$variant => $help,)* }
            }

            /// The heading that it is listed under.
            pub fn group(self) -> Group {
                match self { $(Self::$variant => Group::$group,)* }
            }

            /// The values that it takes.
            pub fn kind(self) -> Kind {
                match self { $(Self::$variant => $kind,)* }
            }

            /// Its value until it is set.
            pub fn default_value(self) -> f32 {
                match self { $(Self::$variant => $default as f32,)* }
            }
        }
    };
}

table! {
    H1: "h1", "Harmonic 1", Harmonics, Kind::Gain, 0, "Level of the fundamental, wherever the pitch goes.";
    H2: "h2", "Harmonic 2", Harmonics, Kind::Gain, 0, "Level of harmonic 2, wherever the pitch goes.";
    H3: "h3", "Harmonic 3", Harmonics, Kind::Gain, 0, "Level of harmonic 3, wherever the pitch goes.";
    H4: "h4", "Harmonic 4", Harmonics, Kind::Gain, 0, "Level of harmonic 4, wherever the pitch goes.";
    H5: "h5", "Harmonic 5", Harmonics, Kind::Gain, 0, "Level of harmonic 5, wherever the pitch goes.";
    H6: "h6", "Harmonic 6", Harmonics, Kind::Gain, 0, "Level of harmonic 6, wherever the pitch goes.";
    H7: "h7", "Harmonic 7", Harmonics, Kind::Gain, 0, "Level of harmonic 7, wherever the pitch goes.";
    H8: "h8", "Harmonic 8", Harmonics, Kind::Gain, 0, "Level of harmonic 8, wherever the pitch goes.";
    H9: "h9", "Harmonic 9", Harmonics, Kind::Gain, 0, "Level of harmonic 9, wherever the pitch goes.";
    H10: "h10", "Harmonic 10", Harmonics, Kind::Gain, 0, "Level of harmonic 10, wherever the pitch goes.";
    H11: "h11", "Harmonic 11", Harmonics, Kind::Gain, 0, "Level of harmonic 11, wherever the pitch goes.";
    H12: "h12", "Harmonic 12", Harmonics, Kind::Gain, 0, "Level of harmonic 12, wherever the pitch goes.";
    H13: "h13", "Harmonic 13", Harmonics, Kind::Gain, 0, "Level of harmonic 13, wherever the pitch goes.";
    H14: "h14", "Harmonic 14", Harmonics, Kind::Gain, 0, "Level of harmonic 14, wherever the pitch goes.";
    H15: "h15", "Harmonic 15", Harmonics, Kind::Gain, 0, "Level of harmonic 15, wherever the pitch goes.";
    H16: "h16", "Harmonic 16", Harmonics, Kind::Gain, 0, "Level of harmonic 16, wherever the pitch goes.";
    UpperGain: "upper_gain", "Upper Harmonics", Harmonics, Kind::Gain, 0,
        "Level of harmonics 17 and up: the voice's edge and shine.";
    OddGain: "odd_gain", "Odd Harmonics", Tone, Kind::Gain, 0,
        "Level of harmonics 3, 5, 7 and so on, which sound hollow and reedy.";
    EvenGain: "even_gain", "Even Harmonics", Tone, Kind::Gain, 0,
        "Level of harmonics 2, 4, 6 and so on, which sound full and round.";
    Tilt: "tilt", "Tilt", Tone, number(-12.0, 12.0, "dB/oct", Scale::Linear), 0,
        "Makes the harmonics darker or brighter, and leaves the breath alone.";
    HarmonicGain: "harmonic_gain", "All Harmonics", Tone, Kind::Gain, 0,
        "Level of all harmonics together.";
    ResidualGain: "residual_gain", "Residual", Tone, Kind::Gain, 0,
        "Level of what lies between the harmonics during a note: breath, bow, room.";
    UnvoicedGain: "unvoiced_gain", "Unvoiced", Tone, Kind::Gain, 0,
        "Level of everything while there is no pitch: consonants and pauses.";
    VibratoDepth: "vibrato_depth", "Vibrato Depth", Tone, number(0.0, 200.0, "%", Scale::Linear), 100,
        "Narrows or widens the vibrato that is there. Melody and glides stay.";
    Mix: "mix", "Mix", Output, PERCENT, 100,
        "How much of the change is heard. At 0 % the sound is dry.";
    OutputGain: "output_gain", "Output", Output, Kind::Gain, 0,
        "Level of the result.";
    Bypass: "bypass", "Bypass", Output, Kind::Choice(SWITCH), 0,
        "Passes the input untouched, with the same latency.";
    Listen: "listen", "Listen", Output, Kind::Choice(Listen::CHOICES), Listen::Mix as u8,
        "Plays the whole result, or one part of it.";
    Solo: "solo", "Solo", Output, Kind::Choice(SOLOS), 0,
        "Plays one harmonic alone. 17 stands for all the upper ones.";
    Mode: "mode", "Mode", Analysis, Kind::Choice(Mode::CHOICES), Mode::Balanced as u8,
        "Trades latency for resolution. Monitor only analyses.";
    Sensitivity: "sensitivity", "Sensitivity", Analysis, PERCENT, 50,
        "How readily a sound counts as pitched.";
    F0Min: "f0_min", "Lowest Pitch", Analysis, PITCH, 55,
        "The lowest pitch to follow. A clear note below it counts as no pitch.";
    F0Max: "f0_max", "Highest Pitch", Analysis, PITCH, 4200,
        "The highest pitch to follow. A clear note above it counts as no pitch.";
    Warp: "warp", "Warp", Analysis, Kind::Choice(WarpKind::CHOICES), WarpKind::Curved as u8,
        "How closely time follows the pitch. Closer keeps moving harmonics sharper.";
    Interpolator: "interpolator", "Interpolator", Analysis, Kind::Choice(INTERPOLATORS), Interpolator::Sinc as u8,
        "How the warp reads between samples. Sinc is the cleanest.";
    Oversampling: "oversampling", "Oversampling", Analysis, Kind::Choice(OVERSAMPLINGS), 0,
        "Upsamples before the warp: cleaner highs for more processor load.";
    Estimator: "estimator", "Estimator", Analysis, Kind::Choice(Estimator::CHOICES), Estimator::Gathered as u8,
        "The method that finds how fast the pitch moves.";
    RateGrid: "rate_grid", "Rate Grid", Analysis, Kind::Choice(RateGrid::CHOICES), RateGrid::Uniform as u8,
        "How the pitch rates that are tried are spaced.";
    RateCount: "rate_count", "Rate Count", Analysis, Kind::Count { min: 5, max: 51 }, 21,
        "How many pitch rates are tried.";
    RateMax: "rate_max", "Fastest Rate", Analysis, number(1.0, 16.0, "/s", Scale::Logarithmic), 10,
        "The fastest pitch movement that is tried. 1 is 1731 cents a second.";
    Tuning: "tuning", "Tuning", Analysis, number(400.0, 480.0, "Hz", Scale::Linear), 440,
        "The pitch of A4, for note names and correction.";
    PitchShift: "pitch_shift", "Pitch Shift", Pitch, SEMITONES, 0,
        "Moves the pitch up or down. The vowel stays.";
    FormantShift: "formant_shift", "Formant Shift", Pitch, SEMITONES, 0,
        "Moves the vowel, for a smaller or a larger voice. The pitch stays.";
    Correction: "correction", "Correction", Pitch, PERCENT, 0,
        "How much of the way each note is moved to the scale. Vibrato stays.";
    CorrectionTime: "correction_time", "Correction Time", Pitch, number(0.0, 500.0, "ms", Scale::Linear), 100,
        "How quickly a note is put in tune. At 0 the pitch is held on the note: the hard effect.";
    VibratoAdd: "vibrato_add", "Added Vibrato", Pitch, number(0.0, 200.0, "cents", Scale::Linear), 0,
        "Adds a vibrato of this extent, which swells in on held notes.";
    VibratoSpeed: "vibrato_speed", "Vibrato Speed", Pitch, number(3.0, 9.0, "Hz", Scale::Linear), 5.5,
        "The speed of the added vibrato.";
    Key: "key", "Key", Song, Kind::Choice(Key::CHOICES), Key::C as u8,
        "The first note of the scale.";
    Scale: "scale", "Scale", Song, Kind::Choice(ScaleKind::CHOICES), ScaleKind::Chromatic as u8,
        "The notes to correct to. With MIDI, the last key that is held.";
    NoteC: "note_c", "Note C", Song, Kind::Choice(SWITCH), 1, "Whether notes may be corrected to C.";
    NoteCSharp: "note_c_sharp", "Note C#", Song, Kind::Choice(SWITCH), 1, "Whether notes may be corrected to C#.";
    NoteD: "note_d", "Note D", Song, Kind::Choice(SWITCH), 1, "Whether notes may be corrected to D.";
    NoteDSharp: "note_d_sharp", "Note D#", Song, Kind::Choice(SWITCH), 1, "Whether notes may be corrected to D#.";
    NoteE: "note_e", "Note E", Song, Kind::Choice(SWITCH), 1, "Whether notes may be corrected to E.";
    NoteF: "note_f", "Note F", Song, Kind::Choice(SWITCH), 1, "Whether notes may be corrected to F.";
    NoteFSharp: "note_f_sharp", "Note F#", Song, Kind::Choice(SWITCH), 1, "Whether notes may be corrected to F#.";
    NoteG: "note_g", "Note G", Song, Kind::Choice(SWITCH), 1, "Whether notes may be corrected to G.";
    NoteGSharp: "note_g_sharp", "Note G#", Song, Kind::Choice(SWITCH), 1, "Whether notes may be corrected to G#.";
    NoteA: "note_a", "Note A", Song, Kind::Choice(SWITCH), 1, "Whether notes may be corrected to A.";
    NoteASharp: "note_a_sharp", "Note A#", Song, Kind::Choice(SWITCH), 1, "Whether notes may be corrected to A#.";
    NoteB: "note_b", "Note B", Song, Kind::Choice(SWITCH), 1, "Whether notes may be corrected to B.";
    MidiOut: "midi_out", "MIDI Out", Song, Kind::Choice(MidiOut::CHOICES), MidiOut::Off as u8,
        "Sends the sung notes as MIDI, with or without a pitch bend that follows the voice.";
    Tame: "tame", "Tame", Tone, PERCENT, 0,
        "Lowers each harmonic that stands out from its neighbours, while it does.";
    TameFrom: "tame_from", "Tame From", Tone, BAND_EDGE, 1000, "The lowest frequency that is tamed.";
    TameTo: "tame_to", "Tame To", Tone, BAND_EDGE, 16000, "The highest frequency that is tamed.";
    Deess: "deess", "De-ess", Tone, number(0.0, 24.0, "dB", Scale::Linear), 0,
        "The most that a sibilant is lowered. Vowels, breaths and other consonants stay.";
    Voice1: "voice1", "Voice 1", Voices, Kind::Choice(INTERVALS), 0,
        "An added voice: its interval in the scale, or MIDI for a key that is held.";
    Voice1Gain: "voice1_gain", "Voice 1 Level", Voices, VOICE_GAIN, -6,
        "Level of voice 1. At 0 dB it is as loud as the lead.";
    Voice1Pan: "voice1_pan", "Voice 1 Pan", Voices, PAN, -50, "Places voice 1 from left to right.";
    Voice1Formant: "voice1_formant", "Voice 1 Formant", Voices, SEMITONES, 0,
        "Makes voice 1 a smaller or a larger singer.";
    Voice2: "voice2", "Voice 2", Voices, Kind::Choice(INTERVALS), 0,
        "An added voice: its interval in the scale, or MIDI for a key that is held.";
    Voice2Gain: "voice2_gain", "Voice 2 Level", Voices, VOICE_GAIN, -6,
        "Level of voice 2. At 0 dB it is as loud as the lead.";
    Voice2Pan: "voice2_pan", "Voice 2 Pan", Voices, PAN, 50, "Places voice 2 from left to right.";
    Voice2Formant: "voice2_formant", "Voice 2 Formant", Voices, SEMITONES, 0,
        "Makes voice 2 a smaller or a larger singer.";
    Voice3: "voice3", "Voice 3", Voices, Kind::Choice(INTERVALS), 0,
        "An added voice: its interval in the scale, or MIDI for a key that is held.";
    Voice3Gain: "voice3_gain", "Voice 3 Level", Voices, VOICE_GAIN, -6,
        "Level of voice 3. At 0 dB it is as loud as the lead.";
    Voice3Pan: "voice3_pan", "Voice 3 Pan", Voices, PAN, -100, "Places voice 3 from left to right.";
    Voice3Formant: "voice3_formant", "Voice 3 Formant", Voices, SEMITONES, 0,
        "Makes voice 3 a smaller or a larger singer.";
    Voice4: "voice4", "Voice 4", Voices, Kind::Choice(INTERVALS), 0,
        "An added voice: its interval in the scale, or MIDI for a key that is held.";
    Voice4Gain: "voice4_gain", "Voice 4 Level", Voices, VOICE_GAIN, -6,
        "Level of voice 4. At 0 dB it is as loud as the lead.";
    Voice4Pan: "voice4_pan", "Voice 4 Pan", Voices, PAN, 100, "Places voice 4 from left to right.";
    Voice4Formant: "voice4_formant", "Voice 4 Formant", Voices, SEMITONES, 0,
        "Makes voice 4 a smaller or a larger singer.";
    LeadGain: "lead_gain", "Lead Level", Voices, VOICE_GAIN, 0, "Level of the lead among the voices.";
    Humanize: "humanize", "Humanize", Voices, PERCENT, 30,
        "How far each added voice strays in time and pitch, like another take.";
    Source: "source", "Source", Analysis, Kind::Choice(Source::CHOICES), Source::Any as u8,
        "With Voice, a singer is followed and edited, and an accompaniment is not.";
    LowLatency: "low_latency", "Low Latency", Analysis, Kind::Choice(SWITCH), 0,
        "Takes live mode to 3 ms, for a singer's headphones. Changes then reach a note a little after its start.";
}

impl Setting {
    /// The gains of harmonics 1 to 16, then that of all the upper ones.
    pub const HARMONICS: [Self; 17] = *Self::ALL.first_chunk().unwrap();
    /// The switches of the twelve notes, from C up.
    pub const NOTES: [Self; 12] = *Self::ALL
        .split_at(Self::NoteC as usize)
        .1
        .first_chunk()
        .unwrap();
}
