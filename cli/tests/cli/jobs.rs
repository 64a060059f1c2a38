//! What the commands make of a file.

use std::fs;

use fanwarp_audio_files::SampleFormat::{F32, F64, S16, S24, S32, U8};

use crate::{Desk, tone};

fn rows(track: &str) -> Vec<Vec<f64>> {
    let row = |line: &str| {
        line.split(',')
            .map(|field| field.parse().unwrap())
            .collect()
    };
    track.lines().skip(1).map(row).collect()
}

#[test]
fn neutral_settings_return_the_file_in_every_format_and_mode() {
    let desk = Desk::new();
    let modes = ["monitor", "live", "balanced", "fine"].into_iter().cycle();
    for (format, mode) in [U8, S16, S24, S32, F32, F64].into_iter().zip(modes) {
        desk.record(format, &[tone(20_001), vec![-1.0; 20_001]]);
        let printed = desk.run(&format!("process in.wav out.wav --force --set mode={mode}"));
        assert_eq!(printed, (String::new(), String::new()));
        assert!(
            desk.bytes("out.wav") == desk.bytes("in.wav"),
            "{format:?}, {mode}"
        );
    }
}

#[test]
fn the_block_size_never_changes_the_samples() {
    let desk = Desk::new();
    desk.run("process in.wav whole.wav --format f32 --set h2=-12");
    for block in [1, 37, usize::MAX] {
        desk.run(&format!(
            "process in.wav out.wav --force --format f32 --set h2=-12 --block {block}"
        ));
        assert!(desk.bytes("out.wav") == desk.bytes("whole.wav"), "{block}");
    }
}

#[test]
fn clipped_samples_are_counted_and_a_float_output_has_none() {
    let desk = Desk::new();
    desk.record(S16, &[vec![0.1, 0.6, -0.7, 0.2]]);
    let warning = desk.run("process in.wav loud.wav --set output_gain=6").1;
    assert!(warning.contains("loud.wav: 2 samples clipped"), "{warning}");
    assert_eq!(
        desk.run("process in.wav float.wav --set output_gain=6 --format F32")
            .1,
        ""
    );
    let (format, samples) = desk.audio("float.wav");
    assert!(format == F32 && (samples[1] - 1.197).abs() < 1e-3);
}

#[test]
fn the_track_covers_the_input_and_is_in_time_with_it() {
    let desk = Desk::new();
    desk.record(S16, &[[vec![0.0; 8000], tone(8000)].concat()]);
    let track = desk.run("analyze in.wav").0;
    desk.run("analyze in.wav -o track.csv");
    assert_eq!(desk.bytes("track.csv"), track.as_bytes());

    let rows = rows(&track);
    let times: Vec<_> = [0.0]
        .into_iter()
        .chain(rows.iter().map(|row| row[0]))
        .chain([1.0])
        .collect();
    assert!(
        times
            .windows(2)
            .all(|pair| (0.0..=0.012).contains(&(pair[1] - pair[0])))
    );
    for row in rows {
        match row[0] {
            ..0.47 => assert_eq!(row[1], 0.0, "{row:?}"),
            0.53..0.97 => assert!((row[1] - 200.0).abs() < 0.1, "{row:?}"),
            _ => {}
        }
    }
}

#[test]
fn files_of_no_samples_or_of_less_than_a_frame_work() {
    let desk = Desk::new();
    for len in [0, 1, 100] {
        desk.record(F32, &[tone(len + 5).split_off(5)]);
        desk.run("process in.wav out.wav --force --set h2=-6");
        assert_eq!(desk.audio("out.wav").1.len(), len);
        assert!(rows(&desk.run("analyze in.wav").0).len() <= len.min(1));
    }
    desk.record(F32, &[vec![]]);
    desk.run("plot in.wav out.png");
}

#[test]
fn a_recording_that_was_cut_off_gives_what_is_there_and_one_warning() {
    let desk = Desk::new();
    let whole = desk.bytes("in.wav");
    fs::write(desk.path("cut.wav"), &whole[..whole.len() - 2001]).unwrap();
    for line in [
        "process cut.wav out.wav",
        "analyze cut.wav",
        "plot cut.wav out.png --from 0,1",
    ] {
        let warning = desk.run(line).1;
        assert!(
            warning.lines().count() == 1 && warning.contains("cut.wav: is cut off"),
            "{warning}"
        );
    }
    assert_eq!(desk.audio("out.wav").1, desk.audio("in.wav").1[..6999]);
    assert!(desk.bytes("out.png").starts_with(b"\x89PNG"));
}
