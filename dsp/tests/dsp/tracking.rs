//! The track of signals whose pitch is known, with the cases that trackers get wrong.

use std::f64::consts::{LN_2, TAU};

use fanwarp_dsp::Frame;

use crate::rig::{SOUNDING_MODES, rms, share, track};
use crate::signal::{
    Melody, RATE_HZ, cents, in_a_room, mixed, notes, scaled, vibrato, white_noise,
};

fn error_cents(frame: &Frame, melody: &Melody) -> f64 {
    cents(frame.f0_hz.into(), melody.pitch_at(frame.time_s))
}

/// Asserts that nearly every frame is within `tolerance_cents`.
#[track_caller]
fn follows(melody: &Melody, channels: &[&[f32]], text: &str, tolerance_cents: f64) {
    let frames = track(channels, melody.sample_rate_hz, text, 0.2);
    let right = share(&frames, |frame| {
        error_cents(frame, melody).abs() < tolerance_cents
    });
    assert!(right >= 0.98, "{text}: {right} of the frames");
}

fn singer(centre_hz: f64) -> Melody {
    Melody::new(1.2, vibrato(centre_hz, 5.5, 40.0))
}

#[test]
fn a_wide_vibrato_is_followed_to_half_a_cent_and_its_rate_to_3_percent() {
    let melody = Melody::new(1.2, vibrato(220.0, 6.0, 100.0));
    let frames = track(&[&melody.voice()], RATE_HZ, "", 0.2);
    assert!(rms(&frames, |frame| error_cents(frame, &melody)) < 0.5);
    let peak_cents_s = 100.0 * TAU * 6.0;
    let rate_error = |frame: &Frame| {
        f64::from(frame.rate_cents_s()) - peak_cents_s * (TAU * 6.0 * frame.time_s).cos()
    };
    assert!(rms(&frames, rate_error) < 0.03 * peak_cents_s);
}

#[test]
fn a_glide_as_fast_as_speech_is_caught_from_its_start() {
    for rate_per_s in [-8.0, 8.0] {
        // Glides of an octave and a half, with rests between them.
        let length_s = 1.5 * LN_2 / 8.0;
        let from_middle_s = move |t_s: f64| t_s % (2.0 * length_s) - length_s / 2.0;
        let melody = Melody::new(1.5, |t_s| match from_middle_s(t_s) {
            t_s if t_s < length_s / 2.0 => 200.0 * (rate_per_s * t_s).exp(),
            _ => 0.0,
        });
        for text in [
            "",
            "warp=linear",
            "warp=linear rate_count=7",
            "rate_grid=density",
        ] {
            let mut frames = track(&[&melody.voice()], RATE_HZ, text, 0.2);
            frames.retain(|frame| from_middle_s(frame.time_s).abs() < length_s / 2.0 - 0.022);
            let right = |frame: &Frame| {
                error_cents(frame, &melody).abs() < 10.0
                    && (f64::from(frame.rate_per_s) - rate_per_s).abs() < 0.5
            };
            assert!(
                share(&frames, right) > 0.9,
                "{text} at {rate_per_s}: {}",
                share(&frames, right)
            );
        }
    }
}

#[test]
fn a_weak_or_missing_fundamental_is_still_the_pitch() {
    let melody = singer(196.0);
    for (lowest, level) in [(2.0, 0.02), (2.0, 0.0), (3.0, 0.0)] {
        let voice = melody.sung(3600.0, |k| if k < lowest { level } else { 1.0 / k });
        for mode in SOUNDING_MODES {
            follows(&melody, &[&voice], mode, 10.0);
        }
    }
}

#[test]
fn a_sine_and_a_clarinet_keep_their_octave() {
    let melody = singer(196.0);
    follows(&melody, &[&melody.sung(0.0, |_| 1.0)], "", 5.0);
    follows(&melody, &[&melody.sung(3600.0, |k| k % 2.0 / k)], "", 5.0);
}

#[test]
fn a_note_above_1_khz_and_a_whistle_through_the_top_of_the_band() {
    let soprano = singer(1397.0);
    follows(&soprano, &[&soprano.sung(10_000.0, |k| 1.0 / k)], "", 5.0);
    for octaves_per_s in [-1.0, 1.0] {
        let whistle = Melody::new(2.0, |t_s| 2000.0 * (octaves_per_s * (t_s - 1.0)).exp2());
        for top_hz in [0.0, 16_000.0] {
            for mode in SOUNDING_MODES {
                follows(&whistle, &[&whistle.sung(top_hz, |k| 1.0 / k)], mode, 5.0);
            }
        }
    }
}

