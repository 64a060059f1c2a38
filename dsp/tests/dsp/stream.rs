//! The engine in time: blocks, changes, faults and ends.

use fanwarp_dsp::{ConfigError, Engine, Mode, Setting, Settings};

use crate::rig::{LOW_LATENCY, Rig, SOUNDING_LATENCIES, SOUNDING_MODES, process, settings};
use crate::signal::{
    Melody, RATE_HZ, click_db, match_db, middle, mixed, notes, samples_in, vibrato, white_noise,
};

pub(crate) const EDIT: &str = "h2=-20 tilt=2 residual_gain=-9 unvoiced_gain=-3 vibrato_depth=20";

pub(crate) fn voice(length_s: f64) -> Vec<f32> {
    Melody::new(length_s, vibrato(220.0, 6.0, 60.0)).voice()
}

/// Sets `changed` for the middle third of `input`.
fn with_a_change(input: &[f32], before: &Settings, changed: &Settings) -> Vec<f32> {
    let (mut rig, mut samples) = (Rig::new(RATE_HZ, 1, before), input.to_vec());
    // Two outputs, for the pans. The right one is returned.
    rig.engine = Engine::mono_to_stereo(RATE_HZ).unwrap();
    rig.engine.set_settings(before);
    for (part, settings) in samples
        .chunks_mut(input.len().div_ceil(3))
        .zip([before, changed, before])
    {
        rig.real_time(|engine, _| engine.set_settings(settings));
        rig.block(&mut [&mut part.to_vec(), part]);
    }
    samples
}

#[test]
fn a_rate_or_channel_count_out_of_range_is_refused() {
    assert_eq!(
        Engine::new(7999, 1).err(),
        Some(ConfigError::SampleRate(7999))
    );
    assert_eq!(Engine::new(48_000, 0).err(), Some(ConfigError::Channels(0)));
    assert_eq!(
        Engine::new(48_000, 65).err(),
        Some(ConfigError::Channels(65))
    );
}

#[test]
fn any_blocks_give_the_same_samples_and_track() {
    let voice = voice(0.7);
    for mode in SOUNDING_LATENCIES {
        let renders = [&[100_000][..], &[1], &[0, 37, 4096, 5]].map(|blocks| {
            let mut rig = Rig::mono(&format!("{EDIT} {mode}"));
            (rig.render(&[&voice], blocks), rig.track)
        });
        assert!(
            renders[0] == renders[1] && renders[0] == renders[2],
            "{mode}"
        );
        assert!(renders[0].0[0] != voice);
    }
}

#[test]
fn watching_the_track_does_not_change_the_sound() {
    let (mut watched, mut plain) = (voice(0.7), voice(0.7));
    Rig::mono(EDIT).block(&mut [&mut watched]);
    Rig::mono(EDIT).real_time(|engine, _| engine.process(&mut [&mut plain]));
    assert!(watched == plain);
}

#[test]
fn neutral_settings_and_bypass_keep_every_float() {
    let mut input = voice(0.3);
    input[3000..3006].copy_from_slice(&[1e6, -0.0, 1e-45, -1e-38, -1e6, 1e-25]);
    let bits = |samples: &[f32]| {
        samples
            .iter()
            .map(|sample| sample.to_bits())
            .collect::<Vec<_>>()
    };
    for mode in ["monitor", "live low_latency=on", "live", "balanced", "fine"] {
        for text in [
            "",
            "h1=-60 output_gain=9 bypass=on",
            "h1=-60 vibrato_depth=0 mix=0",
        ] {
            assert!(
                bits(&process(&input, &format!("mode={mode} {text}"))) == bits(&input),
                "{mode} {text}"
            );
        }
    }
}

/// Every stage is at work, so that each setting has something to change.
const ACTIVE: &str = "h2=-12 residual_gain=-6 unvoiced_gain=-3 correction=80 correction_time=30 \
    vibrato_depth=70 vibrato_add=20 pitch_shift=0.6 formant_shift=1 scale=major key=d f0_min=100 voice3_pan=0 \
    tame=50 voice1=+3rd voice2=-5th voice3=unison voice4=+octave";

