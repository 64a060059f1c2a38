//! Moving the pitch and the vowel, each without the other.

use fanwarp_singer::harmonic_sum;

use crate::rig::{Rig, SOUNDING_LATENCIES, SOUNDING_MODES, process, rms, settings, track};
use crate::signal::{
    Melody, RATE_HZ, cents, click_db, match_db, middle, mixed, ratio_db, samples_in, scaled,
    treble, tune, vibrato, white_noise,
};

/// The level at a frequency, with formants at 800 and 2600 Hz.
fn vowel(hz: f64) -> f64 {
    let formant =
        |centre_hz: f64, width_hz: f64| (1.0 + ((hz - centre_hz) / width_hz).powi(2)).recip();
    (0.3 + 2.0 * formant(800.0, 250.0) + formant(2600.0, 400.0)) / (2.0 + hz / 200.0)
}

fn ratio(semitones: f64) -> f64 {
    (semitones / 12.0).exp2()
}

fn held(f0_hz: f64) -> Melody {
    Melody::new(1.0, vibrato(f0_hz, 5.5, 25.0))
}

fn sung(f0_hz: f64) -> Vec<f32> {
    held(f0_hz).sung(9000.0, |k| vowel(k * f0_hz))
}

/// Each harmonic's power, however its phase runs.
fn levels_db(samples: &[f32]) -> Vec<f64> {
    let frames = track(&[samples], RATE_HZ, "", 0.2);
    let level_db = |k: usize| 20.0 * rms(&frames, |frame| frame.harmonic_levels[k].into()).log10();
    (0..16).map(level_db).collect()
}

#[test]
fn the_pitch_moves_with_its_vibrato_and_keeps_its_loudness() {
    for (f0_hz, semitones) in [(120.0, 12.0), (260.0, -12.0), (150.0, 0.3), (700.0, -5.0)] {
        let (voice, moved) = (sung(f0_hz), held(f0_hz * ratio(semitones)));
        for mode in SOUNDING_LATENCIES {
            let output = process(&voice, &format!("pitch_shift={semitones} {mode}"));
            let error = rms(&track(&[&output], RATE_HZ, "", 0.2), |frame| {
                cents(frame.f0_hz.into(), moved.pitch_at(frame.time_s))
            });
            let louder_db = ratio_db(middle(&output), middle(&voice));
            assert!(
                error < 3.0 && louder_db.abs() < 0.5,
                "{f0_hz} Hz by {semitones}, {mode}: {error} cents, {louder_db} dB"
            );
        }
    }
}

#[test]
fn the_vowel_goes_by_the_formant_shift_alone() {
    for (pitch, formant) in [
        (5.0, 0.0),
        (-5.0, 0.0),
        (0.0, 4.0),
        (0.0, -4.0),
        (3.0, -3.0),
    ] {
        let text = format!("pitch_shift={pitch} formant_shift={formant}");
        let step_hz = 150.0 * ratio(pitch - formant);
        let errors_db: Vec<f64> = (1..)
            .zip(levels_db(&process(&sung(150.0), &text)))
            .map(|(k, level_db)| level_db - 20.0 * vowel(f64::from(k) * step_hz).log10())
            .collect();
        let mean_db = errors_db.iter().sum::<f64>() / errors_db.len() as f64;
        assert!(
            errors_db.iter().all(|db| (db - mean_db).abs() < 2.0),
            "{text}: {errors_db:.1?}"
        );
    }
}

#[test]
fn moved_harmonics_are_in_tune_soon_after_an_attack() {
    let attack = (0..).map(|n| (n as f32 / 400.0).min(1.0));
    let voice: Vec<f32> = sung(150.0)
        .iter()
        .zip(attack)
        .map(|(x, gain)| x * gain)
        .collect();
    for semitones in [-5.0, 12.0] {
        let output = process(&voice, &format!("pitch_shift={semitones}"));
        let f0_hz = 150.0 * ratio(semitones);
        // This level is that of the exact multiple, so it falls if a harmonic drifts.
        let error_db = |k: u8| {
            held(f0_hz).harmonic_db(&output, k) - 20.0 * vowel(f64::from(k) * f0_hz).log10() as f32
        };
        assert!(
            (2..=12).all(|k| (error_db(k) - error_db(1)).abs() < 1.5),
            "{semitones}"
        );
    }
}

#[test]
fn nothing_of_the_old_pitch_is_left() {
    let (melody, voice) = (held(150.0), sung(150.0));
    let output = process(&voice, "pitch_shift=4");
    for k in 1..=3 {
        let left_db = melody.harmonic_db(&output, k) - melody.harmonic_db(&voice, k);
        assert!(left_db < -55.0, "harmonic {k}: {left_db} dB");
    }
}

#[test]
fn gains_belong_to_the_harmonics_as_they_were_sung() {
    let [whole, cut] = ["", "h3=-20"]
        .map(|gain| levels_db(&process(&sung(200.0), &format!("pitch_shift=7 {gain}"))));
    for (k, (whole_db, cut_db)) in (1..).zip(whole.iter().zip(&cut)) {
        let wanted_db = if k == 3 { -20.0 } else { 0.0 };
        assert!((cut_db - whole_db - wanted_db).abs() < 0.5, "harmonic {k}");
    }
}

