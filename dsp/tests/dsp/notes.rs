//! Finding notes.

use std::f64::consts::TAU;

use fanwarp_dsp::Note;

use crate::rig::{Rig, SOUNDING_MODES, settings};
use crate::signal::{
    Melody, RATE_HZ, cents, in_a_room, key_hz, mixed, samples_in, scaled, slurred, tune, vibrato,
    white_noise,
};

fn notes_at(sample_rate_hz: u32, samples: &[f32], text: &str) -> Vec<Note> {
    let mut rig = Rig::new(sample_rate_hz, 1, &settings(text));
    let silence = vec![0.0; rig.engine.note_delay_samples()];
    rig.block(&mut [&mut [samples, &silence].concat()]);
    let ended = rig.track.iter().filter_map(|frame| frame.ended_note);
    ended.collect()
}

fn notes_of(samples: &[f32], text: &str) -> Vec<Note> {
    notes_at(RATE_HZ, samples, text)
}

fn keys(notes: &[Note]) -> Vec<u8> {
    notes.iter().map(|note| note.key(440.0).0).collect()
}

#[test]
fn a_note_has_its_times_centre_and_level_in_every_mode_and_at_any_rate() {
    for (mode, rate_hz) in [
        ("mode=monitor", 8000),
        ("mode=live", 44_100),
        ("mode=balanced", 96_000),
        ("mode=fine", 48_000),
    ] {
        let sine = Melody::at_rate(rate_hz, 1.0, tune(0.8, &[60.3])).sung(300.0, |_| 1.0);
        let [note] = notes_at(rate_hz, &sine, mode)[..] else {
            panic!("{mode}: not one note");
        };
        let is_right = (note.start_s - 0.2).abs() < 0.04
            && (note.end_s - 1.0).abs() < 0.04
            && cents(note.centre_hz.into(), key_hz(60.3)).abs() < 1.0
            && (note.level_db - 10.0 * (0.2f32 * 0.2 / 2.0).log10()).abs() < 0.5
            && note.vibrato_hz == 0.0;
        assert!(is_right, "{mode}: {note:?}");
    }
}

#[test]
fn a_vibrato_wider_than_a_semitone_is_one_note() {
    for (speed_hz, extent) in [(4.5, 110.0), (5.5, 150.0), (7.0, 200.0)] {
        let voice = Melody::new(2.0, vibrato(key_hz(69.0), speed_hz, extent)).voice();
        let notes = notes_of(&voice, "");
        assert_eq!(keys(&notes), [69], "{extent} cents: {notes:?}");
    }
}

#[test]
fn semitones_that_are_slurred_under_a_wide_vibrato_are_notes() {
    let written = [57.0, 58.0, 57.0, 56.0];
    let pitch_at = |t_s| tune(0.8, &written)(t_s) * vibrato(1.0, 5.5, 70.0)(t_s);
    let voice = Melody::new(3.5, pitch_at).voice();
    for mode in ["mode=live", "mode=balanced"] {
        assert_eq!(keys(&notes_of(&voice, mode)), [57, 58, 57, 56], "{mode}");
    }
}

#[test]
fn a_scoop_belongs_to_its_note_and_does_not_lower_it() {
    let scoop = |t_s: f64| key_hz(62.0 - 2.5 * (-t_s / 0.04).exp());
    let notes = notes_of(&Melody::new(0.6, scoop).voice(), "");
    assert_eq!(keys(&notes), [62]);
    assert!(notes[0].start_s < 0.05 && notes[0].key(440.0).1.abs() < 10.0);
}

#[test]
fn a_dip_repeats_a_note_and_a_tremolo_does_not() {
    let voice = Melody::new(1.5, |_| key_hz(57.0)).voice();
    let shaped = |gain_db: &dyn Fn(f64) -> f64| -> Vec<f32> {
        let gain = |n: u32| 10f64.powf(gain_db(f64::from(n) / f64::from(RATE_HZ)) / 20.0) as f32;
        (0..).zip(&voice).map(|(n, x)| x * gain(n)).collect()
    };
    let dipped = shaped(&|t_s| -14.0 * (-((t_s - 0.7) / 0.03).powi(2)).exp());
    let notes = notes_of(&dipped, "");
    assert_eq!(keys(&notes), [57, 57]);
    assert!((notes[1].start_s - 0.7).abs() < 0.05);
    let trembling = shaped(&|t_s| 3.0 * (TAU * 5.0 * t_s).sin());
    assert_eq!(keys(&notes_of(&trembling, "")), [57]);
}

#[test]
fn each_note_of_a_run_is_found() {
    let written = [60.0, 62.0, 64.0, 65.0, 67.0, 69.0, 71.0, 72.0];
    let notes = notes_of(&Melody::new(1.6, tune(0.16, &written)).voice(), "");
    assert_eq!(keys(&notes), written.map(|key| key as u8));
    assert!(notes.is_sorted_by(|a, b| a.end_s <= b.start_s + 1e-6));
}

