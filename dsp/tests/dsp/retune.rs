//! Where the pitch is sent: correction, the vibrato's depth and an added vibrato.

use std::f64::consts::TAU;

use fanwarp_dsp::Frame;

use crate::rig::{Rig, SOUNDING_MODES, rms, settings};
use crate::signal::{Melody, cents, key_hz, samples_in, slurred, tune, vibrato};

fn sung(length_s: f64, pitch_at: impl Fn(f64) -> f64, text: &str) -> Vec<Frame> {
    let mut rig = Rig::mono(text);
    rig.block(&mut [&mut Melody::new(length_s, pitch_at).voice()]);
    rig.track
}

fn span(frames: &[Frame], from_s: f64, to_s: f64) -> &[Frame] {
    let [from, to] = [from_s, to_s].map(|s| frames.partition_point(|frame| frame.time_s < s));
    assert!(from < to, "no frames from {from_s} s to {to_s} s");
    &frames[from..to]
}

/// How far the output lies above a MIDI number.
fn off_cents(frame: &Frame, key: f64) -> f64 {
    cents(frame.output_hz().into(), key_hz(key))
}

fn worst(frames: &[Frame], value: impl Fn(&Frame) -> f64) -> f64 {
    // `f64::max` would skip a NaN.
    let sizes = frames.iter().map(|frame| value(frame).abs());
    sizes.max_by(f64::total_cmp).unwrap()
}

fn worst_shift(frames: &[Frame]) -> f64 {
    worst(frames, |frame| frame.shift_cents.into())
}

/// The extent of the sinusoid that has the output's power around a MIDI number.
fn extent_cents(frames: &[Frame], key: f64) -> f64 {
    2f64.sqrt() * rms(frames, |frame| off_cents(frame, key))
}

#[test]
fn nothing_is_moved_by_default_nor_when_dry_bypassed_or_monitoring() {
    let all = "correction=100 vibrato_depth=0 vibrato_add=50 pitch_shift=3";
    let muted = ["mix=0", "bypass=on", "mode=monitor"].map(|text| format!("{all} {text}"));
    for text in muted.iter().map(String::as_str).chain(["scale=blues"]) {
        let frames = sung(1.0, vibrato(key_hz(60.3), 5.5, 40.0), text);
        assert_eq!(worst_shift(&frames), 0.0, "{text}");
    }
}

#[test]
fn a_level_note_goes_where_the_settings_say() {
    let off: String = ["c", "d", "e", "f", "g", "a", "b"]
        .map(|name| format!(" note_{name}=off"))
        .concat();
    let no_notes = format!("scale=major{off}");
    for (key, text, wanted) in [
        (60.3, "", 60.0),
        (60.7, "mode=live", 61.0),
        (60.4, "correction=50", 60.2),
        (60.8, "scale=major mode=fine", 60.0),
        (63.2, "scale=major", 64.0),
        (63.2, "scale=minor", 63.0),
        (65.2, "scale=major key=d", 66.0),
        (60.2, "note_c=off", 61.0),
        (60.3, &no_notes, 60.3),
        (60.3, "scale=midi", 60.3),
        (69.1, "tuning=450", 69.0 + cents(450.0, 440.0) / 100.0),
        (60.3, "pitch_shift=-7", 53.0),
        (60.4, "pitch_shift=2 mix=50", 61.2),
    ] {
        let frames = sung(0.6, |_| key_hz(key), &format!("correction=100 {text}"));
        let error = worst(span(&frames, 0.35, 0.5), |frame| off_cents(frame, wanted));
        assert!(error < 0.5, "{key} with {text}: {error} cents");
    }
}

#[test]
fn nine_tenths_of_a_correction_take_the_correction_time() {
    for time_ms in [100.0, 400.0] {
        let text = format!("correction=100 correction_time={time_ms}");
        let frames = sung(1.0, |_| key_hz(60.4), &text);
        let reaches = |cents| frames.iter().find(|f| -f.shift_cents > cents).unwrap();
        let taken_ms = 1000.0 * (reaches(36.0).time_s - reaches(0.0).time_s);
        assert!((taken_ms - time_ms).abs() < 25.0, "{taken_ms} ms");
    }
}