fn no_setting_clicks_as_it_jumps_to_either_end_and_back(mode: &str) {
    // Between the semitones, where the key, the scale and the tuning decide the target.
    let voice = Melody::new(0.9, vibrato(227.0, 6.0, 60.0))
        .sung(2000.0, |k| if k == 6.0 { 0.5 } else { 1.0 / k });
    let before = settings(&format!("{ACTIVE} {mode}"));
    let steady = with_a_change(&voice, &before, &before);
    let mut unheard = Vec::new();
    // A rough interpolator makes images of its own, which this measure would take for clicks.
    for &setting in Setting::ALL
        .iter()
        .filter(|&&setting| setting != Setting::Interpolator)
    {
        let mut is_heard = false;
        for end in [*setting.range().start(), *setting.range().end()] {
            if end != before.get(setting) {
                let output = with_a_change(&voice, &before, &before.with(setting, end));
                let click_db = click_db(middle(&output));
                assert!(click_db < -70.0, "{} = {end}: {click_db} dB", setting.id());
                is_heard |= output != steady;
            }
        }
        unheard.extend((!is_heard).then_some(setting));
    }
    // The check above cannot fail for a setting that does nothing. One clear note cannot test the
    // other notes' switches, the sensitivity or the de-esser, and MIDI is no sound.
    let is_excused = |setting: &Setting| {
        Setting::NOTES.contains(setting)
            || [Setting::Sensitivity, Setting::Deess, Setting::MidiOut].contains(setting)
            || *setting == Setting::LowLatency && before.mode() != Mode::Live
            || before
                .with(*setting, *setting.range().end())
                .rules_out(*setting)
    };
    assert!(Setting::NOTES.iter().any(|note| !unheard.contains(note)));
    unheard.retain(|setting| !is_excused(setting));
    assert_eq!(unheard, []);
}

#[test]
fn no_setting_clicks_under_low_latency() {
    no_setting_clicks_as_it_jumps_to_either_end_and_back(LOW_LATENCY);
}

#[test]
fn no_setting_clicks_in_live_mode() {
    no_setting_clicks_as_it_jumps_to_either_end_and_back("mode=live");
}

#[test]
fn no_setting_clicks_in_balanced_mode() {
    no_setting_clicks_as_it_jumps_to_either_end_and_back("mode=balanced");
}

#[test]
fn no_setting_clicks_in_fine_mode() {
    no_setting_clicks_as_it_jumps_to_either_end_and_back("mode=fine");
}

#[test]
fn the_sensitivity_does_not_click_as_it_finds_and_loses_a_voice_in_noise() {
    let mut noise = white_noise(samples_in(1.0), 0.25);
    for _ in 0..64 {
        noise = noise.array_windows().map(|[a, b]| (a + b) / 2.0).collect();
    }
    let voice = Melody::new(0.9, vibrato(227.0, 6.0, 60.0)).sung(700.0, |k| 0.3 / k);
    // It swells through the levels at which the tracker is in doubt.
    let swell = |n: u16| (f32::from(n) / 4000.0).sin().powi(4);
    let voice = Vec::from_iter(voice.iter().zip(0..).map(|(x, n)| x * swell(n)));
    let input = mixed(&voice, &noise, 1.0);
    for mode in SOUNDING_LATENCIES {
        let deaf = settings(&format!("{ACTIVE} {mode} sensitivity=0"));
        let output = with_a_change(&input, &deaf, &deaf.with(Setting::Sensitivity, 100.0));
        assert!(output != with_a_change(&input, &deaf, &deaf), "{mode}");
        assert!(click_db(middle(&output)) < -70.0, "{mode}");
    }
}

#[test]
fn the_de_esser_does_not_click_as_it_comes_and_goes() {
    // A whistle at 5 kHz that the pitch range leaves out passes for a sibilant.
    let whistle = Melody::new(0.9, |_| 5000.0).sung(6000.0, |_| 0.1);
    for mode in SOUNDING_LATENCIES {
        let before = settings(&format!("f0_max=200 sensitivity=0 {mode}"));
        let output = with_a_change(&whistle, &before, &before.with(Setting::Deess, 24.0));
        assert!(
            output != with_a_change(&whistle, &before, &before),
            "{mode}"
        );
        assert!(
            click_db(middle(&output)) < click_db(&whistle) + 1.0,
            "{mode}"
        );
    }
}

#[test]
fn a_mono_input_comes_out_on_both_sides() {
    let mono = voice(0.4);
    for mode in ["monitor", "live"] {
        let text = format!("{EDIT} mode={mode}");
        let mut rig = Rig::mono(&text);
        rig.engine = Engine::mono_to_stereo(RATE_HZ).unwrap();
        rig.engine.set_settings(&settings(&text));
        let sides = rig.render(&[&mono, &white_noise(mono.len(), 0.1)], &[512]);
        assert!(
            sides.iter().all(|side| *side == process(&mono, &text)),
            "{mode}"
        );
    }
}

