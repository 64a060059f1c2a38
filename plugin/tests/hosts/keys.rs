//! A voice that follows a keyboard.

use std::iter;

use fanwarp_dsp::{Engine, Setting, Settings};
use fanwarp_singer::Melody;

use crate::host::{Format, Input, MAX_BLOCK_SAMPLES, Plugin, Stream};
use crate::signals::*;

in_both_formats![
    the_voice_takes_the_newest_key_that_is_held,
    a_key_acts_at_its_own_sample_in_blocks_of_any_length,
    a_lost_note_off_does_not_hold_a_key_past_a_reset,
    overlapping_notes_of_one_key_hold_it_until_the_last_ends,
    a_plugin_that_follows_keys_stays_awake_through_a_rest,
];

const FOLLOW_KEYS: [(Setting, &str); 3] = [
    (Setting::Scale, "midi"),
    (Setting::Correction, "100"),
    (Setting::CorrectionTime, "0"),
];
const SUNG_KEY: u8 = 57;

/// A steady note on `key`, of at least [`NOTE_SAMPLES`].
fn steady(key: u8) -> Melody {
    let length_s = (NOTE_SAMPLES + 1) as f64 / f64::from(RATE_HZ);
    let f0_hz = 440.0 * ((f64::from(key) - 69.0) / 12.0).exp2();
    Melody::at_rate(RATE_HZ, length_s, |_| f0_hz)
}

fn voice() -> Vec<Vec<f32>> {
    vec![steady(SUNG_KEY).voice()[..NOTE_SAMPLES].to_vec()]
}

/// Sings a note that starts with these events, and tells which key its second half is heard on.
fn heard_key(stream: &mut Stream, inputs: &[Input]) -> u8 {
    let events: Vec<_> = inputs.iter().map(|input| input.at(0)).collect();
    let output = stream.automate(&voice(), &events).remove(0);
    let level_db = |key| steady(key).harmonic_db_over(&output, 1, NOTE_SAMPLES / 2..NOTE_SAMPLES);
    (52..64)
        .max_by(|&a, &b| level_db(a).total_cmp(&level_db(b)))
        .unwrap()
}

fn the_voice_takes_the_newest_key_that_is_held(format: Format) {
    let mut plugin = Plugin::with(format, &FOLLOW_KEYS);
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    for (input, key) in [
        (Input::Press(60), 60),
        (Input::Press(55), 55),
        (Input::Release(55), 60),
        (Input::ReleaseInMidi(60), SUNG_KEY),
    ] {
        assert_eq!(heard_key(&mut stream, &[input]), key, "{input:?}");
    }
    plugin.stop(stream);
}

fn a_key_acts_at_its_own_sample_in_blocks_of_any_length(format: Format) {
    const PRESS: usize = 10_123;
    const RELEASE: usize = 15_999;
    let (mut engine, mut settings) = (Engine::new(RATE_HZ, 1).unwrap(), Settings::default());
    for (setting, text) in FOLLOW_KEYS {
        settings.set(setting, setting.parse(text).unwrap());
    }
    engine.set_settings(&settings);
    let mut expected = voice();
    engine.process(&mut [&mut expected[0][..PRESS]]);
    engine.press_key(60);
    engine.process(&mut [&mut expected[0][PRESS..RELEASE]]);
    engine.release_key(60);
    engine.process(&mut [&mut expected[0][RELEASE..]]);
    assert!(expected != delayed(&voice(), engine.latency_samples()));

    let events = [Input::Press(60).at(PRESS), Input::Release(60).at(RELEASE)];
    for block_samples in [37, MAX_BLOCK_SAMPLES] {
        let mut plugin = Plugin::with(format, &FOLLOW_KEYS);
        let mut stream = plugin.start(RATE_HZ.into(), 1);
        let output = stream.play_in_blocks(&voice(), &events, iter::repeat(block_samples));
        assert_same(&output, &expected);
        plugin.stop(stream);
    }
}

fn a_lost_note_off_does_not_hold_a_key_past_a_reset(format: Format) {
    let mut plugin = Plugin::with(format, &FOLLOW_KEYS);
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    assert_eq!(heard_key(&mut stream, &[Input::Press(60)]), 60);
    stream.reset();
    assert_eq!(heard_key(&mut stream, &[]), SUNG_KEY);
    plugin.stop(stream);
}

fn overlapping_notes_of_one_key_hold_it_until_the_last_ends(format: Format) {
    let mut plugin = Plugin::with(format, &FOLLOW_KEYS);
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    let overlap = [Input::Press(60), Input::Press(60), Input::Release(60)];
    assert_eq!(heard_key(&mut stream, &overlap), 60);
    assert_eq!(heard_key(&mut stream, &[Input::Release(60)]), SUNG_KEY);
    plugin.stop(stream);
}

fn a_plugin_that_follows_keys_stays_awake_through_a_rest(format: Format) {
    let mut plugin = Plugin::with(format, &FOLLOW_KEYS);
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    if format == Format::Vst3 {
        assert_eq!(
            stream.processor.tail_samples(),
            u32::MAX as usize,
            "an endless tail"
        );
    }
    let rest = vec![0.0; RATE_HZ as usize];
    stream.automate(&[rest], &[Input::Press(60).at(0)]);
    assert!(!stream.processor.may_sleep());
    assert_eq!(heard_key(&mut stream, &[]), 60);
    plugin.stop(stream);
}
