//! Settings, presets, and calls that are refused.

use std::fs;

use fanwarp_dsp::{Setting, Settings};
use fanwarp_presets::Preset;

use crate::Desk;

#[test]
fn a_wrong_call_exits_2_and_names_its_fault() {
    let desk = Desk::new();
    for (line, cause) in [
        ("analyse in.wav", "'analyze'"),
        ("process in.wav", "<OUT.wav>"),
        ("process in.wav out.wav --block 0", "--block"),
        ("process in.wav out.wav --format s8", "s16"),
        ("process in.wav out.mp3", "out.mp3: the output is WAV"),
        ("process in.wav ./in.wav --force", "the output is the input"),
        (
            "analyze in.wav -o in.wav --force",
            "in.wav: the output is CSV",
        ),
        ("analyze in.wav -o t.MID", "t.MID: the output is CSV"),
        ("notes in.wav -o n.png", "n.png: the output is CSV"),
        ("notes in.wav -o n.flac --format mid", "must end in .mid"),
        ("notes in.wav -o n.PitchTier", "the output is CSV"),
        ("analyze in.wav -o t.TextGrid", "the output is CSV"),
        (
            "analyze in.wav -o t.mid --format pitchtier",
            "is a PitchTier",
        ),
        ("notes in.wav -o n.TextGrid --edits", "--edits writes CSV"),
        ("notes in.wav -o n.mid --tempo 0", "5 to 1000 beats"),
        ("notes in.wav -o n.mid --tempo nan", "5 to 1000 beats"),
        ("analyze in.wav --harmonics 17", "1..=16"),
        ("analyze in.wav --channel 0", "counted from 1"),
        ("process in.wav o.wav --channel 2", "in.wav: has 1 channel,"),
        ("key in.wav -o k.json", "k.json: the output is CSV"),
        ("analyze in.wav --set h33=1", "`h33`; the nearest is `h3`"),
        ("analyze in.wav --set h3=400", "h3 takes -60 to 18 dB"),
        ("analyze in.wav --set h3", "id=value"),
        ("analyze in.wav --set f0_min=500 --set f0_max=500", "f0_min"),
        (
            "analyze in.wav --set mode=live --set f0_max=70",
            "f0_max is 70 Hz, but live mode finds no pitch under 80 Hz",
        ),
        ("analyze in.wav --preset louder", "no preset `louder`"),
        ("plot in.wav out.jpg", ".png"),
        ("plot in.wav out.png --from -1", "--from"),
        (
            "plot in.wav out.png --from 1:00 --to 59,5",
            "--from (60 s) must be before --to (59.5 s)",
        ),
        ("plot in.wav out.png --from 0.5", "in.wav: ends at 0.500 s"),
    ] {
        desk.assert_fails(desk.fanwarp(line), 2, cause);
    }
}

#[test]
fn a_failed_job_exits_1_and_names_its_file() {
    let desk = Desk::new();
    fs::write(desk.path("text.wav"), "not audio").unwrap();
    fs::write(desk.path("bad.toml"), "\nmix = 101").unwrap();
    fs::write(desk.path("old.csv"), "earlier work").unwrap();
    fs::create_dir(desk.path("folder.wav")).unwrap();
    for (line, cause) in [
        ("analyze absent.wav", "absent.wav: "),
        ("analyze two\nlines.wav", "two lines.wav: "),
        ("analyze folder.wav", "folder.wav: is a folder"),
        ("process text.wav out.wav", "text.wav: is not WAV"),
        (
            "process in.wav text.wav",
            "text.wav: already exists; --force",
        ),
        (
            "analyze in.wav -o old.csv",
            "old.csv: already exists; --force",
        ),
        (
            "process in.wav folder.wav --force",
            "folder.wav: is a folder",
        ),
        (
            "process in.wav absent/out.wav",
            "out.wav: its folder does not exist",
        ),
        (
            "process in.wav out.wav --preset absent.toml",
            "absent.toml: ",
        ),
        (
            "process in.wav out.wav --preset bad.toml",
            "bad.toml: line 2: mix takes 0 to 100 %",
        ),
    ] {
        desk.assert_fails(desk.fanwarp(line), 1, cause);
    }
}

#[test]
fn a_lowest_pitch_that_the_mode_cannot_reach_gets_a_warning() {
    let desk = Desk::new();
    let warning = desk.run("analyze in.wav --set f0_min=30").1;
    assert!(
        warning.contains("balanced mode finds no pitch under 50 Hz"),
        "{warning}"
    );
    assert_eq!(
        desk.run("analyze in.wav --set f0_min=30 --set mode=fine").1,
        ""
    );
    assert_eq!(desk.run("analyze in.wav --set mode=live").1, "");
}

