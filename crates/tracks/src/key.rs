//! Finds the key, the scale and the tuning of a list of notes.

use std::f64::consts::{PI, TAU};
use std::io::{self, BufWriter, Write};

use fanwarp_dsp::settings::{Key, ScaleKind};
use fanwarp_dsp::{Note, Setting, Settings};

const STANDARD_TUNING_HZ: f32 = 440.0;
/// The key profile, in which a note outside the scale counts 0. The steps within the scale are small,
/// since correction needs the right notes more than the right tonic.
const TONIC_WEIGHT: f64 = 1.0;
const TRIAD_WEIGHT: f64 = 0.95;
const SCALE_WEIGHT: f64 = 0.88;

/// A key that the notes may be in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// The tonic.
    pub key: Key,
    /// Major or minor.
    pub scale: ScaleKind,
    /// The pitch of A4, within a quarter tone of 440 Hz. It is the same for all candidates.
    pub tuning_hz: f32,
    /// From 0 to 1. Notes that all lie in the scale give 0.88 or more.
    pub fit: f32,
}

/// Every major and minor key, best first, or none if there are no notes.
///
/// Offer more than the first: a tune of five different notes may lie in three keys.
pub fn find(notes: &[Note]) -> Vec<Candidate> {
    let tuning_hz = tuning_hz(notes);
    let Some(shares) = pitch_class_shares(notes, tuning_hz) else {
        return Vec::new();
    };
    let candidate = |key, scale| {
        let weighted = (0..)
            .zip(shares)
            .map(|(class, share)| share * weight(key, scale, class));
        Candidate {
            key,
            scale,
            tuning_hz,
            fit: weighted.sum::<f64>() as f32,
        }
    };
    let mut candidates: Vec<_> = [ScaleKind::Major, ScaleKind::Minor]
        .into_iter()
        .flat_map(|scale| Key::ALL.iter().map(move |&key| candidate(key, scale)))
        .collect();
    candidates.sort_by(|a, b| b.fit.total_cmp(&a.fit));
    candidates
}

/// Writes a header, then one row per candidate, spelt as the settings are.
pub fn write_csv(out: impl Write, candidates: &[Candidate]) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    writeln!(out, "key,scale,tuning_hz,fit")?;
    for Candidate {
        key,
        scale,
        tuning_hz,
        fit,
    } in candidates
    {
        let key = Setting::Key.encode(f32::from(*key as u8));
        let scale = Setting::Scale.encode(f32::from(*scale as u8));
        writeln!(out, "{key},{scale},{tuning_hz:.1},{fit:.3}")?;
    }
    out.flush()
}

/// Each note's nearest key, its distance from that key in semitones, and its length.
fn measured(notes: &[Note], tuning_hz: f32) -> impl Iterator<Item = (u8, f64, f64)> {
    let sounding = notes
        .iter()
        .filter(|note| note.centre_hz > 0.0 && note.end_s > note.start_s);
    sounding.map(move |note| {
        let (key, cents) = note.key(tuning_hz);
        (key, f64::from(cents) / 100.0, note.end_s - note.start_s)
    })
}

/// The circular mean of the notes' offsets, weighted by length. A plain mean would average 49 cents
/// sharp and 49 cents flat to 0, though they are 2 cents apart.
fn tuning_hz(notes: &[Note]) -> f32 {
    let (mut sine, mut cosine) = (0.0, 0.0);
    for (_, offset, length_s) in measured(notes, STANDARD_TUNING_HZ) {
        sine += length_s * (TAU * offset).sin();
        cosine += length_s * (TAU * offset).cos();
    }
    STANDARD_TUNING_HZ * (f64::atan2(sine, cosine) / TAU / 12.0).exp2() as f32
}

/// The share of the time on each pitch class, from C. A note counts less as it nears a quarter tone,
/// where it could be either neighbour.
fn pitch_class_shares(notes: &[Note], tuning_hz: f32) -> Option<[f64; 12]> {
    let mut lengths_s = [0.0; 12];
    for (key, offset, length_s) in measured(notes, tuning_hz) {
        lengths_s[usize::from(key % 12)] += length_s * (PI * offset).cos().max(0.0);
    }
    let total_s: f64 = lengths_s.iter().sum();
    (total_s > 0.0).then(|| lengths_s.map(|length_s| length_s / total_s))
}

fn weight(key: Key, scale: ScaleKind, class: i32) -> f64 {
    let settings = Settings::default().with_key(key).with_scale(scale);
    match (class - key as i32).rem_euclid(12) {
        _ if !settings.in_scale(class) => 0.0,
        0 => TONIC_WEIGHT,
        3 | 4 | 7 => TRIAD_WEIGHT,
        _ => SCALE_WEIGHT,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A second on each of these MIDI pitches.
    fn tune(pitches: impl IntoIterator<Item = f32>) -> Vec<Note> {
        let note = |(start_s, pitch): (u32, f32)| {
            let mut note = Note::default();
            (note.start_s, note.end_s) = (start_s.into(), (start_s + 1).into());
            note.centre_hz = 440.0 * ((pitch - 69.0) / 12.0).exp2();
            note
        };
        (0..).zip(pitches).map(note).collect()
    }

    #[test]
    fn a_scale_and_its_triad_give_their_key_at_any_tuning() {
        for (scale, steps) in [
            (ScaleKind::Major, [0u8, 2, 4, 5, 7, 9, 11, 12, 7, 4, 0]),
            (ScaleKind::Minor, [0, 2, 3, 5, 7, 8, 10, 12, 7, 3, 0]),
        ] {
            for &key in Key::ALL {
                let offset = 0.08 * f32::from(key as u8) - 0.45;
                let best = find(&tune(
                    steps.map(|step| f32::from(48 + key as u8 + step) + offset),
                ))[0];
                assert_eq!((best.key, best.scale), (key, scale));
                assert!((best.tuning_hz - 440.0 * (offset / 12.0).exp2()).abs() < 0.01);
            }
        }
    }

    #[test]
    fn notes_on_both_sides_of_a_quarter_tone_average_to_between_them() {
        let best = find(&tune([60.3, 62.6, 64.3, 67.6]))[0];
        assert!((best.tuning_hz - 440.0 * (0.45f32 / 12.0).exp2()).abs() < 0.01);
    }

    #[test]
    fn a_long_fifth_does_not_outweigh_a_note_that_its_key_lacks() {
        let best = find(&tune([
            67.0, 67.0, 67.0, 67.0, 60.0, 62.0, 64.0, 65.0, 71.0,
        ]))[0];
        assert_eq!((best.key, best.scale), (Key::C, ScaleKind::Major));
    }

    #[test]
    fn no_notes_give_no_key() {
        assert_eq!(find(&[]), []);
        assert_eq!(find(&[Note::default()]), []);
    }
}
