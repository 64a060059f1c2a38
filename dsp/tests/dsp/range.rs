//! The whole range, from a bass to a whistle, and what lies outside it or only seems to be a note.

use fanwarp_dsp::Frame;

use crate::rig::{SOUNDING_MODES, share, track};
use crate::signal::{
    Melody, RATE_HZ, cents, key_hz, mixed, samples_in, scaled, vibrato, white_noise,
};

/// The frames of one sound of a second or so, after 0.2 s of silence, from 40 ms into it.
fn frames_of(sound: &[f32], text: &str) -> Vec<Frame> {
    let take = [&vec![0.0; samples_in(0.2)], sound].concat();
    let take = mixed(&take, &white_noise(take.len(), 1e-4), 1.0);
    track(&[&take], RATE_HZ, text, 0.24)
}

fn is_near(found_hz: f32, true_hz: f64) -> bool {
    cents(found_hz.into(), true_hz).abs() < 30.0
}

/// Asserts that each key is followed, when held quite still with these harmonics.
#[track_caller]
fn holds(keys: &[u8], level: impl Fn(f64) -> f64, text: &str) {
    for true_hz in keys.iter().map(|&key| key_hz(key.into())) {
        let frames = frames_of(&Melody::new(0.8, |_| true_hz).sung(8000.0, &level), text);
        let right = share(&frames, |frame| is_near(frame.f0_hz, true_hz));
        assert!(right > 0.95, "{true_hz} Hz, {text}: {right} of the frames");
    }
}

fn dark(k: f64) -> f64 {
    0.4f64.powf((k - 2.0).max(0.0))
}

fn buzz(length_s: f64, mains_hz: f64) -> Vec<f32> {
    Melody::new(length_s, |_| mains_hz).sung(2000.0, |k| 1.0 / k)
}

#[test]
fn a_dark_steady_bass_is_a_note() {
    holds(&[33, 34, 35, 36, 38], dark, "");
    holds(&[23, 26, 28, 31, 32], dark, "mode=fine f0_min=30");
    holds(&[40, 43], dark, "mode=live");
}

#[test]
fn a_low_sine_is_a_note() {
    holds(&[33, 34, 35, 38, 43], |k| f64::from(k == 1.0), "");
}

#[test]
fn the_whistle_register_needs_no_setting() {
    for mode in SOUNDING_MODES {
        holds(&[95, 99, 104, 107], |k| k.powi(-3), mode);
    }
}

#[test]
fn weak_but_clear_odd_harmonics_settle_the_octave() {
    let level = |k: f64| if k % 2.0 == 1.0 { 0.056 } else { 1.0 } / (k / 2.0).max(1.0);
    for mode in SOUNDING_MODES {
        holds(&[48, 55, 60, 62, 64, 69], level, mode);
    }
}

#[test]
fn a_note_is_kept_while_one_harmonic_swells_20_db_over_the_fundamental() {
    for (key, loud, text) in [
        (31, 4.0, "mode=fine f0_min=30"),
        (70, 3.0, ""),
        (78, 2.0, ""),
    ] {
        let true_hz = key_hz(key.into());
        let note = Melody::new(1.5, vibrato(true_hz, 5.0, 8.0));
        let mut sound = note.sung(8000.0, |k| 0.1 * f64::from(k != loud) / k);
        let harmonic = note.sung(8000.0, |k| f64::from(k == loud));
        for (n, (sample, harmonic)) in sound.iter_mut().zip(harmonic).enumerate() {
            *sample += (n as f32 / samples_in(1.0) as f32).min(1.0).powi(2) * harmonic;
        }
        let right = share(&frames_of(&sound, text), |frame| {
            is_near(frame.f0_hz, true_hz)
        });
        assert!(right > 0.98, "key {key}: {right} of the frames");
    }
}

