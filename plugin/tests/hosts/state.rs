//! Saving and loading, of good state and bad.

use fanwarp_dsp::Setting;

use crate::host::{Format, Plugin};
use crate::signals::*;

in_both_formats![
    a_reopened_project_has_the_same_values_and_sound,
    the_first_format_still_loads,
    a_project_with_the_pitch_settings_still_loads,
    missing_settings_take_their_defaults,
    newer_state_loads_as_far_as_it_is_understood,
    values_out_of_range_or_of_the_wrong_type_become_usable_ones,
    unreadable_state_is_refused_and_changes_nothing,
    garbled_state_leaves_settings_that_play_and_save,
];

/// Saved by version 0.1.0. It must never be edited: every later version has to load it.
const FORMAT_1: &str = include_str!("state-1.json");

/// What [`FORMAT_1`] holds: every setting of that version, each away from its default.
#[rustfmt::skip]
const FORMAT_1_VALUES: [(&str, &str); 41] = [
    ("h1", "-1"), ("h2", "-2"), ("h3", "off"), ("h4", "-4"), ("h5", "-5"), ("h6", "-6"),
    ("h7", "-7"), ("h8", "-8"), ("h9", "9"), ("h10", "10"), ("h11", "11"), ("h12", "12"),
    ("h13", "13"), ("h14", "14"), ("h15", "15"), ("h16", "16"), ("upper_gain", "-17"),
    ("odd_gain", "1.5"), ("even_gain", "-2.5"), ("tilt", "-3"), ("harmonic_gain", "0.5"),
    ("residual_gain", "-9"), ("unvoiced_gain", "-4.5"), ("vibrato_depth", "140"), ("mix", "80"),
    ("output_gain", "-3"), ("bypass", "on"), ("listen", "change"), ("solo", "5"), ("mode", "fine"),
    ("sensitivity", "65"), ("f0_min", "80"), ("f0_max", "900"), ("warp", "linear"),
    ("interpolator", "pchip"), ("oversampling", "4"), ("estimator", "predictive"),
    ("rate_grid", "uniform"), ("rate_count", "31"), ("rate_max", "6"), ("tuning", "442"),
];

/// As each format stored it in the release that added the pitch settings. Never edit them.
const WITH_PITCH_CLAP: &[u8] = include_bytes!("state-1-pitch.clap.bin");
const WITH_PITCH_VST3: &[u8] = include_bytes!("state-1-pitch.vst3.bin");

/// What those hold beside [`FORMAT_1_VALUES`].
#[rustfmt::skip]
const PITCH_VALUES: [(&str, &str); 21] = [
    ("pitch_shift", "-4.5"), ("formant_shift", "2"), ("correction", "85"), ("correction_time", "40"),
    ("vibrato_add", "25"), ("vibrato_speed", "6.5"), ("key", "f#"), ("scale", "minor"),
    ("note_c", "off"), ("note_c_sharp", "off"), ("note_d", "off"), ("note_d_sharp", "off"),
    ("note_e", "off"), ("note_f", "off"), ("note_f_sharp", "off"), ("note_g", "off"),
    ("note_g_sharp", "off"), ("note_a", "off"), ("note_a_sharp", "off"), ("note_b", "off"),
    ("midi_out", "bend"),
];

