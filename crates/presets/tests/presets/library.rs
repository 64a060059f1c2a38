use std::fs;
use std::io::ErrorKind;

use fanwarp_dsp::{Setting, Settings};
use fanwarp_file_io::Existing;
use fanwarp_presets::{Library, Preset};

use crate::names_in;

fn preset(name: &str, h3_db: f32) -> Preset {
    Preset::capture(name, &Settings::default().with(Setting::H3, h3_db))
}

fn listed(library: &Library) -> Vec<Preset> {
    library.list().into_iter().map(Result::unwrap).collect()
}

#[test]
fn any_settings_are_saved_as_toml_and_come_back_exactly() {
    let mut rng = fastrand::Rng::with_seed(1);
    let folder = tempfile::tempdir().unwrap();
    for _ in 0..10 {
        let mut settings = Settings::default();
        for &setting in Setting::ALL {
            let (min, max) = setting.range().into_inner();
            settings.set(setting, min + rng.f32() * (max - min));
        }
        let preset = Preset::capture("a \"b\" \\ #c\n", &settings);
        let path = Library::at(folder.path())
            .save(&preset, Existing::Replace)
            .unwrap();
        toml::de::DeTable::parse(&fs::read_to_string(&path).unwrap()).unwrap();
        let loaded = Preset::load(&path).unwrap();
        assert_eq!(loaded.name(), "a \"b\" \\ #c");
        let unsaved = settings.with(Setting::Bypass, 0.0).with(Setting::Solo, 0.0);
        assert_eq!(loaded.applied_to(&Settings::default()), unsaved);
    }
}

#[test]
fn a_preset_is_replaced_only_when_asked() {
    let folder = tempfile::tempdir().unwrap();
    let library = Library::at(folder.path());
    library
        .save(&preset("Lead vocal", 1.0), Existing::Keep)
        .unwrap();
    let second = preset("LEAD VOCAL", 2.0);
    assert_eq!(
        library.save(&second, Existing::Keep).unwrap_err().kind(),
        ErrorKind::AlreadyExists
    );
    assert_eq!(listed(&library), [preset("Lead vocal", 1.0)]);
    library.save(&second, Existing::Replace).unwrap();
    assert_eq!(listed(&library), [second]);
}

#[test]
fn a_name_is_never_a_path() {
    let root = tempfile::tempdir().unwrap();
    let library = Library::at(root.path().join("presets"));
    assert!(library.list().is_empty());
    let long = "声".repeat(100);
    let names = [
        "..", "../up", "/", "AC/DC", "AC\\DC", "C:x", "COM1", "nul", &long,
    ];
    for name in names {
        library.save(&preset(name, 1.0), Existing::Replace).unwrap();
    }
    assert_eq!(listed(&library), names.map(|name| preset(name, 1.0)));
    assert_eq!(names_in(root.path()), ["presets"]);
    assert_eq!(
        names_in(library.folder())[..8].join(" "),
        "ac-dc-2.toml ac-dc.toml c-x.toml com1-preset.toml nul-preset.toml preset-2.toml \
         preset.toml up.toml"
    );
    assert!(library.save(&preset(" \n", 1.0), Existing::Keep).is_err());
}

#[test]
fn a_broken_file_is_reported_and_neither_hides_others_nor_is_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("mine.toml"), "h3 = loud").unwrap();
    fs::write(folder.path().join("notes.txt"), "not a preset").unwrap();
    let library = Library::at(folder.path());
    library
        .save(&preset("Mine", 1.0), Existing::Replace)
        .unwrap();
    let [Err(error), Ok(found)] = &library.list()[..] else {
        panic!("{:?}", library.list())
    };
    assert!(error.to_string().contains("mine.toml: line 1"));
    assert_eq!(found.name(), "Mine");
}

#[test]
fn a_name_is_found_in_either_unicode_form() {
    let forms = ["Zo\u{EB}", "Zoe\u{308}"];
    for (saved, wanted) in [(forms[0], forms[1]), (forms[1], forms[0])] {
        let folder = tempfile::tempdir().unwrap();
        let library = Library::at(folder.path());
        library.save(&preset(saved, 1.0), Existing::Keep).unwrap();
        assert_eq!(library.find(wanted).unwrap(), Some(preset(saved, 1.0)));
    }
}

#[test]
fn a_broken_preset_is_an_error_under_its_own_name_only() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("less-breath.toml"), "h3 = loud").unwrap();
    fs::write(folder.path().join("a.toml"), "h33 = 1\nname = Warmer").unwrap();
    let library = Library::at(folder.path());
    for (name, cause) in [
        ("Less breath", "less-breath.toml: line 1"),
        ("warmer", "a.toml: line 1"),
    ] {
        let error = library.find(name).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(library.find("hollow").unwrap(), None);
}
