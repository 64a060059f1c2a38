//! Edits of a voice that sounds over a band.

use crate::rig::{SOUNDING_MODES, process};
use crate::signal::{Melody, key_hz, mixed, vibrato};

const LENGTH_S: f64 = 1.5;

fn singer(semitones: f64) -> Melody {
    Melody::new(LENGTH_S, vibrato(key_hz(63.0 + semitones), 5.5, 50.0))
}

fn chord() -> [Melody; 3] {
    [43.0, 50.0, 71.0].map(|key| Melody::new(LENGTH_S, move |_| key_hz(key)))
}

fn mix() -> Vec<f32> {
    let notes = chord().map(|note| note.sung(600.0, |k| f64::from(k == 1.0)));
    (notes.iter()).fold(singer(0.0).voice(), |mix, note| mixed(&mix, note, 0.15))
}

#[test]
fn the_singer_is_moved_or_lowered_and_the_band_stays() {
    let input = mix();
    for mode in SOUNDING_MODES {
        for (text, semitones, gain_db) in [
            ("pitch_shift=1", 1.0, 0.0),
            (
                "lead_gain=-60 voice1=-4th voice1_gain=-6 humanize=0",
                -5.0,
                -6.0,
            ),
        ] {
            let output = process(&input, &format!("source=voice {text} {mode}"));
            let change_db =
                |melody: &Melody, k| melody.harmonic_db(&output, k) - melody.harmonic_db(&input, k);
            for note in &chord() {
                assert!(
                    change_db(note, 1).abs() < 3.0,
                    "{mode} {text}: {}",
                    change_db(note, 1)
                );
            }
            assert!(change_db(&singer(0.0), 2) < -20.0, "{mode} {text}");
            let new_db =
                singer(semitones).harmonic_db(&output, 1) - singer(0.0).harmonic_db(&input, 1);
            assert!((new_db - gain_db).abs() < 3.0, "{mode} {text}: {new_db} dB");
        }
    }
}