fn by_id((id, text): (&str, &'static str)) -> (Setting, &'static str) {
    (Setting::from_id(id).unwrap(), text)
}

fn all_shown(plugin: &mut Plugin) -> Vec<String> {
    Setting::ALL
        .iter()
        .map(|&setting| plugin.shown(setting))
        .collect()
}

/// Loads `json` over an edit, and expects these values and otherwise the defaults.
#[track_caller]
fn assert_loads_as(format: Format, json: &str, values: &[(Setting, &str)]) {
    let mut plugin = Plugin::with(format, &EDIT);
    assert!(plugin.load(json.as_bytes()));
    assert_eq!(
        all_shown(&mut plugin),
        all_shown(&mut Plugin::with(format, values))
    );
}

fn a_reopened_project_has_the_same_values_and_sound(format: Format) {
    let (mut saved, mut reopened) = (Plugin::with(format, &EDIT), Plugin::new(format));
    assert!(reopened.load(&saved.save()));
    assert_eq!(reopened.save(), saved.save());
    let input = note(2, NOTE_SAMPLES);
    assert_same(&reopened.render(&input), &saved.render(&input));
}

fn the_first_format_still_loads(format: Format) {
    assert_loads_as(format, FORMAT_1, &FORMAT_1_VALUES.map(by_id));
}

fn a_project_with_the_pitch_settings_still_loads(format: Format) {
    let values = Vec::from_iter(FORMAT_1_VALUES.into_iter().chain(PITCH_VALUES).map(by_id));
    let mut plugin = Plugin::new(format);
    assert!(plugin.instance.load_raw(match format {
        Format::Clap => WITH_PITCH_CLAP,
        Format::Vst3 => WITH_PITCH_VST3,
    }));
    assert_eq!(
        all_shown(&mut plugin),
        all_shown(&mut Plugin::with(format, &values))
    );
    let saved = String::from_utf8(plugin.save()).unwrap();
    assert!(saved.contains(r#"\"size\":[1000.0,600.0]"#), "{saved}");
}

fn missing_settings_take_their_defaults(format: Format) {
    assert_loads_as(format, r#"{"params": {}, "fields": {}}"#, &[]);
}

fn newer_state_loads_as_far_as_it_is_understood(format: Format) {
    // This version has put a new mode before `live`, and has a new kind of warp.
    let json = r#"{
        "version": "9.0.0",
        "params": {"h3": {"f32": -6.0}, "formant": {"f32": 2.0}, "mode": {"i32": 2}, "warp": {"i32": 0}},
        "fields": {"format": "7", "mode": "live", "warp": "spiral", "notes": "[]"},
        "signature": [1, 2]
    }"#;
    assert_loads_as(
        format,
        json,
        &[(Setting::H3, "-6"), (Setting::Mode, "live")],
    );
}

fn values_out_of_range_or_of_the_wrong_type_become_usable_ones(format: Format) {
    let json = r#"{"fields": {"format": "?"}, "params": {
        "h1": {"f32": 3e38}, "h2": {"i32": -3}, "h3": {"string": "loud"}, "mix": {"f32": -1.0},
        "mode": {"i32": 2147483647}, "rate_count": {"i32": -2147483648}, "bypass": {"f32": 9.0}
    }}"#;
    let expected = [
        (Setting::H1, "18"),
        (Setting::H2, "-3"),
        (Setting::Mix, "0"),
        (Setting::Mode, "fine"),
        (Setting::RateCount, "5"),
        (Setting::Bypass, "on"),
    ];
    assert_loads_as(format, json, &expected);
}

fn unreadable_state_is_refused_and_changes_nothing(format: Format) {
    let mut plugin = Plugin::with(format, &EDIT);
    let framed = |json: &[u8]| plugin.instance.frame(json);
    let whole = framed(FORMAT_1.trim().as_bytes());
    let claiming = |length: u64| [&length.to_le_bytes(), &whole[8..20]].concat();
    let cut = [0, 3, 8, 9, whole.len() / 2, whole.len() - 1].map(|length| whole[..length].to_vec());
    let malformed = [
        claiming(0),
        claiming(1 << 27),
        claiming(1 << 40),
        claiming(u64::MAX),
        framed(b"null"),
        framed(&[0xff; 100]),
        framed(&br#"{"extra":"#.repeat(100_000)),
    ];
    let before = plugin.save();
    for state in cut.iter().chain(&malformed) {
        assert!(!plugin.instance.load_raw(state));
        assert_eq!(plugin.save(), before);
    }
}

fn garbled_state_leaves_settings_that_play_and_save(format: Format) {
    let (mut plugin, input) = (Plugin::new(format), note(1, 256));
    let whole = plugin.save();
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    let mut random = fastrand::Rng::with_seed(3);
    let mut accepted = 0;
    for _ in 0..300 {
        let mut state = whole.clone();
        // Mostly characters that leave it JSON, or the parser would be all that is tested.
        state[random.usize(..whole.len())] = *random.choice(b"0123456789e-x\"\xff").unwrap();
        accepted += usize::from(plugin.load(&state));
        assert!(peak(stream.play(&input).concat()).is_finite());
        let saved = plugin.save();
        assert!(plugin.load(&saved));
    }
    plugin.stop(stream);
    assert!(
        accepted > 30,
        "only {accepted} reached the plugin's own checks"
    );
}
