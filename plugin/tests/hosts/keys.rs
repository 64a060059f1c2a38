//! Voices that follow a keyboard and its pedal.

use std::iter;

use fanwarp_dsp::{Engine, Setting, Settings};
use fanwarp_singer::Melody;

use crate::host::{Format, Input, MAX_BLOCK_SAMPLES, Plugin, Stream};
use crate::signals::*;

in_both_formats![
    the_voice_takes_the_newest_key_that_is_held,
    keys_and_the_pedal_act_at_their_own_samples_in_blocks_of_any_length,
    a_lost_note_off_does_not_hold_a_key_past_a_reset,
    overlapping_notes_of_one_key_hold_it_until_the_last_ends,
    a_plugin_that_follows_keys_stays_awake_through_a_rest,
    the_pedal_holds_a_key_until_it_is_lifted,
    each_message_that_means_all_notes_off_releases_the_keys,
    the_pedal_is_not_saved,
    a_mono_voice_and_a_held_chord_give_a_stereo_chord,
];

const FOLLOW_KEYS: [(Setting, &str); 3] = [
    (Setting::Scale, "midi"),
    (Setting::Correction, "100"),
    (Setting::CorrectionTime, "0"),
];
/// The lead is heard only while no key is sung over it.
const SING_KEYS: [(Setting, &str); 4] = [
    (Setting::Voice1, "midi"),
    (Setting::Voice1Gain, "0"),
    (Setting::LeadGain, "-20"),
    (Setting::Humanize, "0"),
];
const SUNG_KEY: u8 = 57;
const SUSTAIN: u8 = 64;
const RESET_CONTROLLERS: u8 = 121;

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

fn keys_and_the_pedal_act_at_their_own_samples_in_blocks_of_any_length(format: Format) {
    const PRESS: usize = 10_123;
    const PEDAL_DOWN: usize = 11_001;
    const RELEASE: usize = 11_002;
    const PEDAL_UP: usize = 15_999;
    let (mut engine, mut settings) = (Engine::new(RATE_HZ, 1).unwrap(), Settings::default());
    let typed = [&FOLLOW_KEYS[..], &SING_KEYS].concat();
    for &(setting, text) in &typed {
        settings.set(setting, setting.parse(text).unwrap());
    }
    engine.set_settings(&settings);
    let mut expected = voice();
    engine.process(&mut [&mut expected[0][..PRESS]]);
    engine.press_key(60);
    engine.process(&mut [&mut expected[0][PRESS..PEDAL_DOWN]]);
    engine.set_sustain(true);
    engine.process(&mut [&mut expected[0][PEDAL_DOWN..RELEASE]]);
    engine.release_key(60);
    engine.process(&mut [&mut expected[0][RELEASE..PEDAL_UP]]);
    engine.set_sustain(false);
    engine.process(&mut [&mut expected[0][PEDAL_UP..]]);
    assert!(expected != delayed(&voice(), engine.latency_samples()));

    let events = [
        Input::Press(60).at(PRESS),
        Input::Controller(SUSTAIN, 127).at(PEDAL_DOWN),
        Input::Release(60).at(RELEASE),
        Input::Controller(SUSTAIN, 0).at(PEDAL_UP),
    ];
    for block_samples in [37, MAX_BLOCK_SAMPLES] {
        let mut plugin = Plugin::with(format, &typed);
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

fn the_pedal_holds_a_key_until_it_is_lifted(format: Format) {
    let mut plugin = Plugin::with(format, &SING_KEYS);
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    let pedalled = [
        Input::Controller(SUSTAIN, 64),
        Input::Press(60),
        Input::Release(60),
    ];
    for lift in [
        Input::Controller(SUSTAIN, 63),
        Input::Controller(RESET_CONTROLLERS, 0),
    ] {
        assert_eq!(heard_key(&mut stream, &pedalled), 60);
        assert_eq!(heard_key(&mut stream, &[lift]), SUNG_KEY, "{lift:?}");
    }
    plugin.stop(stream);
}

fn each_message_that_means_all_notes_off_releases_the_keys(format: Format) {
    let mut plugin = Plugin::with(format, &SING_KEYS);
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    for number in [120, 123, 124, 125, 126, 127] {
        // A note that starts at the same sample is spared.
        let off = Input::Controller(number, 0);
        assert_eq!(heard_key(&mut stream, &[off, Input::Press(60)]), 60);
        assert_eq!(heard_key(&mut stream, &[off]), SUNG_KEY, "{number}");
    }
    heard_key(&mut stream, &[Input::Press(60)]);
    let others = [1, 122].map(|number| Input::Controller(number, 0));
    assert_eq!(heard_key(&mut stream, &others), 60);
    plugin.stop(stream);
}

fn the_pedal_is_not_saved(format: Format) {
    let mut plugin = Plugin::with(format, &FOLLOW_KEYS);
    let before = plugin.save();
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    stream.automate(&voice(), &[Input::Controller(SUSTAIN, 127).at(0)]);
    plugin.stop(stream);
    assert!(plugin.save() == before);
}

/// The host counts heap operations in every block.
fn a_mono_voice_and_a_held_chord_give_a_stereo_chord(format: Format) {
    const CHORD: [u8; 2] = [61, 64];
    let [first, second, ..] = Setting::VOICES;
    let settings = [
        (first.interval, "midi"),
        (first.pan, "-100"),
        (second.interval, "midi"),
        (second.pan, "100"),
        (Setting::Humanize, "0"),
    ];
    let mut plugin = Plugin::with(format, &settings);
    let mut stream = plugin.start_with(RATE_HZ.into(), [1, 2]);
    let input = [voice().remove(0), vec![0.0; NOTE_SAMPLES]];
    let output = stream.automate(&input, &CHORD.map(|key| Input::Press(key).at(0)));
    plugin.stop(stream);

    let sides_db = |key| {
        let span = NOTE_SAMPLES / 2..NOTE_SAMPLES;
        [0, 1].map(|side| steady(key).harmonic_db_over(&output[side], 1, span.clone()))
    };
    let [lead, low, high] = [SUNG_KEY, CHORD[0], CHORD[1]].map(sides_db);
    let report = format!("{lead:?} {low:?} {high:?}");
    assert!((lead[0] - lead[1]).abs() < 0.5, "{report}");
    // Either voice may take either key.
    let side_of_low = usize::from(low[1] > low[0]);
    for (levels_db, side) in [(low, side_of_low), (high, 1 - side_of_low)] {
        assert!(levels_db[side] > lead[side] - 12.0, "{report}");
        assert!(levels_db[side] > levels_db[1 - side] + 15.0, "{report}");
    }
}
