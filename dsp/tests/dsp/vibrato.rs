//! Measuring vibrato, and scaling it.

use std::f64::consts::TAU;

use fanwarp_dsp::Frame;

use crate::rig::{Rig, SOUNDING_MODES, process, rms, settings, share, track};
use crate::signal::{
    Melody, RATE_HZ, cents, click_db, in_a_room, middle, notes, samples_in, vibrato,
};

const SCALE: [f64; 8] = [0.0, 2.0, 4.0, 5.0, 7.0, 5.0, 4.0, 2.0];

fn frames_of(samples: &[f32], from_s: f64) -> Vec<Frame> {
    track(&[samples], RATE_HZ, "", from_s)
}

fn shown(frames: &[Frame]) -> f64 {
    share(frames, |frame| frame.vibrato_hz > 0.0)
}

/// The extent of the sinusoid that has the pitch's power around `centre_hz`.
fn extent_cents(frames: &[Frame], centre_hz: f64) -> f64 {
    2f64.sqrt() * rms(frames, |frame| cents(frame.f0_hz.into(), centre_hz))
}

#[test]
fn speed_extent_and_centre_are_measured_over_the_whole_range() {
    for (speed_hz, extent) in [
        (3.5, 200.0),
        (3.5, 5.0),
        (5.8, 60.0),
        (9.0, 5.0),
        (9.0, 200.0),
    ] {
        let voice = Melody::new(1.8, vibrato(300.0, speed_hz, extent)).voice();
        for mode in ["mode=live", "mode=balanced"] {
            let frames = track(&[&voice], RATE_HZ, mode, 0.9);
            let errors = [
                rms(&frames, |frame| {
                    f64::from(frame.vibrato_hz) / speed_hz - 1.0
                }),
                rms(&frames, |frame| {
                    f64::from(frame.vibrato_cents) / extent - 1.0
                }),
                rms(&frames, |frame| {
                    cents(frame.centre_hz.into(), 300.0) / extent
                }),
            ];
            assert!(
                errors.iter().all(|&error| error < 0.05),
                "{mode}, {speed_hz} Hz, {extent} cents: {errors:?}"
            );
        }
    }
}

#[test]
fn a_vibrato_that_starts_gradually_and_speeds_up_is_followed() {
    let (speed_at, extent_at) = (|t_s: f64| 4.5 + 0.6 * t_s, |t_s: f64| 25.0 * t_s);
    let pitch_at = |t_s: f64| vibrato(300.0, speed_at(t_s / 2.0), extent_at(t_s))(t_s);
    let frames = frames_of(&Melody::new(3.0, pitch_at).voice(), 0.8);
    // The meter sees only the past, so it reads the vibrato of about a cycle ago.
    assert!(
        rms(&frames, |frame| f64::from(frame.vibrato_hz)
            - speed_at(frame.time_s))
            < 0.25
    );
    assert!(
        rms(&frames, |frame| f64::from(frame.vibrato_cents)
            - extent_at(frame.time_s))
            < 8.0
    );
}

#[test]
fn a_vibrato_that_starts_late_and_at_full_width_is_read_from_its_third_cycle() {
    for (waver, speed_hz, extent) in [(0.0, 5.6, 100.0), (8.0, 5.6, 100.0), (15.0, 7.0, -150.0)] {
        let pitch_at = |t_s: f64| match t_s {
            ..1.2 => vibrato(349.0, 5.0, waver)(t_s),
            _ => vibrato(349.0, speed_hz, extent)(t_s - 1.2),
        };
        let voice = Melody::new(2.4, pitch_at).voice();
        for mode in SOUNDING_MODES {
            let frames = track(&[&voice], RATE_HZ, mode, 1.2 + 2.5 / speed_hz);
            let is_right = |frame: &Frame| {
                (f64::from(frame.vibrato_cents) / extent.abs() - 1.0).abs() < 0.2
                    && cents(frame.centre_hz.into(), 349.0).abs() < 0.2 * extent.abs()
            };
            assert_eq!(share(&frames, is_right), 1.0, "{mode}, after {waver} cents");
        }
    }
}