#[test]
fn staccato_notes_down_to_50_ms_are_found() {
    let written = [60.0, 64.0, 67.0, 55.0];
    for mode in ["mode=live", "mode=balanced"] {
        for note_s in [0.05, 0.08] {
            let pitch_at =
                |t_s: f64| f64::from((t_s + 0.05) % 0.25 < note_s) * tune(0.25, &written)(t_s);
            let notes = notes_of(&Melody::new(1.2, pitch_at).voice(), mode);
            assert_eq!(keys(&notes), [60, 64, 67, 55], "{mode}, {note_s} s");
        }
    }
}

#[test]
fn each_note_of_a_slurred_scale_of_80_ms_notes_is_found() {
    let written = [60.0, 62.0, 64.0, 65.0, 67.0, 69.0, 71.0, 72.0, 71.0, 69.0];
    let voice = Melody::new(1.1, slurred(0.08, 0.02, &written)).voice();
    for mode in ["mode=live", "mode=balanced"] {
        assert_eq!(
            keys(&notes_of(&voice, mode)),
            written.map(|key| key as u8),
            "{mode}"
        );
    }
}

#[test]
fn a_soft_phrase_after_a_loud_note_is_found_from_its_start() {
    let loud = Melody::new(1.0, tune(0.8, &[67.0])).voice();
    for (written, gain) in [
        ([60.0, 62.0], 0.04),
        ([67.0, 65.0], 0.04),
        ([60.0, 62.0], 0.015),
    ] {
        let soft = scaled(&Melody::new(0.8, tune(0.25, &written)).voice(), gain);
        let take = [&loud[..], &soft].concat();
        let take = mixed(&take, &white_noise(take.len(), 1e-5), 1.0);
        for mode in SOUNDING_MODES {
            let notes = notes_of(&take, mode);
            assert_eq!(
                keys(&notes[1..]),
                written.map(|key| key as u8),
                "{mode}, {gain}"
            );
            assert!((notes[1].start_s - 1.2).abs() < 0.05, "{mode}: {notes:?}");
        }
    }
}

#[test]
fn an_echo_or_a_reverb_is_no_note() {
    let pitch_at = |t_s: f64| f64::from((t_s + 1.0) % 1.2 < 0.5) * tune(1.2, &[60.0, 64.0])(t_s);
    let dry = Melody::new(2.4, pitch_at).voice();
    let echoed = |delay_s: f64, gain: f32| {
        let echo = [&vec![0.0; samples_in(delay_s)], &dry[..]].concat();
        mixed(&dry, &echo, gain)
    };
    for take in [
        echoed(0.2, 0.05),
        echoed(0.45, 0.05),
        in_a_room(&dry, 1.5, -12.0),
    ] {
        let notes = notes_of(&take, "");
        assert_eq!(keys(&notes), [60, 64], "{notes:?}");
    }
}

#[test]
fn a_notes_vibrato_is_that_of_the_stretch_that_has_one() {
    for waver in [0.0, 8.0] {
        let pitch_at = |t_s: f64| match t_s {
            ..3.0 => vibrato(349.0, 5.0, waver)(t_s),
            _ => vibrato(349.0, 6.0, 100.0)(t_s),
        };
        let [note] = notes_of(&Melody::new(4.0, pitch_at).voice(), "")[..] else {
            panic!("not one note");
        };
        assert!((note.vibrato_cents - 100.0).abs() < 10.0, "{note:?}");
        assert!((note.vibrato_hz - 6.0).abs() < 0.3, "{note:?}");
    }
}

#[test]
fn a_notes_level_is_the_voices_beside_a_louder_channel() {
    let mut voice = Melody::new(1.5, tune(0.6, &[60.3])).sung(300.0, |_| 1.0);
    let mut hiss = white_noise(voice.len(), 0.5);
    let mut rig = Rig::new(RATE_HZ, 2, &settings(""));
    rig.block(&mut [&mut hiss, &mut voice]);
    let notes: Vec<_> = rig
        .track
        .iter()
        .filter_map(|frame| frame.ended_note)
        .collect();
    assert_eq!(keys(&notes), [60]);
    assert!((notes[0].level_db - 10.0 * (0.2f32 * 0.2 / 2.0).log10()).abs() < 0.5);
}

#[test]
fn noise_has_no_notes() {
    assert_eq!(notes_of(&white_noise(samples_in(2.0), 0.1), ""), []);
}

#[test]
fn the_key_follows_the_tuning() {
    let notes = notes_of(&Melody::new(0.5, |_| 415.0).voice(), "");
    let [(modern, _), (baroque, error)] = [440.0, 415.0].map(|a4_hz| notes[0].key(a4_hz));
    assert!((modern, baroque) == (68, 69) && error.abs() < 1.0);
}
