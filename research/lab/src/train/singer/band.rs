//! A General MIDI band that accompanies a voice, in its key and often on its notes.

use fastrand::Rng;
use rustysynth::Synthesizer;

use crate::clip::Clip;
use crate::degrade::log_between;
use crate::sampler::{PROGRAM_CHANGE, RATE_HZ};

/// MIDI channels.
const CHORDS: i32 = 0;
const BASS: i32 = 1;
const TUNE: i32 = 2;
const DRUMS: i32 = 9;
const PIANOS: [i32; 3] = [0, 0, 1];
/// Keyboards, organs, accordion, guitars, harp, strings, brass and pads.
const ACCOMPANISTS: [i32; 16] = [4, 5, 6, 16, 19, 21, 24, 24, 25, 25, 27, 29, 46, 48, 61, 89];
/// The semitones of a triad or a seventh chord above its root.
const CHORD_SHAPES: [&[i32]; 4] = [&[0, 4, 7], &[0, 3, 7], &[0, 4, 7, 10], &[0, 3, 7, 10]];
/// Kick, snare, hi-hats, toms and cymbals.
const DRUM_KEYS: [i32; 8] = [36, 36, 38, 42, 42, 46, 45, 51];

/// Plays for as long as the voice sings, at the sampler's rate.
pub(super) fn accompany(synthesizer: &mut Synthesizer, voice: &Clip, rng: &mut Rng) -> Vec<f32> {
    let program = if rng.bool() {
        PIANOS[rng.usize(..PIANOS.len())]
    } else {
        ACCOMPANISTS[rng.usize(..ACCOMPANISTS.len())]
    };
    synthesizer.reset();
    for (channel, program) in [(CHORDS, program), (BASS, rng.i32(32..=39)), (TUNE, program)] {
        synthesizer.process_midi_message(channel, PROGRAM_CHANGE, program, 0);
    }
    let [has_bass, has_drums, doubles_tune, is_broken] = [4, 5, 3, 2].map(|n| rng.u8(..n) == 0);
    let beat_s = f64::from(log_between(rng, 0.18, 0.7));
    let (beats_per_chord, lowest, loudness) =
        (rng.usize(2..=6), rng.i32(45..=64), rng.i32(45..100));
    let beat = (beat_s * f64::from(RATE_HZ)) as usize;
    let mut samples = vec![0.0; (voice.seconds() * f64::from(RATE_HZ)) as usize];
    let (mut right, mut chord, mut sung_key) = (vec![0.0; beat], Vec::new(), rng.i32(48..72));
    for (index, left) in samples.chunks_mut(beat).enumerate() {
        let sung_hz = voice.labels.at((index as f64 + 0.5) * beat_s);
        let last_key = sung_key;
        if sung_hz > 0.0 {
            sung_key = (69.0 + 12.0 * (sung_hz / 440.0).log2()).round() as i32;
        } else if rng.bool() {
            sung_key = (sung_key + rng.i32(-4..=4)).clamp(43, 81);
        }
        let is_new_chord = index % beats_per_chord == 0;
        let mut keys = Vec::new();
        if is_new_chord {
            synthesizer.note_off_all(false);
            let shape = CHORD_SHAPES[rng.usize(..CHORD_SHAPES.len())];
            let root = sung_key - shape[rng.usize(..shape.len())];
            let above = |floor: i32, key: i32| floor + (key - floor).rem_euclid(12);
            chord = shape
                .iter()
                .map(|step| above(lowest, root + step))
                .collect();
            keys.push(if has_bass {
                (BASS, above(28, root))
            } else {
                (CHORDS, above(lowest - 14, root))
            });
        }
        if is_broken {
            keys.push((CHORDS, chord[index % chord.len()]));
        } else if is_new_chord || rng.u8(..3) == 0 {
            keys.extend(chord.iter().map(|&key| (CHORDS, key)));
        }
        if doubles_tune && (is_new_chord || sung_key != last_key) {
            synthesizer.note_off_all_channel(TUNE, false);
            keys.push((TUNE, sung_key));
        }
        if has_drums {
            keys.push((DRUMS, DRUM_KEYS[rng.usize(..DRUM_KEYS.len())]));
        }
        for (channel, key) in keys {
            synthesizer.note_off(channel, key);
            let accent = if channel == TUNE { 15 } else { 0 };
            synthesizer.note_on(channel, key, loudness + accent + rng.i32(-12..=12));
        }
        synthesizer.render(left, &mut right[..left.len()]);
    }
    samples
}