#[test]
fn a_vibrato_survives_a_slur() {
    let tune = notes(1.0, 0.7, &[0.0, 4.0, -1.0, 2.0]);
    let voice = Melody::new(3.0, |t_s| tune(t_s) * vibrato(300.0, 5.5, 50.0)(t_s)).voice();
    let frames = frames_of(&voice, 0.6);
    assert!(share(&frames, |frame| (frame.vibrato_hz - 5.5).abs() < 0.5) > 0.9);
}

#[test]
fn a_vibrato_is_over_within_a_cycle_of_its_end() {
    for next_note_hz in [300.0, 240.0] {
        let pitch_at = |t_s| {
            if t_s < 1.0 {
                vibrato(300.0, 6.0, 60.0)(t_s)
            } else {
                next_note_hz
            }
        };
        let frames = frames_of(&Melody::new(2.0, pitch_at).voice(), 0.6);
        let (during, after) =
            frames.split_at(frames.partition_point(|frame| frame.time_s < 1.0 + 1.0 / 6.0));
        assert!(
            shown(during) > 0.65 && shown(after) == 0.0,
            "{next_note_hz} Hz: {}",
            shown(after)
        );
    }
}

#[test]
fn a_narrow_vibrato_is_found_in_a_reverberant_room() {
    for (f0_hz, extent) in [(440.0, 6.0), (660.0, 10.0), (880.0, 15.0)] {
        let flute = Melody::new(2.5, vibrato(f0_hz, 5.5, extent)).sung(3600.0, |k| k.powi(-2));
        let frames = frames_of(&in_a_room(&flute, 1.5, -3.0), 1.0);
        let right = share(&frames, |frame| (frame.vibrato_hz - 5.5).abs() < 0.5);
        assert!(right > 0.9, "{extent} cents: {right}");
    }
}

#[test]
fn scales_glides_and_speech_are_not_vibrato() {
    let speech = |t_s: f64| {
        // Syllables of uneven length, each with an accent of its own.
        let syllable = 4.0 * t_s + 0.3 * (5.0 * t_s).sin();
        let accent = (syllable.floor() * 2.4).sin() * (syllable.fract() * 4.0).sin();
        if syllable.fract() < 0.75 {
            130.0 * (0.2 * accent - 0.05 * t_s).exp2()
        } else {
            0.0
        }
    };
    let rising: Vec<f64> = (0..20).map(f64::from).collect();
    for (name, melody) in [
        ("a slow scale", Melody::new(3.0, notes(220.0, 0.4, &SCALE))),
        (
            "a scale at a vibrato's speed",
            Melody::new(3.0, notes(220.0, 1.0 / 6.0, &rising)),
        ),
        (
            "a glide",
            Melody::new(3.0, |t_s| 150.0 * (0.5 * t_s).exp2()),
        ),
        ("speech", Melody::new(3.0, speech)),
    ] {
        let shown = shown(&frames_of(&melody.voice(), 0.0));
        assert!(shown < 0.02, "{name}: {shown}");
    }
}

/// Trzos 3.8.2: a delay that swings by `d` at `f` Hz scales the pitch by `1 ± 2 pi f d`.
#[test]
fn the_artificial_vibrato_swings_as_the_formula_says_and_is_straightened() {
    let swing = TAU * 6.0 * 0.001;
    let voice = Melody::new(2.5, |t_s| 392.0 * (1.0 - swing * (TAU * 6.0 * t_s).cos())).voice();
    let range_hz = |samples: &[f32]| {
        let pitches_hz = frames_of(samples, 0.8)
            .into_iter()
            .map(|frame| f64::from(frame.f0_hz));
        pitches_hz.fold((f64::MAX, 0.0f64), |(low, high), hz| {
            (low.min(hz), high.max(hz))
        })
    };
    let (low_hz, high_hz) = range_hz(&voice);
    assert!((low_hz - 392.0 * (1.0 - swing)).abs() < 0.1, "{low_hz}");
    assert!((high_hz - 392.0 * (1.0 + swing)).abs() < 0.1, "{high_hz}");
    for mode in SOUNDING_MODES {
        let left = range_hz(&process(&voice, &format!("vibrato_depth=0 {mode}")));
        assert!(
            left.0 > low_hz && left.1 - left.0 < (high_hz - low_hz) / 10.0,
            "{mode}: {left:?}"
        );
    }
}