#[test]
fn a_vibrato_that_crosses_to_the_next_note_is_moved_whole() {
    for mode in SOUNDING_MODES {
        for (speed_hz, extent) in [(4.0, 70.0), (5.5, 150.0), (7.5, 70.0)] {
            let voice = vibrato(key_hz(60.35), speed_hz, extent);
            let frames = sung(1.6, voice, &format!("correction=100 {mode}"));
            let error = worst(span(&frames, 0.9, 1.5), |f| f64::from(f.shift_cents) + 35.0);
            assert!(error < 3.0, "{mode}, {speed_hz} Hz: {error} cents");
        }
    }
}

#[test]
fn a_voice_that_wavers_halfway_between_two_notes_stays_on_one() {
    for time in ["correction_time=0", "correction_time=100"] {
        let voice = vibrato(key_hz(60.49), 1.5, -7.0);
        let frames = sung(2.0, voice, &format!("correction=100 {time}"));
        assert!(worst(span(&frames, 0.3, 1.9), |f| off_cents(f, 60.0)) < 10.0);
    }
}

#[test]
fn a_note_from_outside_the_scale_keeps_to_the_neighbour_that_it_took() {
    let voice = vibrato(key_hz(61.0), 0.8, 30.0);
    let frames = sung(2.5, voice, "correction=100 scale=major");
    assert!(worst(span(&frames, 0.4, 2.4), |frame| off_cents(frame, 62.0)) < 30.0);
}

#[test]
fn the_hard_effect_holds_a_wide_vibrato_on_one_note_at_any_depth() {
    for depth in [0, 100, 200] {
        let text = format!("correction=100 correction_time=0 vibrato_depth={depth}");
        let frames = sung(1.5, vibrato(key_hz(60.3), 5.5, 80.0), &text);
        let error = worst(span(&frames, 0.6, 1.4), |frame| off_cents(frame, 60.0));
        assert!(error < 0.1, "{depth} %: {error} cents");
    }
}

#[test]
fn a_glide_stays_a_glide_and_the_hard_effect_makes_it_a_scale() {
    let glide = |t_s: f64| key_hz(60.0 + 12.0 * ((t_s - 0.4) / 0.5).clamp(0.0, 1.0));
    let soft = sung(1.3, glide, "correction=100 vibrato_depth=0");
    assert!(worst_shift(&soft) < 35.0, "{}", worst_shift(&soft));

    let hard = sung(1.3, glide, "correction=100 correction_time=0 scale=major");
    let key = |frame: &Frame| off_cents(frame, 0.0).round() as i32;
    let mut steps: Vec<_> = span(&hard, 0.2, 1.2).iter().map(key).collect();
    steps.dedup();
    assert_eq!(steps, [60, 62, 64, 65, 67, 69, 71, 72].map(|key| 100 * key));
}

#[test]
fn the_voice_takes_the_newest_key_and_a_far_one_in_a_nearer_octave() {
    let mut rig = Rig::mono("scale=midi correction=100 correction_time=0");
    let mut voice = Melody::new(2.0, |_| key_hz(59.3)).voice();
    let moves = [
        (62, true, 62.0),
        (47, true, 47.0),
        (47, false, 62.0),
        (96, true, 72.0),
    ];
    let mut blocks = voice.chunks_mut(samples_in(0.3));
    for (key, pressed, _) in moves {
        rig.real_time(|engine, _| match pressed {
            true => engine.press_key(key),
            false => engine.release_key(key),
        });
        rig.block(&mut [blocks.next().unwrap()]);
    }
    rig.real_time(|engine, _| engine.release_keys());
    blocks.for_each(|block| rig.block(&mut [block]));

    for (index, key) in (0..).zip(moves.map(|each| each.2).into_iter().chain([59.3])) {
        let start_s = 0.3 * f64::from(index);
        let frames = span(&rig.track, (start_s + 0.015).max(0.1), start_s + 0.285);
        assert!(worst(frames, |frame| off_cents(frame, key)) < 0.5, "{key}");
    }
}

