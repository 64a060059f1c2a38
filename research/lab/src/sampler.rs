//! Random notes and tunes on the sampled instruments of a General MIDI SoundFont.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use fastrand::Rng;
use rustysynth::{SoundFont, Synthesizer, SynthesizerSettings};

use crate::clip::{Clip, Collection, Labels, stem};
use crate::contour::UNKNOWN;
use crate::degrade::log_between;
use crate::note::{self, STEP_S};

pub(crate) const RATE_HZ: u32 = 24_000;
/// The samples in a step of the labels.
const STEP: usize = (STEP_S * RATE_HZ as f64) as usize;
const CLIP_STEPS: usize = 300;
/// How long a note rings on after its key is let go.
const RELEASE_STEPS: usize = 25;
pub(crate) const PROGRAM_CHANGE: i32 = 0xC0;
/// The family that has sampled singers.
pub(crate) const VOICES: &str = "voices and synthesizers";

/// A General MIDI program from 0, and its lowest and highest key.
type Instrument = (u8, u8, u8);

/// Those that sound one pitch, the key's. Each family gets the same time.
#[rustfmt::skip]
const FAMILIES: [(&str, &[Instrument]); 8] = [
    ("keyboards", &[(0, 23, 108), (0, 84, 108), (1, 23, 108), (2, 28, 103), (4, 28, 100),
        (5, 28, 100), (6, 29, 89), (7, 29, 84), (8, 60, 108), (11, 53, 89), (12, 45, 96)]),
    ("plucked strings", &[(24, 38, 84), (25, 38, 84), (26, 35, 88), (27, 30, 88), (28, 35, 84),
        (29, 35, 88), (30, 35, 88), (46, 26, 103), (105, 48, 84), (107, 50, 84)]),
    ("basses", &[(32, 23, 55), (33, 23, 55), (33, 28, 43), (34, 23, 55), (35, 23, 55),
        (36, 23, 55), (37, 23, 55), (38, 23, 55), (39, 23, 55)]),
    ("bowed strings", &[(40, 55, 103), (41, 48, 88), (42, 36, 81), (42, 36, 55), (43, 24, 62),
        (43, 28, 45), (110, 55, 96)]),
    ("brass", &[(56, 52, 86), (57, 31, 74), (58, 24, 60), (59, 52, 82), (60, 34, 77)]),
    ("reeds", &[(22, 60, 96), (64, 56, 88), (65, 49, 81), (66, 44, 76), (67, 34, 69), (68, 58, 92),
        (69, 52, 81), (70, 34, 75), (70, 23, 46), (71, 38, 94), (111, 55, 84)]),
    ("flutes", &[(72, 74, 108), (73, 59, 98), (73, 79, 98), (74, 60, 98), (75, 60, 96),
        (76, 55, 84), (77, 55, 88), (78, 72, 104), (79, 60, 96)]),
    (VOICES, &[(52, 43, 81), (53, 43, 81), (54, 43, 84), (80, 24, 100),
        (81, 24, 100), (82, 48, 96), (85, 43, 84)]),
];

/// A collection of about `family_s` for each family of instruments.
pub(crate) fn play(path: &Path, family_s: f64, rng: &mut Rng) -> Result<Vec<Collection>> {
    let mut synthesizer = open(path).with_context(|| path.display().to_string())?;
    let count = (family_s / (CLIP_STEPS as f64 * STEP_S)) as usize;
    let collection = |(family, instruments): (&str, &[Instrument])| Collection {
        name: format!("{} {family}", stem(path)),
        clips: (instruments.iter().cycle().take(count))
            .map(|&instrument| clip(&mut synthesizer, instrument, rng))
            .collect(),
        labels: Labels::Nominal,
    };
    Ok(FAMILIES.map(collection).into())
}

pub(crate) fn open(path: &Path) -> Result<Synthesizer> {
    let font = SoundFont::new(&mut BufReader::new(File::open(path)?))?;
    let mut settings = SynthesizerSettings::new(RATE_HZ as i32);
    settings.enable_reverb_and_chorus = false;
    Ok(Synthesizer::new(&Arc::new(font), &settings)?)
}

/// Long notes or a tune, slurred or with rests.
fn clip(synthesizer: &mut Synthesizer, instrument: Instrument, rng: &mut Rng) -> Clip {
    let (program, lowest, highest) = instrument;
    let (mut samples, mut labels) = (Vec::new(), Vec::new());
    let (mut key, loudness) = (rng.u8(lowest..=highest), rng.i32(40..=112));
    let (name, usual_steps) = (
        format!("program {program} from key {key}"),
        log_between(rng, 20.0, 150.0),
    );
    let mut start = rng.usize(..30);
    while start < CLIP_STEPS - 40 {
        let held = (usual_steps * log_between(rng, 0.6, 1.6)) as usize;
        synthesizer.reset();
        synthesizer.process_midi_message(0, PROGRAM_CHANGE, program.into(), 0);
        let sound = sound(synthesizer, key, loudness + rng.i32(-15..=15), held);

        samples.resize(start * STEP + sound.len(), 0.0);
        labels.resize(samples.len() / STEP, 0.0);
        let [own, others] =
            [&sound, &samples[start * STEP..]].map(|part| note::powers(part, RATE_HZ));
        let own_labels = note::labels(&own, note::key_hz(key), held);
        for (step, label) in own_labels.into_iter().enumerate() {
            // The note before may still be the louder one.
            labels[start + step] = if own[step] >= 4.0 * others[step] {
                label
            } else {
                UNKNOWN
            };
        }
        (samples[start * STEP..].iter_mut().zip(sound)).for_each(|(mix, sample)| *mix += sample);

        start += held + if rng.bool() { 0 } else { rng.usize(5..50) };
        key = key
            .saturating_add_signed(rng.i8(-12..=12))
            .clamp(lowest, highest);
    }
    Clip {
        name,
        samples,
        sample_rate_hz: RATE_HZ,
        labels: note::contour(labels),
    }
}

/// One note, whose release is faded out.
fn sound(synthesizer: &mut Synthesizer, key: u8, velocity: i32, held_steps: usize) -> Vec<f32> {
    let (held, released) = (held_steps * STEP, RELEASE_STEPS * STEP);
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; held + released]);
    synthesizer.note_on(0, key.into(), velocity);
    synthesizer.render(&mut left[..held], &mut right[..held]);
    synthesizer.note_off(0, key.into());
    synthesizer.render(&mut left[held..], &mut right[held..]);
    for (left_over, sample) in left.iter_mut().rev().take(released).enumerate() {
        *sample *= left_over as f32 / released as f32;
    }
    left
}
