//! The gains that follow the sound: taming, de-essing, and sibilants under the residual's gain.

use std::ops::Range;

use crate::rig::{LOW_LATENCY, Rig, SOUNDING_MODES, process, settings};
use crate::signal::{
    Melody, RATE_HZ, hiss, match_db, middle, mixed, ratio_db, samples_in, scaled, treble, vibrato,
    white_noise,
};

/// Harmonics that fall by 6 dB an octave, of which `loud` stands out by 12 dB.
fn ringing(melody: &Melody, loud: f64) -> Vec<f32> {
    melody.sung(8000.0, |k| if k == loud { 4.0 / k } else { 1.0 / k })
}

fn changes_db(melody: &Melody, input: &[f32], text: &str, count: u8) -> Vec<f32> {
    let output = process(input, text);
    Vec::from_iter(
        (1..=count).map(|k| melody.harmonic_db(&output, k) - melody.harmonic_db(input, k)),
    )
}

#[test]
fn the_harmonic_that_stands_out_is_lowered_at_any_level_and_no_other() {
    for mode in SOUNDING_MODES {
        for (f0_hz, loud, gain) in [(247.0, 7, 1.0), (147.0, 22, 1.0), (392.0, 9, 1e-3)] {
            let melody = Melody::new(1.0, vibrato(f0_hz, 5.5, 50.0));
            let input = scaled(&ringing(&melody, loud.into()), gain);
            let mut changes = changes_db(&melody, &input, &format!("tame=100 {mode}"), loud + 4);
            let lowered_db = -changes.remove(usize::from(loud) - 1);
            assert!(
                (9.0..12.0).contains(&lowered_db),
                "{mode}, {f0_hz} Hz: {lowered_db} dB"
            );
            assert!(
                changes.iter().all(|db| db.abs() < 0.3),
                "{mode}: {changes:?}"
            );
        }
    }
}

#[test]
fn the_amount_scales_the_cut_in_decibels_inside_the_range_and_is_reported() {
    let melody = Melody::new(1.0, |_| 250.0);
    let input = ringing(&melody, 7.0);
    // The harmonic at 1750 Hz lies 11.7 dB over the mean of harmonics 5 and 9, and keeps 1 dB.
    for (text, cut_db) in [
        ("tame=100", 10.7),
        ("tame=50", 5.35),
        ("tame=100 tame_from=2000", 0.0),
        ("tame=100 tame_to=1500", 0.0),
        ("tame=100 tame_from=2000 tame_to=1500", 10.7),
    ] {
        assert!(
            (changes_db(&melody, &input, text, 7)[6] + cut_db).abs() < 0.5,
            "{text}"
        );
        let mut rig = Rig::mono(text);
        rig.render_mono(&input);
        let [(harmonic, reported_db), next, ..] = rig.track[50].tamed;
        assert!(
            (reported_db - cut_db).abs() < 0.5 && next == (0, 0.0),
            "{text}"
        );
        assert_eq!(harmonic, if cut_db > 0.0 { 7 } else { 0 });
    }
}

#[test]
fn formants_a_hollow_tone_and_the_neighbours_of_a_notch_are_not_tamed() {
    let melody = Melody::new(1.0, vibrato(200.0, 5.5, 50.0));
    let formant = |k: f64| (1.0 + 5.0 / (1.0 + ((200.0 * k - 2700.0) / 350.0).powi(2))) / k;
    let levels: [&dyn Fn(f64) -> f64; 3] = [&formant, &|k| (k % 2.0) / k, &|k| {
        f64::from(k != 6.0 && k != 9.0) / k
    }];
    for level in levels {
        let input = melody.sung(6000.0, level);
        assert!(match_db(&input, &process(&input, "tame=100 tame_from=100")) > 35.0);
    }
}

#[test]
fn both_channels_are_tamed_alike() {
    let melody = Melody::new(0.8, vibrato(247.0, 5.5, 50.0));
    let [left, right] = [7.0, 0.0].map(|loud| ringing(&melody, loud));
    let output = Rig::new(RATE_HZ, 2, &settings("tame=100")).render(&[&left, &right], &[512]);
    let cut_db = |input: &[f32], output: &[f32]| {
        melody.harmonic_db(input, 7) - melody.harmonic_db(output, 7)
    };
    assert!(cut_db(&left, &output[0]) > 6.0);
    assert!((cut_db(&left, &output[0]) - cut_db(&right, &output[1])).abs() < 0.1);
}