/// A subharmonic, as in a creak, rightly halves the tracked pitch for a moment.
#[test]
fn a_slip_of_an_octave_does_not_move_the_voice_an_octave() {
    let voice = Melody::new(1.2, |_| key_hz(60.3)).voice();
    let mut creaking = Melody::new(1.2, |_| key_hz(48.3)).voice();
    let creak = samples_in(0.6)..samples_in(0.66);
    for (n, (sample, plain)) in creaking.iter_mut().zip(&voice).enumerate() {
        *sample = plain + f32::from(creak.contains(&n)) * *sample;
    }
    let mut rig = Rig::mono("correction=100 correction_time=0 scale=midi mode=live");
    rig.real_time(|engine, _| engine.press_key(62));
    rig.block(&mut [&mut creaking]);
    let mut frames = span(&rig.track, 0.5, 1.0).to_vec();
    frames.retain(|frame| frame.f0_hz > 0.0);
    assert!(frames.iter().any(|frame| frame.f0_hz < 140.0), "no slip");
    let error = worst(&frames, |frame| f64::from(frame.shift_cents) - 170.0);
    assert!(error < 50.0, "{error} cents");
}

#[test]
fn a_vibrato_is_scaled_from_its_first_cycle() {
    let extent_at = |t_s: f64| (100.0 * (t_s - 0.5)).clamp(0.0, 60.0);
    let voice = |t_s: f64| vibrato(key_hz(64.0), 5.5, extent_at(t_s))(t_s);
    let first_cycles = |text: &str| extent_cents(span(&sung(1.1, voice, text), 0.5, 0.86), 64.0);
    let sung_cents = first_cycles("");
    for mode in SOUNDING_MODES {
        for depth in [0.0, 200.0] {
            let left = 100.0 * first_cycles(&format!("vibrato_depth={depth} {mode}")) / sung_cents;
            assert!((left - depth).abs() < 10.0, "{mode}: {left} % for {depth}");
        }
    }
}

#[test]
fn a_run_is_given_no_other_depth_and_no_vibrato() {
    let run = tune(0.11, &[60.0, 62.0, 64.0, 65.0, 67.0, 69.0, 71.0, 72.0]);
    let frames = sung(1.3, run, "vibrato_depth=0 vibrato_add=100");
    assert!(worst_shift(&frames) < 5.0, "{}", worst_shift(&frames));
}

#[test]
fn an_added_vibrato_swells_in_on_each_note_at_its_speed() {
    let frames = sung(
        2.3,
        tune(1.0, &[60.0, 64.0]),
        "vibrato_add=50 vibrato_speed=4",
    );
    for (start_s, key) in [(0.2, 60.0), (1.2, 64.0)] {
        assert!(worst_shift(span(&frames, start_s + 0.12, start_s + 0.15)) < 5.0);
        let held = span(&frames, start_s + 0.45, start_s + 0.95);
        let part = |wave: fn(f64) -> f64| -> f64 {
            let product = |f: &Frame| off_cents(f, key) * wave(TAU * 4.0 * f.time_s);
            2.0 * held.iter().map(product).sum::<f64>() / held.len() as f64
        };
        assert!((part(f64::sin).hypot(part(f64::cos)) - 50.0).abs() < 1.5);
    }
}

