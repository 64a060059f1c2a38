//! The engine on a song's timeline.

use fanwarp_dsp::{Mode, Setting, Settings};

use crate::rig::{Rig, SOUNDING_LATENCIES, SOUNDING_MODES, settings};
use crate::signal::{
    Melody, RATE_HZ, click_db, key_hz, middle, mixed, samples_in, tune, vibrato, white_noise,
};

const TUNED: &str = "correction=100 correction_time=20 vibrato_depth=50 h2=-6 residual_gain=-6";

/// Notes between the semitones, with a vibrato, after 0.2 s of digital silence.
fn take(sample_rate_hz: u32) -> Vec<f32> {
    let (notes, swing) = (tune(0.45, &[57.4, 59.55, 55.3]), vibrato(1.0, 6.0, 40.0));
    Melody::at_rate(sample_rate_hz, 1.8, |t_s| notes(t_s) * swing(t_s)).voice()
}

/// Plays `input` from a position in the song, which is given for each block as a host does.
fn play(rig: &mut Rig, input: &[f32], start: Option<i64>, block: usize) -> Vec<f32> {
    let mut audio = input.to_vec();
    for (index, part) in audio.chunks_mut(block).enumerate() {
        let position = start.map(|start| start + (index * block) as i64);
        rig.real_time(|engine, _| engine.set_song_position(position));
        rig.block(&mut [part]);
    }
    audio
}

#[test]
fn every_pass_gives_the_samples_of_a_bounce_whatever_came_before() {
    for (mode, rate_hz) in SOUNDING_LATENCIES
        .into_iter()
        .zip([44_100, 44_100, 48_000, 22_050])
    {
        let (settings, take) = (settings(&format!("{TUNED} {mode}")), take(rate_hz));
        let mut bounce = take.clone();
        Rig::new(rate_hz, 1, &settings).block(&mut [&mut bounce]);

        let mut rig = Rig::new(rate_hz, 1, &settings);
        play(&mut rig, &[0.0; 1141], None, 300);
        assert!(
            play(&mut rig, &take, Some(0), 512) == bounce,
            "{mode}, after a stop"
        );
        assert!(
            play(&mut rig, &take, Some(0), 61) == bounce,
            "{mode}, in a loop"
        );
        play(&mut rig, &[0.0; 999], Some(-999), 512);
        assert!(
            play(&mut rig, &take, Some(0), 512) == bounce,
            "{mode}, after a pre-roll"
        );
        let late = play(&mut rig, &take[1234..], Some(1234), 512);
        assert!(late == bounce[1234..], "{mode}, from inside the first rest");
    }
}

#[test]
fn after_a_jump_in_mid_note_the_next_phrase_is_tuned_as_in_a_bounce() {
    let take = take(RATE_HZ);
    let song = mixed(&take.repeat(2), &white_noise(2 * take.len(), 1e-4), 1.0);
    for mode in SOUNDING_MODES {
        let [mut bounce, mut pass] = [(); 2].map(|()| Rig::mono(&format!("{TUNED} {mode}")));
        play(&mut bounce, &song, Some(0), 512);
        play(&mut pass, &song[..30_011], Some(0), 512);
        play(&mut pass, &song[50_123..], Some(50_123), 512);
        let [bounce, pass] = [bounce, pass].map(|rig| {
            let frames = rig
                .track
                .into_iter()
                .map(|frame| (frame.song_s.unwrap(), frame.shift_cents));
            Vec::from_iter(frames.filter(|&(song_s, _)| song_s > 2.1))
        });
        assert_eq!(bounce.len(), pass.len(), "{mode}");
        for (bounce, pass) in bounce.into_iter().zip(pass) {
            assert_eq!(bounce.0, pass.0, "{mode}");
            assert!(
                (bounce.1 - pass.1).abs() < 5.0,
                "{mode}: {bounce:?} against {pass:?}"
            );
        }
    }
}

/// Plays `input` under a position that jumps, stops and starts at random, every few blocks.
fn scrub(text: &str, input: &[f32]) -> Vec<f32> {
    let (mut rig, mut random) = (Rig::mono(text), fastrand::Rng::with_seed(4));
    let (mut output, mut rest) = (Vec::new(), input);
    while !rest.is_empty() {
        let len = rest.len().min(1 << random.u32(4..13));
        let positions = [
            None,
            Some(i64::MIN),
            Some(random.i64(-99_999..99_999)),
            Some(0),
        ];
        let position = random.choice(positions).unwrap();
        output.extend(play(
            &mut rig,
            rest.split_off(..len).unwrap(),
            position,
            512,
        ));
    }
    assert!(rig.track.is_sorted_by(|a, b| a.time_s < b.time_s));
    output
}

#[test]
fn scrubbing_leaves_neutral_sound_exact() {
    let take = take(RATE_HZ).repeat(2);
    for &mode in Mode::ALL {
        let (text, latency) = (format!("mode={mode:?}"), mode.latency_samples(RATE_HZ));
        assert!(
            scrub(&text, &take)[latency..] == take[..take.len() - latency],
            "{mode:?}"
        );
    }
}

