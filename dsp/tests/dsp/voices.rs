//! Harmony voices and doubles.

use std::sync::Arc;

use fanwarp_dsp::{Engine, Frame, NoteEdit, NoteEdits};

use crate::rig::{Rig, SOUNDING_LATENCIES, process, rms, settings, track};
use crate::signal::{
    Melody, RATE_HZ, cents, click_db, hiss, key_hz, match_db, middle, mixed, ratio_db, samples_in,
    scaled, tune, vibrato,
};

const ALONE: &str = "lead_gain=-60 humanize=0 voice1_gain=0 voice1_pan=0";
const CHOIR: &str = "scale=major voice1=+3rd voice2=+5th voice3=-4th voice4=-octave \
    voice1_gain=0 voice2_gain=0 voice3_gain=0 voice4_gain=0";
const KEYBOARD: &str = "voice1=midi voice2=midi voice3=midi humanize=0 lead_gain=-60";

fn steady(key: f64) -> Vec<f32> {
    Melody::new(0.8, |_| key_hz(key)).sung(2000.0, |k| 1.0 / k)
}

fn in_stereo(text: &str, mono: &[f32]) -> Vec<Vec<f32>> {
    let mut rig = Rig::mono(text);
    rig.engine = Engine::mono_to_stereo(RATE_HZ).unwrap();
    rig.engine.set_settings(&settings(text));
    rig.render(&[mono, mono], &[512])
}

/// Voice 1's interval over the lead's output, in semitones.
fn interval(frame: &Frame) -> f64 {
    cents(frame.voices_hz[0].into(), frame.output_hz().into()) / 100.0
}

#[test]
fn a_third_is_heard_in_key_with_the_leads_vibrato_and_loudness() {
    let sung =
        |keys: &'static [f64]| move |t_s| tune(0.6, keys)(t_s) * vibrato(1.0, 5.0, 40.0)(t_s);
    let (input, wanted) = (
        Melody::new(2.2, sung(&[60.1, 62.0, 63.8])).voice(),
        sung(&[64.1, 65.0, 66.8]),
    );
    for mode in SOUNDING_LATENCIES {
        let output = process(&input, &format!("{ALONE} voice1=+3rd scale=major {mode}"));
        let mut heard = track(&[&output], RATE_HZ, "", 0.2);
        heard.retain(|frame| (0.1..0.55).contains(&((frame.time_s - 0.2) % 0.6)));
        let error_cents = rms(&heard, |frame| {
            cents(frame.f0_hz.into(), wanted(frame.time_s))
        });
        assert!(error_cents < 2.0, "{mode}: {error_cents} cents");
        assert!(ratio_db(&output, &input).abs() < 1.0, "{mode}");
    }
}

#[test]
fn an_interval_never_changes_inside_a_wide_vibrato_on_a_note_that_is_out_of_tune() {
    for mode in SOUNDING_LATENCIES {
        for (key, extent_cents) in [(60.3, 50.0), (59.8, 90.0), (60.45, 20.0)] {
            let mut rig = Rig::mono(&format!("{ALONE} voice1=+3rd scale=major {mode}"));
            let swell =
                |t_s: f64| vibrato(key_hz(key), 5.5, extent_cents * (t_s / 0.6).min(1.0))(t_s);
            rig.render_mono(&Melody::new(2.0, swell).voice());
            let held = rig
                .track
                .iter()
                .filter(|frame| (0.1..1.9).contains(&frame.time_s));
            assert!(
                held.map(interval).all(|found| (found - 4.0).abs() < 0.01),
                "{mode}, {key}"
            );
        }
    }
}

#[test]
fn a_voice_follows_the_leads_correction_and_its_edits() {
    let mut moved = NoteEdit::new(0.0, 0.8);
    moved.shift_cents = 200.0;
    for (key, text, edits, wanted) in [
        (60.3, "correction=100", vec![], 64.0),
        (61.3, "correction=100", vec![], 65.0),
        (60.0, "", vec![moved], 65.0),
    ] {
        let mut rig = Rig::mono(&format!("{ALONE} voice1=+3rd scale=major {text}"));
        rig.engine
            .set_edits(Arc::new(NoteEdits::new(edits).unwrap()));
        rig.render_mono(&steady(key));
        assert!(
            cents(rig.track[50].voices_hz[0].into(), key_hz(wanted)).abs() < 2.0,
            "{key} {text}"
        );
    }
}

#[test]
fn the_lead_stays_as_it_was_and_a_pan_keeps_a_voices_power() {
    let input = steady(57.0);
    let voice = process(&input, &format!("{ALONE} voice1=-3rd"));
    let both = process(&input, &format!("{ALONE} voice1=-3rd lead_gain=0"));
    assert!(match_db(&input, &mixed(&both, &voice, -1.0)) > 100.0);
    for (pan, gains) in [
        (0, [1.0, 1.0]),
        (-100, [2f32.sqrt(), 0.0]),
        (50, [0.5f32.sqrt(), 1.5f32.sqrt()]),
    ] {
        for (side, gain) in in_stereo(&format!("{ALONE} voice1=-3rd voice1_pan={pan}"), &input)
            .iter()
            .zip(gains)
        {
            assert!(
                ratio_db(&voice, &mixed(side, &voice, -gain)) > 100.0,
                "{pan}"
            );
        }
    }
}