#[test]
fn a_setting_that_jumps_is_eased_in_and_out_and_leaves_nothing_behind() {
    for (text, most_cents) in [
        ("pitch_shift=1", 100.0),
        ("correction=100 correction_time=0", 70.0),
        ("vibrato_depth=200", 40.0),
        ("vibrato_add=60", 60.0),
    ] {
        let mut rig = Rig::mono("mode=live");
        let mut voice = Melody::new(1.8, vibrato(key_hz(60.3), 5.5, 40.0)).voice();
        for (block, text) in voice.chunks_mut(samples_in(0.6)).zip(["", text, ""]) {
            let settings = settings(&format!("mode=live {text}"));
            rig.real_time(|engine, _| engine.set_settings(&settings));
            rig.block(&mut [block]);
        }
        let steps = (rig.track.array_windows()).map(|[a, b]| (b.shift_cents - a.shift_cents).abs());
        let steepest = f64::from(steps.fold(0.0, f32::max));
        assert!(steepest < 0.25 * most_cents, "{text}: {steepest} cents");
        assert!(
            (worst_shift(&rig.track) / most_cents - 1.0).abs() < 0.15,
            "{text}"
        );
        assert_eq!(worst_shift(span(&rig.track, 1.25, 1.7)), 0.0, "{text}");
    }
}

#[test]
fn a_run_that_is_in_tune_stays_in_tune() {
    let keys = [60.0, 62.0, 64.0, 65.0, 67.0, 65.0, 64.0, 60.0];
    for mode in SOUNDING_MODES {
        for (note_s, glide_s, time_ms) in [(0.11, 0.02, 25), (0.15, 0.02, 100), (0.3, 0.1, 50)] {
            let text = format!("correction=100 correction_time={time_ms} {mode}");
            let frames = sung(0.4 + 8.0 * note_s, slurred(note_s, glide_s, &keys), &text);
            for start_s in (0..8).map(|index| 0.2 + f64::from(index) * note_s) {
                let held = span(&frames, start_s + glide_s + 0.02, start_s + note_s - 0.02);
                assert!(worst_shift(held) < 10.0, "{text}, at {start_s} s");
            }
        }
    }
}

#[test]
fn a_scoop_is_not_pushed_away_from_its_note() {
    for (depth, time_s) in [(0.52, 0.05), (1.0, 0.03), (1.5, 0.06), (-0.7, 0.05)] {
        let scoop = |t_s: f64| key_hz(60.0 - depth * (-t_s / time_s).exp());
        let frames = sung(0.5, scoop, "correction=100");
        let harm = |frame: &Frame| (-depth.signum() * f64::from(frame.shift_cents)).max(0.0);
        assert!(worst(&frames, harm) < 10.0, "from {depth} semitones");
    }
}

#[test]
fn a_flat_semitone_step_is_corrected_in_about_the_correction_time() {
    for keys in [[60.0, 60.65], [60.2, 60.7], [60.0, 59.35]] {
        for time_ms in [10.0, 25.0, 100.0] {
            let text = format!("correction=100 correction_time={time_ms}");
            let frames = sung(1.8, slurred(0.8, 0.02, &keys), &text);
            let after = span(&frames, 1.04 + time_ms / 1000.0, 1.6);
            let error = worst(after, |frame| off_cents(frame, keys[1].round()));
            assert!(error < 10.0, "{keys:?}, {time_ms} ms: {error} cents");
        }
    }
}

#[test]
fn a_held_key_keeps_its_octave_across_steps_and_rests() {
    // E4 is 19 semitones over A2, and so is folded, but only 17 over B2.
    for (keys, wanted) in [([45.0, 47.0], 52.0), ([47.0, 45.0], 64.0)] {
        let mut rig = Rig::mono("scale=midi correction=100 correction_time=0");
        rig.real_time(|engine, _| engine.press_key(64));
        for keys in [keys, [keys[1], keys[0]]] {
            rig.block(&mut [&mut Melody::new(1.1, slurred(0.4, 0.05, &keys)).voice()]);
        }
        rig.track.retain(|frame| frame.f0_hz > 0.0);
        assert!(worst(&rig.track, |frame| off_cents(frame, wanted)) < 50.0);
    }
}