#[test]
fn a_voice_that_goes_on_through_jumps_stays_shifted_and_does_not_click() {
    let [voice, octave] = [200.0, 400.0].map(|f0_hz| Melody::new(1.5, move |_| f0_hz));
    for mode in SOUNDING_LATENCIES {
        let output = scrub(
            &format!("pitch_shift=12 {mode}"),
            &voice.sung(2000.0, |k| 1.0 / k),
        );
        assert!(click_db(middle(&output)) < -70.0, "{mode}");
        for start in (samples_in(0.3)..samples_in(1.4)).step_by(480) {
            let [old_db, new_db] = [&voice, &octave]
                .map(|melody| melody.harmonic_db_over(&output, 1, start..start + 960));
            assert!(
                new_db > old_db + 30.0,
                "{mode} at {start}: {new_db} and {old_db} dB"
            );
        }
    }
}

#[test]
fn a_frame_has_its_time_in_the_song_only_while_the_song_plays() {
    let (mut rig, second) = (Rig::mono(""), vec![0.1; RATE_HZ as usize]);
    for start in [Some(480_000), None, Some(-24_000)] {
        play(&mut rig, &second, start, 512);
    }
    for frame in rig
        .track
        .iter()
        .filter(|frame| (0.01..0.99).contains(&frame.time_s.fract()))
    {
        let offset_s = frame
            .song_s
            .map(|song_s| (1e6 * (song_s - frame.time_s)).round() / 1e6);
        assert_eq!(
            offset_s,
            [Some(10.0), None, Some(-2.5)][frame.time_s as usize]
        );
    }
}

#[test]
fn a_step_of_the_output_gain_is_on_time_in_a_host_that_delays_automation() {
    for mode in [Mode::Live, Mode::Balanced, Mode::Fine] {
        let settings = Settings::default().with_mode(mode);
        let (mut rig, mut audio) = (Rig::new(RATE_HZ, 1, &settings), [0.5; 20_000]);
        rig.engine.set_automation_delayed(true);
        let (before, after) = audio.split_at_mut(10_000);
        rig.block(&mut [before]);
        rig.real_time(|engine, _| engine.set_settings(&settings.with(Setting::OutputGain, -60.0)));
        rig.block(&mut [after]);
        let late = after.iter().position(|&sample| sample < 0.25).unwrap();
        assert!(late < samples_in(0.004), "{mode:?}: {late} samples");
    }
}

#[test]
fn a_key_is_not_delayed_again_in_a_host_that_delays_it() {
    for (mode, limit_s) in [("live", 0.015), ("balanced", 0.025), ("fine", 0.035)] {
        let mut rig = Rig::mono(&format!("voice1=midi lead_gain=-60 humanize=0 mode={mode}"));
        rig.engine.set_automation_delayed(true);
        let mut audio = Melody::new(0.6, |_| key_hz(57.0)).voice();
        let (before, after) = audio.split_at_mut(samples_in(0.4));
        rig.block(&mut [before]);
        rig.real_time(|engine, _| engine.press_key(60));
        rig.block(&mut [after]);
        let late = after.iter().position(|sample| sample.abs() > 0.05).unwrap();
        assert!(late < samples_in(limit_s), "{mode}: {late} samples");
    }
}

#[test]
fn a_held_key_keeps_its_octave_across_digital_silence_but_not_across_a_jump() {
    // E4 is out of reach from A2, and is taken an octave down. From C3 it is in reach.
    let [low, higher] = [45.0, 48.0].map(|key| Melody::new(1.5, tune(0.5, &[key])).voice());
    for (start, key) in [(72_000, 52.0), (0, 64.0)] {
        let mut rig = Rig::mono("scale=midi correction=100 correction_time=0");
        rig.engine.press_key(64);
        play(&mut rig, &low, Some(0), 512);
        play(&mut rig, &higher, Some(start), 512);
        let frame = rig.track.iter().find(|frame| frame.time_s > 2.0).unwrap();
        assert!((f64::from(frame.output_hz()) / key_hz(key) - 1.0).abs() < 0.01);
    }
}

#[test]
fn presses_of_a_key_are_counted_but_not_across_a_jump() {
    let voice = Melody::new(0.4, |_| key_hz(57.0)).voice();
    for (jumps, shift_cents) in [(false, 300.0), (true, 0.0)] {
        let mut rig = Rig::mono("scale=midi correction=100 correction_time=0");
        rig.real_time(|engine, _| {
            engine.press_key(60);
            if jumps {
                engine.set_song_position(Some(48_000));
            }
            engine.press_key(60);
            engine.release_key(60);
        });
        rig.block(&mut [&mut voice.clone()]);
        assert!((rig.track.last().unwrap().shift_cents - shift_cents).abs() < 2.0);
    }
}
