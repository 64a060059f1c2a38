//! `fanwarp notes`, and `fanwarp process --midi`.

use std::fs::{self, File};

use fanwarp_audio_files::SampleFormat;
use fanwarp_dsp::{Midi, Setting, Settings};
use fanwarp_presets::Preset;
use fanwarp_singer::Melody;
use fanwarp_tracks::midi::{self, read_keys};

use crate::{Desk, RATE_HZ};

/// A3 from the first sample, a rest, then C4 a fifth of a semitone sharp up to the last.
fn desk_with_two_notes() -> Desk {
    let pitch_at = |t_s| match t_s {
        ..0.4 => 220.0,
        ..0.6 => 0.0,
        _ => 220.0 * (3.2f64 / 12.0).exp2(),
    };
    let desk = Desk::new();
    let voice = Melody::at_rate(RATE_HZ, 1.0, pitch_at).voice();
    desk.record(SampleFormat::F32, &[voice]);
    desk
}

/// One column of a table, below its header.
pub(crate) fn column(table: &str, name: &str) -> Vec<f64> {
    let mut rows = table.lines().map(|line| line.split(','));
    let index = rows.next().unwrap().position(|head| head == name).unwrap();
    rows.map(|mut row| row.nth(index).unwrap().parse().unwrap())
        .collect()
}

pub(crate) fn assert_near(found: &[f64], wanted: &[f64], tolerance: f64) {
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance;
    assert!(
        found.len() == wanted.len() && found.iter().zip(wanted).all(is_near),
        "{found:?} is not {wanted:?}"
    );
}

#[test]
fn notes_at_both_ends_of_a_file_are_listed_and_lie_inside_it() {
    let table = desk_with_two_notes().run("notes in.wav").0;
    let (starts_s, ends_s) = (column(&table, "start_s"), column(&table, "end_s"));
    assert_eq!(column(&table, "midi"), [57.0, 60.0]);
    assert_near(&column(&table, "cents"), &[0.0, 20.0], 1.0);
    assert_near(&starts_s, &[0.0, 0.6], 0.03);
    assert_near(&ends_s, &[0.4, 1.0], 0.03);
    assert!(starts_s[0] >= 0.0 && ends_s[1] <= 1.0);
}

#[test]
fn a_midi_file_holds_the_notes_of_the_table() {
    let desk = desk_with_two_notes();
    for flag in ["", " --as-sent"] {
        let table = desk.run(&format!("notes in.wav{flag}")).0;
        desk.run(&format!("notes in.wav -o take.MID --force{flag}"));
        desk.run(&format!(
            "notes in.wav --out-dir . --format mid --force{flag}"
        ));
        assert_eq!(desk.bytes("take.MID"), desk.bytes("in.mid"));

        let changes = read_keys(&desk.path("in.mid")).unwrap();
        for (pressed, times) in [(true, "start_s"), (false, "end_s")] {
            let moved = changes.iter().filter(|change| change.pressed == pressed);
            let (times_s, keys): (Vec<_>, Vec<_>) = moved.map(|c| (c.time_s, c.key)).unzip();
            assert_eq!(keys, [57, 60]);
            assert_near(&times_s, &column(&table, times), 0.001);
        }
    }
}

#[test]
fn notes_as_sent_come_a_little_late_in_any_mode_and_bend_only_if_asked() {
    let desk = desk_with_two_notes();
    for mode in ["live", "balanced", "fine"] {
        let line = format!("notes in.wav --as-sent --set mode={mode}");
        assert_near(&column(&desk.run(&line).0, "start_s"), &[0.05, 0.65], 0.05);
    }
    desk.run("notes in.wav --as-sent -o plain.mid");
    desk.run("notes in.wav --as-sent -o bent.mid --set midi_out=bend");
    // The header and the tempo, four messages of at most five bytes, and the end of the track.
    let most_without_bends = 29 + 4 * 5 + 4;
    assert!(desk.bytes("plain.mid").len() <= most_without_bends);
    assert!(desk.bytes("bent.mid").len() > most_without_bends);
}

