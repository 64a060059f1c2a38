//! Results for Praat and for a sequencer, the harmonics' levels, and one channel of a file.

use std::fs::File;

use fanwarp_audio_files::SampleFormat;

use crate::{Desk, tone};

/// The values of a file in Praat's text format that go by `name`.
fn values(desk: &Desk, file: &str, name: &str) -> Vec<String> {
    let text = String::from_utf8(desk.bytes(file)).unwrap();
    let pairs = text.lines().filter_map(|line| line.split_once(" = "));
    let named = pairs.filter(|pair| pair.0.trim() == name);
    named.map(|pair| pair.1.to_owned()).collect()
}

#[test]
fn praats_files_are_chosen_by_name_or_by_format_and_span_the_input() {
    let desk = Desk::new();
    desk.run("analyze in.wav -o t.pitchtier");
    let pitches = values(&desk, "t.pitchtier", "value");
    let middle_hz: f32 = pitches[pitches.len() / 2].parse().unwrap();
    assert!((middle_hz - 200.0).abs() < 0.1, "{middle_hz}");
    assert_eq!(values(&desk, "t.pitchtier", "xmax"), ["0.5"]);
    desk.run("analyze in.wav --out-dir out --format PitchTier");
    assert_eq!(desk.bytes("out/in.PitchTier"), desk.bytes("t.pitchtier"));

    desk.run("notes in.wav -o n.TextGrid");
    assert!(values(&desk, "n.TextGrid", "text").contains(&"\"G3\"".into()));
    assert_eq!(values(&desk, "n.TextGrid", "xmax")[0], "0.5");
}

#[test]
fn a_tempo_changes_the_ticks_and_not_the_times() {
    let desk = Desk::new();
    for flag in ["", " --as-sent"] {
        let [usual, slow] = ["120", "93,5"].map(|bpm| {
            desk.run(&format!(
                "notes in.wav -o n.mid --force --tempo {bpm}{flag}"
            ));
            fanwarp_tracks::midi::read_keys(&desk.path("n.mid")).unwrap()
        });
        assert!((usual[1].time_s - slow[1].time_s).abs() < 1e-3);
        // 60 s over 93.5 is 0x09caaf microseconds.
        assert_eq!(desk.bytes("n.mid")[23..29], [0xff, 0x51, 3, 9, 0xca, 0xaf]);
    }
}

#[test]
fn the_levels_are_those_of_the_tones_harmonics() {
    let (csv, _) = Desk::new().run("analyze in.wav --harmonics 3");
    let rows: Vec<_> = csv.lines().collect();
    assert!(rows[0].ends_with("vibrato_cents,h1_db,h2_db,h3_db,level_db"));
    let squares = [0.04, 0.01, 0.0049, 0.04 + 0.01 + 0.0049 + 0.0025_f32];
    let cells: Vec<_> = rows[rows.len() / 2].split(',').collect();
    for (cell, square) in cells[7..11].iter().zip(squares) {
        let error_db = cell.parse::<f32>().unwrap() - 10.0 * (square / 2.0).log10();
        assert!(error_db.abs() < 0.15, "{cells:?}");
    }
}

#[test]
fn one_channel_gives_what_a_file_of_it_alone_gives() {
    let (mono, stereo) = (Desk::new(), Desk::new());
    let other = tone(16_000).into_iter().step_by(2).collect();
    stereo.record(SampleFormat::S16, &[other, tone(8000)]);
    for line in ["analyze in.wav -o", "notes in.wav -o", "key in.wav -o"] {
        let chosen = stereo.run(&format!("{line} - --channel 2"));
        assert_eq!(chosen, mono.run(&format!("{line} -")));
    }
    mono.run("process in.wav out.wav --set h2=-6");
    stereo.run("process in.wav out.wav --set h2=-6 --channel 2");
    assert_eq!(stereo.bytes("out.wav"), mono.bytes("out.wav"));

    // A plot reads a pipe twice, from a copy.
    for desk in [&mono, &stereo] {
        let mut plot = desk.fanwarp("plot - out.png --channel 2");
        plot.stdin(File::open(desk.path("in.wav")).unwrap());
        plot.output().unwrap();
    }
    assert!(stereo.path("out.png").exists() && !mono.path("out.png").exists());
}

#[test]
fn an_option_that_the_format_cannot_hold_gets_a_warning() {
    let desk = Desk::new();
    for (line, option) in [
        ("notes in.wav --tempo 90", "--tempo"),
        ("analyze in.wav --harmonics 2 -o t.PitchTier", "--harmonics"),
    ] {
        assert!(
            desk.run(line)
                .1
                .contains(&format!("{option} has no effect"))
        );
    }
}