#[test]
fn a_vibrato_that_crosses_a_resonance_comes_out_steadier_than_it_went_in() {
    // Harmonic 10 meets a resonance of 15 dB at the top of each swing.
    let melody = Melody::new(1.5, vibrato(300.0, 5.5, 60.0));
    let boost = |n: usize| {
        4.6 / (1.0 + ((10.0 * melody.pitch_at(n as f64 / 48e3) - 3100.0) / 60.0).powi(2))
    };
    let [plain, tenth] = [
        melody.sung(6000.0, |k| 1.0 / k),
        melody.sung(6000.0, |k| f64::from(k == 10.0) / k),
    ];
    let input = Vec::from_iter((0..plain.len()).map(|n| plain[n] + boost(n) as f32 * tenth[n]));
    let swing_db = |audio: &[f32]| {
        let starts = (samples_in(0.4)..samples_in(1.2)).step_by(240);
        let levels = starts.map(|start| melody.harmonic_db_over(audio, 10, start..start + 960));
        levels.clone().fold(f32::MIN, f32::max) - levels.fold(f32::MAX, f32::min)
    };
    for mode in SOUNDING_MODES {
        let (before_db, after_db) = (
            swing_db(&input),
            swing_db(&process(&input, &format!("tame=100 {mode}"))),
        );
        assert!(
            after_db < before_db,
            "{mode}: {after_db} dB from {before_db}"
        );
    }
}

/// A vowel, a consonant and a vowel. The voice goes on under the consonant at `voicing`.
fn word(consonant: &[f32], voicing: f32) -> (Vec<f32>, Range<usize>) {
    let span = samples_in(0.5)..samples_in(0.5) + consonant.len();
    let melody = Melody::new(1.2, vibrato(220.0, 5.5, 30.0));
    let (mut audio, murmur) = (
        melody.sung(9000.0, |k| k.powf(-1.5)),
        melody.sung(700.0, |k| 1.0 / k),
    );
    for (n, sample) in audio.iter_mut().enumerate() {
        let outside = span.start.saturating_sub(n).max(n.saturating_sub(span.end));
        let vowel = (outside as f32 / 500.0).min(1.0);
        *sample = vowel * *sample + (1.0 - vowel) * voicing * murmur[n];
    }
    let sum = mixed(&audio[span.clone()], consonant, 1.0);
    audio[span.clone()].copy_from_slice(&sum);
    (audio, span)
}

#[test]
fn under_low_latency_an_s_is_lowered_from_15_ms_after_its_start() {
    let (input, span) = word(&hiss(0.12, 0.08), 0.0);
    let output = process(&input, &format!("deess=12 {LOW_LATENCY}"));
    let part = span.start + samples_in(0.015)..span.end;
    let lowered_db = ratio_db(&treble(&input[part.clone()]), &treble(&output[part]));
    assert!((11.0..12.5).contains(&lowered_db), "{lowered_db} dB");
    let after = span.end + samples_in(0.05);
    assert!(output[..span.start] == input[..span.start] && output[after..] == input[after..]);
}

#[test]
fn s_and_z_are_lowered_from_their_start_at_any_level_and_the_vowels_stay() {
    for mode in SOUNDING_MODES {
        for (voicing, gain) in [(0.0, 1.0), (0.3, 1.0), (0.0, 1e-3)] {
            let (input, span) = word(&hiss(0.12, 0.08), voicing);
            let input = scaled(&input, gain);
            let output = process(&input, &format!("deess=12 {mode}"));
            for part in [span.start..span.start + samples_in(0.005), span.clone()] {
                let lowered_db = ratio_db(&treble(&input[part.clone()]), &treble(&output[part]));
                assert!(
                    (9.0..12.5).contains(&lowered_db),
                    "{mode}, {voicing}: {lowered_db} dB"
                );
            }
            let (before, after) = (span.start - samples_in(0.05), span.end + samples_in(0.05));
            assert!(
                output[..before] == input[..before] && output[after..] == input[after..],
                "{mode}"
            );
        }
    }
}

#[test]
fn a_bright_note_a_breath_and_a_faint_f_are_not_de_essed() {
    let bright = Melody::new(1.0, vibrato(330.0, 5.5, 40.0)).sung(14_000.0, |_| 0.1);
    let mut breath = white_noise(samples_in(0.3), 0.05);
    for _ in 0..40 {
        breath = breath.array_windows().map(|[a, b]| (a + b) / 2.0).collect();
    }
    for mode in SOUNDING_MODES {
        for input in [
            &bright,
            &word(&breath, 0.0).0,
            &word(&hiss(0.12, 0.002), 0.0).0,
        ] {
            assert!(
                middle(&process(input, &format!("deess=12 {mode}"))) == middle(input),
                "{mode}"
            );
        }
    }
}

#[test]
fn a_sibilant_with_a_pitch_is_no_residual() {
    let (input, span) = word(&hiss(0.12, 0.08), 0.5);
    for mode in SOUNDING_MODES {
        let mut rig = Rig::mono(&format!("residual_gain=-12 {mode}"));
        let output = rig.render_mono(&input);
        assert!(
            rig.track
                .iter()
                .any(|frame| (0.53..0.59).contains(&frame.time_s) && frame.f0_hz > 0.0)
        );
        assert!(
            ratio_db(
                &treble(&input[span.clone()]),
                &treble(&output[span.clone()])
            ) < 0.5,
            "{mode}"
        );
    }
}

#[test]
fn the_change_of_a_z_is_its_hiss_alone() {
    let noise = hiss(0.12, 0.08);
    let (input, span) = word(&noise, 0.3);
    let change = process(&input, "deess=12 listen=change");
    // A cut of 12 dB takes off three quarters.
    assert!(ratio_db(&noise, &mixed(&change[span], &noise, 0.75)) > 15.0);
}