#[test]
fn a_format_that_belies_the_name_is_refused() {
    let desk = Desk::new();
    desk.assert_fails(
        desk.fanwarp("notes in.wav -o a.csv --format mid"),
        2,
        "a.csv",
    );
}

#[test]
fn a_damaged_midi_file_is_named_before_any_work() {
    let desk = Desk::new();
    fs::write(desk.path("keys.mid"), b"MThd\0\0").unwrap();
    let command = desk.fanwarp("process in.wav out.wav --midi keys.mid");
    desk.assert_fails(command, 1, "keys.mid");
}

/// C4 from 0.5 s to 1 s.
fn write_keys(desk: &Desk) {
    let (key, velocity) = (60, 90);
    let events = [
        (0.5, Midi::NoteOn { key, velocity }),
        (1.0, Midi::NoteOff { key }),
    ];
    midi::write(
        File::create(desk.path("keys.mid")).unwrap(),
        events,
        midi::USUAL_BPM,
    )
    .unwrap();
}

#[test]
fn keys_without_the_scale_or_the_scale_without_keys_get_a_warning() {
    let desk = Desk::new();
    write_keys(&desk);
    let warning = |rest| {
        desk.run(&format!("process in.wav out.wav --force {rest}"))
            .1
    };
    assert!(warning("--midi keys.mid").contains("scale=midi"));
    assert!(warning("--set scale=midi --set correction=100").contains("--midi"));
    assert_eq!(
        warning("--midi keys.mid --set scale=midi --set correction=100"),
        ""
    );
}

#[test]
fn a_melody_on_the_drums_channel_is_told_why_it_is_passed_over() {
    let desk = Desk::new();
    let file = b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x04\0\x99\x3c\x40";
    fs::write(desk.path("keys.mid"), file).unwrap();
    let line = "process in.wav out.wav --midi keys.mid --set scale=midi --set correction=100";
    assert!(desk.run(line).1.contains("channel 10"));
}

#[test]
fn the_key_comes_as_settings_and_silence_has_none() {
    let desk = Desk::new();
    // 200 Hz is G3 with A4 at 448.98 Hz.
    let table = desk.run("key in.wav").0;
    assert!(
        table.starts_with("key,scale,tuning_hz,fit\ng,major,449.0,1.000\n"),
        "{table}"
    );
    desk.record(SampleFormat::S16, &[vec![0.0; 8000]]);
    let (table, warning) = desk.run("key in.wav");
    assert!(table.lines().count() == 1 && warning.contains("no notes"));
}

#[test]
fn the_voice_takes_a_key_at_its_time_whatever_the_block_size() {
    let desk = Desk::new();
    desk.record(SampleFormat::F32, &[crate::tone(3 * RATE_HZ as usize / 2)]);
    write_keys(&desk);
    let options = "--midi keys.mid --set scale=midi --preset hard-tuning";
    desk.run(&format!("process in.wav out.wav {options}"));
    desk.run(&format!("process in.wav cut.wav {options} --block 37"));
    assert_eq!(desk.bytes("out.wav"), desk.bytes("cut.wav"));

    let table = desk.run("notes out.wav").0;
    assert_near(&column(&table, "f0_hz"), &[200.0, 261.63, 200.0], 1.0);
    assert_near(&column(&table, "start_s"), &[0.0, 0.5, 1.0], 0.04);
}

#[test]
fn no_built_in_preset_touches_what_belongs_to_the_song() {
    let song = ["key=f#", "scale=dorian", "note_e=off", "midi_out=bend"];
    let song = Settings::default().assigned(song).unwrap();
    for preset in Preset::built_in() {
        let after = preset.applied_to(&song);
        for setting in [
            Setting::Key,
            Setting::Scale,
            Setting::NoteE,
            Setting::MidiOut,
        ] {
            assert_eq!(after.get(setting), song.get(setting), "{}", preset.name());
        }
    }
}