#[test]
fn sound_without_a_pitch_passes_exactly_between_shifted_notes() {
    let note = Melody::new(1.0, tune(0.3, &[50.0])).voice();
    let input = mixed(&note, &white_noise(note.len(), 0.01), 1.0);
    for mode in SOUNDING_MODES {
        let output = process(&input, &format!("pitch_shift=-3 formant_shift=2 {mode}"));
        let is_exact = |from_s, to_s| {
            let span = samples_in(from_s)..samples_in(to_s);
            output[span.clone()] == input[span]
        };
        assert!(
            is_exact(0.0, 0.1) && !is_exact(0.3, 0.4) && is_exact(0.65, 1.0),
            "{mode}"
        );
    }
}

#[test]
fn breath_above_the_harmonics_keeps_its_waveform() {
    let voice = held(200.0).sung(2000.0, |k| 1.0 / k);
    let input = mixed(&voice, &white_noise(voice.len(), 0.003), 1.0);
    for semitones in [-7, 4] {
        let output = process(&input, &format!("pitch_shift={semitones}"));
        let kept_db = match_db(&treble(&input), &treble(&output));
        assert!(kept_db > 15.0, "{semitones}: {kept_db} dB");
    }
}

#[test]
fn a_shift_leaves_a_pulse_a_pulse() {
    let pulses = |turns| harmonic_sum(turns, [0.01; 40]);
    let voice: Vec<f32> = held(120.0).turns().map(pulses).collect();
    let crest = |samples: &[f32]| {
        let samples = middle(samples);
        let peak = samples.iter().fold(0.0, |peak, x| x.abs().max(peak));
        ratio_db(&vec![peak; samples.len()], samples)
    };
    for semitones in [-7.0, 5.0] {
        let output = process(&voice, &format!("pitch_shift={semitones}"));
        // Fewer harmonics fit under the same envelope as the pitch rises.
        let wanted_db = crest(&voice) - 10.0 * ratio(semitones).log10() as f32;
        assert!(
            crest(&output) > wanted_db - 1.0,
            "{semitones}: {} dB",
            crest(&output)
        );
    }
}

#[test]
fn a_whistle_keeps_its_loudness() {
    let whistle = held(900.0).sung(1000.0, |_| 1.0);
    for text in ["pitch_shift=12", "pitch_shift=-12", "formant_shift=-12"] {
        let louder_db = ratio_db(middle(&process(&whistle, text)), middle(&whistle));
        assert!(louder_db.abs() < 1.0, "{text}: {louder_db} dB");
    }
}

#[test]
fn weak_harmonics_between_strong_ones_stay_weak() {
    for weak in [0, 1] {
        let level = |k: f64| {
            if k as usize % 2 == weak {
                0.03 / k
            } else {
                1.0 / k
            }
        };
        let voice = held(200.0).sung(8000.0, level);
        for semitones in [-7.0, 4.0] {
            // The range holds the pitch in its octave.
            let output = process(&voice, &format!("pitch_shift={semitones} f0_max=300"));
            let moved = held(200.0 * ratio(semitones));
            let [odd_db, even_db] = [5, 6].map(|k| moved.harmonic_db(&output, k));
            let under_db = if weak == 1 {
                even_db - odd_db
            } else {
                odd_db - even_db
            };
            assert!(under_db > 20.0, "{weak}, {semitones}: {under_db} dB");
        }
    }
}

#[test]
fn a_sweep_of_both_shifts_does_not_click() {
    let voice = Melody::new(1.5, vibrato(180.0, 5.5, 25.0)).sung(1800.0, |k| 1.0 / k);
    for mode in SOUNDING_MODES {
        let (mut rig, mut samples) = (Rig::mono(mode), voice.clone());
        for (step, block) in samples.chunks_mut(2000).enumerate() {
            let [pitch, formant] =
                [0.9, 2.1].map(|speed| (12.0 * (speed * step as f64).sin()).round());
            let moved = settings(&format!(
                "pitch_shift={pitch} formant_shift={formant} {mode}"
            ));
            rig.real_time(|engine, _| engine.set_settings(&moved));
            rig.block(&mut [block]);
        }
        let click_db = click_db(middle(&samples));
        assert!(click_db < -70.0, "{mode}: {click_db} dB");
    }
}

#[test]
fn a_shifted_voice_keeps_its_place() {
    let left = sung(150.0);
    let mut rig = Rig::new(RATE_HZ, 2, &settings("pitch_shift=-4 formant_shift=1"));
    let output = rig.render(&[&left, &scaled(&left, -0.3)], &[512]);
    assert!(match_db(&scaled(&output[0], -0.3), &output[1]) > 100.0);
}

#[test]
fn back_at_no_shift_the_output_is_exact_again() {
    let voice = Melody::new(2.5, vibrato(200.0, 5.5, 40.0)).voice();
    let (mut rig, mut samples) = (Rig::mono("pitch_shift=3"), voice.clone());
    let (before, after) = samples.split_at_mut(samples_in(0.5));
    rig.block(&mut [before]);
    rig.real_time(|engine, _| engine.set_settings(&settings("")));
    rig.block(&mut [after]);
    let output = &samples[rig.engine.latency_samples()..];
    assert!(output[samples_in(2.0)..] == voice[samples_in(2.0)..output.len()]);
}