#[test]
fn a_setting_that_can_have_no_effect_gets_a_warning() {
    let desk = Desk::new();
    let warning = |command: &str, settings: &str| {
        let options: String = settings
            .split(' ')
            .map(|it| format!(" --set {it}"))
            .collect();
        desk.run(&format!("{command} --force{options}")).1
    };
    let (process, plot) = ("process in.wav out.wav", "plot in.wav out.png");
    for (command, settings, cause) in [
        (
            process,
            "mode=monitor pitch_shift=3 h1=1",
            "h1, pitch_shift have no effect in monitor",
        ),
        (
            process,
            "scale=major",
            "scale has no effect without correction",
        ),
        (
            process,
            "key=d correction=50",
            "key has no effect in the chromatic",
        ),
        (process, "midi_out=bend", "notes --as-sent"),
        (
            plot,
            "formant_shift=2 pitch_shift=2",
            " formant_shift has no effect on this command",
        ),
        (
            "analyze in.wav",
            "h3=-6",
            "h3 has no effect on this command",
        ),
        ("notes in.wav", "correction=100", "correction has no effect"),
    ] {
        let warning = warning(command, settings);
        assert!(
            warning.lines().count() == 1 && warning.contains(cause),
            "{warning}"
        );
    }
    assert_eq!(
        warning(process, "key=d scale=minor correction=50 h1=-3 mode=live"),
        ""
    );
    assert_eq!(
        warning("notes in.wav --as-sent", "midi_out=bend tuning=442"),
        ""
    );
    for preset in Preset::built_in() {
        let name = preset.name().replace(' ', "-");
        let line = format!("{process} --force --stereo --preset {name}");
        let mut warnings = Vec::from_iter(desk.run(&line).1.lines().map(str::to_owned));
        if preset.applied_to(&Settings::default()).follows_keys() {
            assert!(warnings.pop().unwrap().contains("--midi"));
        }
        assert!(warnings.is_empty(), "{name}: {warnings:?}");
    }
}

#[test]
fn a_preset_by_name_or_by_file_equals_its_settings_and_set_wins() {
    let desk = Desk::new();
    fs::write(desk.path("mine.toml"), "H1 = -7 dB\r\nh2 = 12\r\n").unwrap();
    desk.run("process in.wav set.wav --set h1=-7 --set h2=-1.5");
    desk.run("process in.wav name.wav --preset Tame-The-Fundamental");
    desk.run("process in.wav file.wav --set H2=-1,5dB --preset mine.toml");
    assert!(desk.bytes("set.wav") != desk.bytes("in.wav"));
    assert!(desk.bytes("set.wav") == desk.bytes("name.wav"));
    assert!(desk.bytes("set.wav") == desk.bytes("file.wav"));
}

/// Windows finds the user's folder without the environment, so a test cannot move it.
#[cfg(unix)]
#[test]
fn the_users_own_presets_are_listed_and_found_by_name() {
    let desk = Desk::new();
    let listing = desk.run("presets").0;
    let folder = listing
        .lines()
        .find_map(|line| line.strip_prefix("Your own, in "))
        .unwrap();
    assert!(std::path::Path::new(folder).starts_with(desk.0.path()));
    fs::create_dir_all(folder).unwrap();
    fs::write(
        format!("{folder}/a.toml"),
        "name = 'On/off'\noutput_gain = off",
    )
    .unwrap();
    assert!(
        desk.run("presets")
            .0
            .ends_with("On/off  output_gain = -60\n")
    );
    desk.run("process in.wav out.wav --preset on/off");
    assert!(desk.audio("out.wav").1 == [0.0; 8000]);

    fs::write(format!("{folder}/b.toml"), "name = Warmer\nh2 = 2..5").unwrap();
    let command = desk.fanwarp("process in.wav warm.wav --preset warmer");
    desk.assert_fails(command, 1, "b.toml: line 2");
}

#[test]
fn the_listings_name_every_setting_and_every_built_in_preset() {
    let desk = Desk::new();
    let (params, presets) = (desk.run("params").0, desk.run("presets").0);
    assert!(
        Setting::ALL
            .iter()
            .all(|setting| params.contains(&format!("  {} ", setting.id())))
    );
    assert_eq!(params.lines().filter(|&line| line == "Tone").count(), 1);
    assert!(params.contains("vibrato_depth    0 to 200 %; default 100\n"));
    assert!(
        Preset::built_in()
            .iter()
            .all(|preset| presets.contains(preset.name()))
    );
}

#[test]
fn a_track_or_a_picture_never_replaces_a_recording() {
    let desk = Desk::new();
    fs::write(desk.path("broken.M4A"), "its header is lost").unwrap();
    desk.assert_fails(
        desk.fanwarp("analyze in.wav -o broken.M4A --force"),
        2,
        "is CSV",
    );
    fs::write(desk.path("memo"), "#!AMR\n").unwrap();
    for name in ["take.csv", "take.png"] {
        fs::copy(desk.path("in.wav"), desk.path(name)).unwrap();
    }
    for line in [
        "analyze in.wav -o take.csv --force",
        "analyze in.wav -o memo --force",
        "plot in.wav take.png --force",
    ] {
        desk.assert_fails(desk.fanwarp(line), 1, "is a recording");
    }
    for line in ["analyze in.wav -o old.csv", "plot in.wav old.png"] {
        desk.run(line);
        desk.run(&format!("{line} --force"));
    }
}

#[test]
fn each_shell_is_told_the_options() {
    let desk = Desk::new();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = desk.run(&format!("completions {shell}")).0;
        assert!(script.contains("analyze") && script.contains("out-dir"));
    }
}