#[test]
fn a_wide_vibrato_above_1_khz_is_followed_in_each_mode() {
    for centre_hz in [1047.0, 1400.0, 2000.0] {
        let melody = Melody::new(1.2, vibrato(centre_hz, 6.5, 100.0));
        for mode in SOUNDING_MODES {
            follows(&melody, &[&melody.sung(10_000.0, |k| 1.0 / k)], mode, 15.0);
        }
    }
}

#[test]
fn live_mode_has_a_note_within_10_ms_of_its_start() {
    for f0_hz in [196.0, 294.0, 523.0] {
        let melody = Melody::new(0.8, |t_s| f64::from(t_s > 0.3) * f0_hz);
        let take = mixed(&melody.voice(), &white_noise(RATE_HZ as usize, 1e-3), 1.0);
        let mut frames = track(&[&take], RATE_HZ, "mode=live", 0.31);
        frames.retain(|frame| error_cents(frame, &melody).abs() > 50.0);
        assert!(frames.is_empty(), "{f0_hz} Hz: {:?}", frames.last());
    }
}

#[test]
fn a_low_bass_note_in_each_mode() {
    for (f0_hz, text) in [
        (87.0, "mode=live"),
        (58.0, ""),
        (33.0, "mode=fine f0_min=30"),
    ] {
        let melody = Melody::new(1.2, vibrato(f0_hz, 4.0, 15.0));
        follows(&melody, &[&melody.voice()], text, 15.0);
    }
}

#[test]
fn mains_hum_under_a_voice_does_not_draw_the_pitch() {
    for (mains_hz, voice_hz) in [(50.0, 147.0), (60.0, 240.0), (60.0, 330.0)] {
        let (melody, hum) = (
            singer(voice_hz),
            Melody::new(1.2, |_| mains_hz).sung(400.0, |k| 1.0 / k),
        );
        follows(&melody, &[&mixed(&melody.voice(), &hum, 0.18)], "", 10.0);
    }
}

#[test]
fn a_voice_in_a_reverberant_room() {
    let melody = Melody::new(2.0, vibrato(262.0, 5.5, 30.0));
    follows(&melody, &[&in_a_room(&melody.voice(), 1.0, -6.0)], "", 50.0);
}

#[test]
fn a_dull_voice_in_noise_is_not_pulled_about_by_the_noise() {
    let melody = singer(180.0);
    let voice = melody.sung(600.0, |k| 1.0 / k);
    // As loud as the voice.
    follows(
        &melody,
        &[&mixed(&voice, &white_noise(voice.len(), 0.16), 1.0)],
        "",
        25.0,
    );
}

#[test]
fn every_note_of_a_fast_run_is_found() {
    let note_s = 1.0 / 14.0;
    let melody = Melody::new(
        1.6,
        notes(
            262.0,
            note_s,
            &[0.0, 2.0, 4.0, 5.0, 7.0, 9.0, 11.0, 12.0, 7.0, 4.0],
        ),
    );
    let mut frames = track(&[&melody.voice()], RATE_HZ, "", 0.2);
    frames.retain(|frame| (0.2..0.8).contains(&(frame.time_s / note_s).fract()));
    assert_eq!(
        share(&frames, |frame| error_cents(frame, &melody).abs() < 25.0),
        1.0
    );
}

#[test]
fn a_very_quiet_take_has_the_track_of_a_loud_one() {
    let melody = singer(196.0);
    let loud = mixed(
        &melody.voice(),
        &white_noise(RATE_HZ as usize * 2, 0.02),
        1.0,
    );
    let [loud, quiet] = [1.0, 1e-4].map(|gain| track(&[&scaled(&loud, gain)], RATE_HZ, "", 0.0));
    for (loud, quiet) in loud.iter().zip(&quiet) {
        assert!(
            (loud.f0_hz - quiet.f0_hz).abs() < 0.02
                && (loud.confidence - quiet.confidence).abs() < 0.01
        );
    }
    assert!(share(&quiet, |frame| frame.f0_hz > 0.0) > 0.95);
}