#[test]
fn depth_and_mix_scale_the_extent_without_a_click() {
    let voice = Melody::new(2.0, vibrato(330.0, 5.5, 60.0)).voice();
    for (text, wanted) in [
        ("vibrato_depth=50", 30.0),
        ("vibrato_depth=200", 120.0),
        ("vibrato_depth=0 mix=25", 45.0),
    ] {
        let output = process(&voice, text);
        let extent = extent_cents(&frames_of(&output, 0.8), 330.0);
        assert!((extent - wanted).abs() < 3.0, "{text}: {extent} cents");
        assert!(click_db(middle(&output)) < -80.0, "{text}");
    }
}

#[test]
fn the_effect_comes_in_without_a_jump_of_pitch() {
    let voice = Melody::new(1.5, vibrato(330.0, 5.5, 60.0)).voice();
    let frames = frames_of(&process(&voice, "vibrato_depth=0"), 0.1);
    let fastest_cents_s = 60.0 * TAU * 5.5;
    assert_eq!(
        share(&frames, |frame| frame.f0_hz > 0.0
            && f64::from(frame.rate_cents_s().abs())
                < 1.2 * fastest_cents_s),
        1.0
    );
}

#[test]
fn the_widest_and_slowest_vibrato_is_straightened_too() {
    let voice = Melody::new(2.5, vibrato(330.0, 3.6, 200.0)).voice();
    let output = process(&voice, "vibrato_depth=0");
    let frames = frames_of(&output, 1.0);
    assert!(extent_cents(&frames, 330.0) < 20.0);
    assert!(click_db(middle(&output)) < -80.0);
}

#[test]
fn the_delay_does_not_run_out_on_a_long_note() {
    let melody = Melody::at_rate(8000, 40.0, |t_s| {
        // A lopsided vibrato on a pitch that sinks, so that errors do not cancel.
        vibrato(330.0 - 0.2 * t_s, 5.3, 50.0)(t_s) * vibrato(1.0, 10.6, 4.0)(t_s)
    });
    let output = Rig::new(8000, 1, &settings("vibrato_depth=0")).render_mono(&melody.voice());
    let frames = track(&[&output[8000 * 38..]], 8000, "", 0.2);
    assert!(extent_cents(&frames, 330.0 - 0.2 * (melody.length_s() - 1.0)) < 5.0);
}

#[test]
fn back_at_100_percent_the_output_is_exact_again() {
    let voice = Melody::new(2.5, vibrato(330.0, 5.5, 60.0)).voice();
    let (mut rig, mut samples) = (Rig::mono("vibrato_depth=200"), voice.clone());
    let (before, after) = samples.split_at_mut(samples_in(1.0));
    rig.block(&mut [before]);
    rig.real_time(|engine, _| engine.set_settings(&settings("")));
    rig.block(&mut [after]);
    let output = &samples[rig.engine.latency_samples()..];
    let is_exact =
        |from_s: f64| output[samples_in(from_s)..] == voice[samples_in(from_s)..output.len()];
    assert!(!is_exact(0.9) && is_exact(2.2));
}

#[test]
fn a_melody_without_vibrato_is_left_alone() {
    let voice = Melody::new(2.0, notes(220.0, 0.4, &SCALE)).voice();
    assert!(process(&voice, "vibrato_depth=0") == voice);
}