#[test]
fn a_move_is_heard_where_it_was_placed() {
    let voice = voice(0.9);
    let silenced = settings("harmonic_gain=-60 residual_gain=-60");
    for (mode, hop_s) in [
        (Mode::Live, 0.004),
        (Mode::Balanced, 0.011),
        (Mode::Fine, 0.016),
    ] {
        let before = Settings::default().with_mode(mode);
        let output = with_a_change(&voice, &before, &silenced.with_mode(mode));
        let output = &output[mode.latency_samples(RATE_HZ)..];
        let (placed, hop) = (voice.len() / 3, samples_in(hop_s));
        assert!(output[..placed - hop] == voice[..placed - hop], "{mode:?}");
        assert!(
            output[placed + hop..2 * placed - hop]
                .iter()
                .all(|&x| x.abs() < 1e-3),
            "{mode:?}"
        );
    }
}

#[test]
fn a_change_of_mode_ends_as_if_it_had_always_been() {
    let voice = voice(0.9);
    let modes = Mode::ALL
        .iter()
        .map(|&mode| Settings::default().with_mode(mode));
    for changed in modes.chain([settings(LOW_LATENCY)]) {
        let (mut rig, mut samples) = (Rig::mono("mode=live"), voice.clone());
        let (before, after) = samples.split_at_mut(samples_in(0.3));
        rig.block(&mut [before]);
        rig.real_time(|engine, _| engine.set_settings(&changed));
        rig.block(&mut [after]);
        let (settled, latency) = (samples_in(0.38), changed.latency_samples(RATE_HZ));
        assert!(
            samples[settled..] == voice[settled - latency..voice.len() - latency],
            "at {latency} samples"
        );
    }
}

#[test]
fn leaps_and_rests_do_not_click() {
    let melody = Melody::new(1.6, notes(200.0, 0.23, &[0.0, 7.0, -3.0, 12.0]));
    let mut input = melody.sung(2400.0, |k| 1.0 / k);
    input[samples_in(0.6)..samples_in(0.75)].fill(0.0);
    // The input's own edges are smoothed away.
    for _ in 0..12 {
        input = input.array_windows().map(|[a, b]| (a + b) / 2.0).collect();
    }
    for mode in SOUNDING_MODES {
        let output = process(
            &input,
            &format!("h2=-20 harmonic_gain=6 residual_gain=-20 unvoiced_gain=-60 {mode}"),
        );
        assert!(
            click_db(middle(&output)) < -75.0,
            "{mode}: {} dB",
            click_db(middle(&output))
        );
    }
}

#[test]
fn faulty_samples_become_silence_and_are_soon_forgotten() {
    let voice = voice(1.2);
    let (mut broken, mut silenced) = (voice.clone(), voice.clone());
    broken[4000..4004].copy_from_slice(&[f32::NAN, f32::INFINITY, -1e30, 1.1e6]);
    silenced[4000..4004].fill(0.0);
    for mode in ["monitor", "live", "balanced", "fine"] {
        let text = format!("h3=-60 mode={mode}");
        let output = process(&broken, &text);
        assert!(output == process(&silenced, &text), "{mode}");
        let late = samples_in(0.2);
        assert!(
            match_db(&process(&voice, &text)[late..], &output[late..]) > 40.0,
            "{mode}"
        );
    }
}

#[test]
fn after_a_reset_in_mid_note_the_engine_is_as_new() {
    let (voice, other) = (
        voice(0.8),
        Melody::new(0.8, vibrato(130.0, 5.0, 150.0)).voice(),
    );
    for text in SOUNDING_LATENCIES.into_iter().chain([
        "listen=resynthesis",
        "estimator=predictive",
        "estimator=peak",
    ]) {
        let [mut used, mut new] =
            [(); 2].map(|()| Rig::new(RATE_HZ, 2, &settings(&format!("{EDIT} {text}"))));
        used.block(&mut [&mut other.clone(), &mut white_noise(other.len(), 0.01)]);
        used.real_time(|engine, track| {
            engine.reset();
            track.clear();
        });
        let [used_output, new_output] =
            [&mut used, &mut new].map(|rig| rig.render(&[&voice, &voice], &[512]));
        assert!(
            used_output == new_output && used.track == new.track,
            "{text}"
        );
    }
}

#[test]
fn the_output_is_silent_after_the_tail() {
    for mode in SOUNDING_LATENCIES {
        for (f0_hz, length_s) in [(90.0, 0.7), (220.0, 0.704), (700.0, 0.709)] {
            let mut rig = Rig::mono(&format!("{EDIT} sensitivity=100 {mode}"));
            rig.block(&mut [&mut Melody::new(length_s, vibrato(f0_hz, 6.0, 60.0)).voice()]);
            let mut after = vec![0.0; samples_in(0.4)];
            rig.block(&mut [&mut after]);
            let (tail, rest) = after.split_at(rig.engine.tail_samples());
            assert!(
                tail.iter().any(|&x| x != 0.0) && rest.iter().all(|&x| x == 0.0),
                "{mode} at {f0_hz} Hz"
            );
        }
    }
}