#[test]
fn a_take_has_the_same_track_at_every_sample_rate() {
    let tune = notes(1.0, 0.4, &[0.0, 5.0, -4.0]);
    let take = |rate_hz| {
        let melody = Melody::at_rate(rate_hz, 1.4, |t_s| {
            tune(t_s) * vibrato(200.0, 5.5, 50.0)(t_s)
        });
        track(&[&melody.sung(3000.0, |k| 1.0 / k)], rate_hz, "", 0.05)
    };
    let reference = take(48_000);
    for rate_hz in [8_000, 44_100, 96_000] {
        for (a, b) in reference.iter().zip(take(rate_hz)) {
            let at_a_leap = ((a.time_s + 0.02) % 0.4) < 0.04;
            assert_eq!(a.time_s, b.time_s);
            assert!(
                at_a_leap || cents(a.f0_hz.into(), b.f0_hz.into()).abs() < 0.5,
                "{rate_hz} Hz: {a:?}, {b:?}"
            );
        }
    }
}

#[test]
fn a_voice_on_one_side_in_opposite_polarity_or_on_an_offset() {
    let melody = singer(196.0);
    let voice = melody.voice();
    let offset = vec![0.3; voice.len()];
    follows(&melody, &[&scaled(&voice, 0.0), &voice], "", 1.0);
    follows(&melody, &[&voice, &scaled(&voice, -1.0)], "", 1.0);
    follows(&melody, &[&offset, &mixed(&offset, &voice, 0.1)], "", 1.0);
}

#[test]
fn a_voice_is_followed_whatever_louder_noise_the_other_channels_hold() {
    let melody = singer(147.0);
    let voice = scaled(&melody.voice(), 0.2);
    let hiss = white_noise(voice.len(), 0.2);
    let mut rumble = scaled(&hiss, 20.0);
    for _ in 0..3 {
        (1..rumble.len()).for_each(|n| rumble[n] = 0.99 * rumble[n - 1] + 0.01 * rumble[n]);
    }
    let steady = |hz: f64, top_hz| Melody::new(1.2, |_| hz).sung(top_hz, |k| 1.0 / k);
    let (hum, buzz, lfe) = (steady(50.0, 0.0), steady(120.0, 2000.0), steady(82.0, 0.0));
    for other in [&hiss, &rumble, &hum, &buzz, &lfe] {
        follows(&melody, &[other, &voice], "", 5.0);
    }
    for mode in SOUNDING_MODES {
        follows(
            &melody,
            &[&hiss, &hum, &voice, &lfe, &rumble, &buzz],
            mode,
            10.0,
        );
    }
}

#[test]
fn singers_who_take_turns_in_two_channels_are_both_followed() {
    let melody = Melody::new(1.6, |t_s| if t_s < 0.8 { 330.0 } else { 196.0 });
    let (mut left, mut right) = (melody.voice(), scaled(&melody.voice(), 0.25));
    let half = left.len() / 2;
    left[half..].fill(0.0);
    right[..half].fill(0.0);
    let mut frames = track(&[&left, &right], RATE_HZ, "", 0.2);
    frames.retain(|frame| (frame.time_s - 0.8).abs() > 0.05);
    assert_eq!(
        share(&frames, |frame| error_cents(frame, &melody).abs() < 5.0),
        1.0
    );
}

#[test]
fn noise_an_offset_and_silence_have_no_pitch() {
    let len = 2 * RATE_HZ as usize;
    for signal in [white_noise(len, 0.1), vec![0.5; len], vec![0.0; len]] {
        for mode in SOUNDING_MODES {
            assert!(
                share(&track(&[&signal], RATE_HZ, mode, 0.0), |frame| frame.f0_hz
                    > 0.0)
                    < 0.01,
                "{mode}"
            );
        }
    }
}

#[test]
fn more_sensitivity_finds_more_of_a_voice_that_is_lost_in_noise() {
    let melody = Melody::new(3.0, vibrato(200.0, 5.0, 30.0));
    let fading: Vec<f32> = (melody.voice().iter().zip(0u32..))
        .map(|(x, n)| x * (-(n as f32) / 60e3).exp())
        .collect();
    let noisy = mixed(&fading, &white_noise(fading.len(), 0.25), 1.0);
    let [least, usual, most] = [0, 50, 100].map(|percent| {
        share(
            &track(&[&noisy], RATE_HZ, &format!("sensitivity={percent}"), 0.0),
            |frame| frame.f0_hz > 0.0,
        )
    });
    assert!(least < usual && usual < most, "{least}, {usual}, {most}");
}

#[test]
fn the_harmonic_to_noise_ratio_is_that_of_the_signal() {
    let voice = singer(220.0).voice();
    let noise = white_noise(voice.len(), 0.01);
    let true_db = f64::from(crate::signal::ratio_db(&voice, &noise));
    let frames = track(&[&mixed(&voice, &noise, 1.0)], RATE_HZ, "", 0.2);
    assert!(rms(&frames, |frame| f64::from(frame.hnr_db) - true_db) < 1.0);
}