#[test]
fn a_slurred_leap_of_an_octave_is_followed_within_40_ms() {
    for (from_hz, to_hz) in [(165.0, 330.0), (330.0, 165.0), (880.0, 440.0)] {
        let leap = Melody::new(1.0, |t_s| if t_s < 0.5 { from_hz } else { to_hz }).voice();
        for mode in SOUNDING_MODES {
            let frames = track(&[&leap], RATE_HZ, mode, 0.0);
            let mut after = frames
                .iter()
                .filter(|frame| (0.54..0.9).contains(&frame.time_s));
            assert!(
                after.all(|frame| is_near(frame.f0_hz, to_hz)),
                "{to_hz} Hz, {mode}"
            );
        }
    }
}

#[test]
fn a_breathy_high_flute_keeps_its_octave() {
    for key in [84, 91, 96] {
        // Overblown, the pipe's breath still rings at the octave below.
        let true_hz = key_hz(key.into());
        let mut breath = white_noise(samples_in(1.0), 0.02);
        let echo = samples_in(2.0 / true_hz);
        (echo..breath.len()).for_each(|n| breath[n] += 0.85 * breath[n - echo]);
        let flute = Melody::new(1.0, vibrato(true_hz, 5.0, 10.0)).sung(8000.0, |k| k.powi(-3));
        let frames = frames_of(&mixed(&flute, &breath, 1.0), "");
        let right = share(&frames, |frame| is_near(frame.f0_hz, true_hz));
        assert_eq!(right, 1.0, "key {key}");
    }
}

#[test]
fn a_note_outside_the_range_is_named_and_not_followed() {
    for (true_hz, text) in [
        (1100.0, "f0_max=800"),
        (130.0, "f0_min=200"),
        (41.2, ""),
        (65.4, "mode=live"),
    ] {
        let frames = frames_of(&Melody::new(0.8, |_| true_hz).voice(), text);
        let named = |frame: &Frame| frame.f0_hz == 0.0 && is_near(frame.out_of_range_hz, true_hz);
        assert!(share(&frames, named) > 0.95, "{true_hz} Hz, {text}");
    }
}

#[test]
fn mains_hum_is_no_pitch_in_or_out_of_range() {
    for (mains_hz, gain) in [(49.97, 1.0), (60.04, 1.0), (100.0, 0.01), (120.0, 0.01)] {
        for mode in ["mode=live", "", "mode=fine f0_min=30"] {
            let frames = track(&[&scaled(&buzz(1.5, mains_hz), gain)], RATE_HZ, mode, 0.7);
            let heard = share(&frames, |frame| frame.f0_hz + frame.out_of_range_hz > 0.0);
            assert_eq!(heard, 0.0, "{mains_hz} Hz, {mode}");
        }
    }
}

#[test]
fn hum_is_no_pitch_in_the_pauses_of_a_song() {
    let sings = |t_s: f64| t_s % 1.0 < 0.6;
    let song = Melody::new(3.2, |t_s| {
        f64::from(sings(t_s)) * vibrato(220.0, 5.5, 30.0)(t_s)
    });
    let mut frames = track(
        &[&mixed(&song.voice(), &buzz(3.2, 60.0), 0.03)],
        RATE_HZ,
        "",
        0.0,
    );
    frames.retain(|frame| !sings(frame.time_s - 0.04) && !sings(frame.time_s + 0.04));
    assert!(share(&frames, |frame| frame.f0_hz > 0.0) < 0.05);
}

#[test]
fn the_notes_next_to_the_mains_can_be_held_for_long_over_its_hum() {
    for true_hz in [34.0, 35.0].map(key_hz) {
        let note = Melody::new(12.0, |t_s| f64::from(t_s > 1.0) * true_hz).sung(2000.0, dark);
        let frames = track(&[&mixed(&note, &buzz(12.0, 60.0), 0.02)], RATE_HZ, "", 1.1);
        assert_eq!(share(&frames, |frame| is_near(frame.f0_hz, true_hz)), 1.0);
    }
}