#[test]
fn a_stereo_input_gives_the_voice_of_its_mean() {
    let (input, text) = (steady(57.0), format!("{ALONE} voice1=+5th"));
    let sides = Rig::new(RATE_HZ, 2, &settings(&text))
        .render(&[&scaled(&input, 1.5), &scaled(&input, 0.5)], &[512]);
    assert!(sides[0] == sides[1] && match_db(&process(&input, &text), &sides[0]) > 40.0);
}

#[test]
fn keys_are_sung_in_tune_while_a_finger_or_the_pedal_holds_them() {
    let mut rig = Rig::mono(KEYBOARD);
    let mut sing = |play: fn(&mut Engine)| {
        let mut audio = steady(57.3);
        rig.real_time(|engine, _| play(engine));
        rig.block(&mut [&mut audio]);
        let keys = rig
            .track
            .last()
            .unwrap()
            .voices_hz
            .map(|hz| 69.0 + cents(hz.into(), 440.0) / 100.0);
        let is_silent = audio[samples_in(0.15)..].iter().all(|&x| x == 0.0);
        (
            keys.map(|key| (10.0 * key.max(0.0)).round() / 10.0),
            is_silent,
        )
    };
    assert_eq!(sing(|_| {}), ([0.0; 4], true));
    assert_eq!(
        sing(|engine| [53, 60].into_iter().for_each(|key| engine.press_key(key))),
        ([53.0, 60.0, 0.0, 0.0], false)
    );
    let pedalled = |engine: &mut Engine| {
        engine.set_sustain(true);
        engine.release_key(53);
        engine.press_key(65);
    };
    assert_eq!(sing(pedalled), ([53.0, 60.0, 65.0, 0.0], false));
    assert_eq!(
        sing(|engine| engine.set_sustain(false)),
        ([0.0, 60.0, 65.0, 0.0], false)
    );
    assert_eq!(sing(Engine::release_keys), ([0.0; 4], true));
}

#[test]
fn keys_that_come_and_go_do_not_click() {
    for mode in SOUNDING_LATENCIES {
        let mut rig = Rig::mono(&format!("{KEYBOARD} humanize=100 {mode}"));
        let mut audio = Melody::new(2.0, vibrato(220.0, 5.0, 40.0)).sung(1500.0, |k| 1.0 / k);
        let mut random = fastrand::Rng::with_seed(5);
        for block in audio.chunks_mut(1500) {
            let key = random.u8(50..66);
            rig.real_time(|engine, _| match key % 4 {
                0 => engine.release_keys(),
                _ => engine.press_key(key),
            });
            rig.block(&mut [block]);
        }
        let click_db = click_db(middle(&audio));
        assert!((-150.0..-70.0).contains(&click_db), "{mode}: {click_db} dB");
    }
}

#[test]
fn an_s_and_a_chord_do_not_pile_up_under_four_voices() {
    let word = [
        steady(57.0),
        vec![0.0; 2000],
        hiss(0.15, 0.05),
        vec![0.0; 4000],
    ]
    .concat();
    let chord = [50.0, 53.0, 58.0, 63.0, 66.0]
        .map(steady)
        .into_iter()
        .reduce(|a, b| mixed(&a, &b, 1.0))
        .unwrap();
    for mode in SOUNDING_LATENCIES {
        for (input, start) in [(&word, samples_in(0.85)), (&chord, 0)] {
            let output = process(input, &format!("{CHOIR} humanize=0 {mode}"));
            let louder_db = ratio_db(&output[start..], &input[start..]);
            assert!(louder_db < 5.5, "{mode}, from {start}: {louder_db} dB");
        }
    }
}

#[test]
fn two_doubles_differ_survive_folding_to_mono_and_repeat_exactly() {
    let input = Melody::new(3.0, tune(0.4, &[55.0, 57.0, 60.0, 64.0, 62.0, 59.0])).voice();
    let text =
        "lead_gain=-60 voice1=unison voice2=unison voice1_pan=-100 voice2_pan=100 humanize=50";
    let sides = in_stereo(text, &input);
    // Unrelated signals have a sum and a difference of equal power.
    let [sum, difference] = [1.0, -1.0].map(|sign| mixed(&sides[0], &sides[1], sign));
    assert!(ratio_db(&sum, &difference).abs() < 3.0);
    assert!(sides == in_stereo(text, &input));

    let mut rig = Rig::mono("voice1=unison humanize=100");
    rig.render_mono(&input);
    let strays = rig
        .track
        .iter()
        .filter(|frame| frame.f0_hz > 0.0)
        .map(|frame| interval(frame).abs());
    assert!((0.1..=0.2).contains(&strays.fold(0.0, f64::max)));
}
