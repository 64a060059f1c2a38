use std::fs;

use fanwarp_dsp::{Setting, Settings};
use fanwarp_presets::Preset;

use crate::{data, garbled};

fn load(bytes: impl AsRef<[u8]>) -> Result<Preset, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Mine.toml");
    fs::write(&path, bytes).unwrap();
    Preset::load(&path).map_err(|error| error.to_string())
}

/// This file stands for those that users have saved. It never changes.
#[test]
fn a_preset_of_version_1_means_what_it_always_did() {
    let preset = Preset::load(&data("version-1.toml")).unwrap();
    let lines: Vec<_> = preset
        .assignments()
        .iter()
        .map(|line| format!("{line}\n"))
        .collect();
    assert_eq!(preset.name(), "Zoë's \"late\" take #2");
    assert_eq!(lines.len(), 12);
    assert!(
        fs::read_to_string(data("version-1.toml"))
            .unwrap()
            .ends_with(&lines.concat())
    );
    let settings = preset.applied_to(&Settings::default());
    assert_eq!(
        (settings.get(Setting::H1), settings.get(Setting::F0Min)),
        (-3.5, 82.5)
    );
    assert_eq!(settings.mode(), fanwarp_dsp::Mode::Fine);
}

#[test]
fn a_preset_resets_the_sound_and_leaves_the_rest() {
    let kept = Settings::default()
        .with(Setting::Mode, 1.0)
        .with(Setting::Tuning, 415.0)
        .with(Setting::Bypass, 1.0)
        .with(Setting::Solo, 3.0);
    let current = kept
        .with(Setting::H1, 6.0)
        .with(Setting::Mix, 5.0)
        .with(Setting::Listen, 2.0);
    let loaded = load("h3 = -6\nf0_max = 900").unwrap().applied_to(&current);
    assert_eq!(
        loaded,
        kept.with(Setting::H3, -6.0).with(Setting::F0Max, 900.0)
    );
}

#[test]
fn the_built_in_presets_all_differ_and_say_what_they_are_for() {
    let presets = Preset::built_in();
    assert_eq!(
        presets[0].applied_to(&Settings::default()),
        Settings::default()
    );
    for (index, preset) in presets.iter().enumerate() {
        assert!(!preset.name().is_empty() && !preset.description().is_empty());
        for other in &presets[..index] {
            assert!(!other.is_named(preset.name()) && other.assignments() != preset.assignments());
        }
    }
}

#[test]
fn a_file_as_people_type_and_save_it_equals_the_clean_one() {
    let clean = "version = 1\nh3 = -6\nodd_gain = 3\ntilt = 1.5\nmix = 50\nmode = \"live\"\n";
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let marked = format!("\u{FEFF}{clean}");
    let forms: [Vec<u8>; 11] = [
        format!("```toml\n{clean}```").into(),
        marked.clone().into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        clean.to_uppercase().into(),
        [b"# caf\xE9, in a legacy code page\n", clean.as_bytes()].concat(),
        "\tH3=-6 dB # it's nasal\n\n Odd Gain = +3\ntilt = 1,5\nmix = 50%\nmode = Live".into(),
        "\"harmonic 3\" = '−6dB'\nodd-gain = 3.0\ntilt = \"1.5\"\nmix\u{A0}= 50\nmode = “live”"
            .into(),
    ];
    for (index, form) in forms.iter().enumerate() {
        assert_eq!(load(form), Ok(load(clean).unwrap()), "form {index}");
    }
}

#[test]
fn every_spelling_of_toml_is_read_and_mixes_with_the_loose_ones() {
    let clean =
        "name = \"A # b\"\ndescription = \"Two lines = one\"\nf0_max = 1200\nnote_d = \"off\"\n";
    for text in [
        "name = 'A # b'\ndescription = \"\"\"\nTwo\nlines = one\n\"\"\"\nf0_max = 1_200\nnote_d = false",
        "'name' = \"\\u0041 \\x23 b\"\ndescription = '''Two\nlines = one'''\nf0_max = 0x4B0\nnote_d = 0",
        "name = \"\"\"A \\\n  # b\"\"\" # c\ndescription = Two lines = one\n\"f0_max\" = +1.2e3\nNote D = No",
    ] {
        assert_eq!(load(text), Ok(load(clean).unwrap()), "{text}");
    }
}

#[test]
fn a_sharp_starts_no_comment() {
    let clean = load("key = \"c#\"\nnote_f_sharp = \"off\"\nh3 = -6").unwrap();
    let typed = load("key = c# # the song's\nNote F# = off\nh3 = -6 dB# nasal");
    assert_eq!(typed, Ok(clean));
}

#[test]
fn a_fault_is_reported_with_its_line_and_its_remedy() {
    for (text, message) in [
        (
            &b"\n\nresidul_gain = 1"[..],
            "line 3: there is no setting `residul_gain`; the nearest is `residual_gain`",
        ),
        (b"# top\r\nh3 = 400", "line 2: h3 takes -60 to 18 dB"),
        (b"h3: -6", "line 1: `h3: -6` is not of the form id=value"),
        (b"bypass = on", "line 1: a preset cannot hold `bypass`"),
        (b"h3 = 1\nH3 = 2", "line 2: `h3` already has another value"),
        (
            b"formant = 2\nversion = 2",
            "line 2: version 2 needs a newer Fanwarp",
        ),
        (
            b"name = caf\xE9",
            "line 1: this is not UTF-8 or UTF-16 text",
        ),
        (b"name = '''\nA\n'''\nh3 = 400", "line 4: h3 takes"),
        (
            b"h3 = 1\nname = '''A\nh4 = 1",
            "line 2: the text that starts with ''' does not end",
        ),
        (b"[sound]\nh3 = 1", "line 1: `[sound]` is not of the form"),
        (b"# nothing", "is empty"),
        (&[b'\n'; 1_000_001], "is larger than 1 MB"),
    ] {
        let error = load(text).unwrap_err();
        assert!(error.contains(&format!("Mine.toml: {message}")), "{error}");
    }
}

#[test]
fn a_name_is_the_files_own_unless_it_states_one() {
    for (text, name) in [
        ("h3 = 1", "Mine"),
        ("name = Verse #2", "Verse #2"),
        ("Name = Verse # 2 # a comment", "Verse # 2"),
        ("name = #1 take#b #live", "#1 take#b #live"),
        ("name = 12 #3", "12 #3"),
        ("name = 'Verse' #2", "Verse"),
        ("name = Zoë's take # a comment", "Zoë's take"),
        (r#"name = "caf\u00E9\n\\ \q" # a "comment""#, r"café \ \q"),
    ] {
        assert_eq!(load(text).unwrap().name(), name);
    }
}

#[test]
fn a_garbled_file_gives_values_in_range_or_one_short_line() {
    let (clean, mut rng) = (
        fs::read(data("version-1.toml")).unwrap(),
        fastrand::Rng::with_seed(1),
    );
    for _ in 0..2000 {
        let head = rng.choice([45, clean.len()]).unwrap();
        match load(garbled(&clean, head, &mut rng)) {
            Ok(preset) => {
                assert!(
                    preset
                        .assignments()
                        .iter()
                        .all(|a| a.setting.range().contains(&a.value))
                );
                assert!(!preset.name().contains(char::is_control));
            }
            Err(error) => assert!(
                error.len() < 500 && !error.contains(char::is_control),
                "{error}"
            ),
        }
    }
}
