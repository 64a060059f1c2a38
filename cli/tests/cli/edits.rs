//! `notes --edits` and `process --edits`.

use std::fs;

use fanwarp_audio_files::SampleFormat;

use crate::notes::{assert_near, column};
use crate::{Desk, RATE_HZ, tone};

/// Two notes of 200 Hz, which is G3 and 35 cents, from 0 to 0.6 s and from 1 to 1.6 s.
fn desk() -> Desk {
    let (desk, note) = (Desk::new(), tone(RATE_HZ as usize * 6 / 10));
    let rest = vec![0.0; RATE_HZ as usize * 4 / 10];
    desk.record(SampleFormat::F32, &[[&note[..], &rest, &note].concat()]);
    desk
}

/// The warnings of `process` with these rows.
fn process(desk: &Desk, rows: &str, options: &str) -> String {
    fs::write(
        desk.path("e.csv"),
        format!("start_s,end_s,f0_hz,shift_cents\n{rows}"),
    )
    .unwrap();
    desk.run(&format!(
        "process in.wav out.wav --force --edits e.csv{options}"
    ))
    .1
}

#[test]
fn the_listed_edits_change_nothing_until_correction_fills_them_in() {
    let desk = desk();
    desk.run("notes in.wav --edits -o plain.csv");
    let warning = desk.run("process in.wav plain.wav --edits plain.csv").1;
    assert!(warning.contains("plain.csv: changes no note"), "{warning}");
    assert!(desk.audio("plain.wav") == desk.audio("in.wav"));

    let settings = "--set correction=100 --set key=f# --set scale=major";
    assert_eq!(
        desk.run(&format!("notes in.wav --edits -o tuned.csv {settings}"))
            .1,
        ""
    );
    assert_eq!(desk.run("process in.wav tuned.wav --edits tuned.csv").1, "");
    assert_near(
        &column(&desk.run("notes tuned.wav").0, "f0_hz"),
        &[207.65; 2],
        0.5,
    );
}

#[test]
fn one_row_moves_one_note_whatever_the_block_size() {
    let desk = desk();
    assert_eq!(process(&desk, "1,1.6,200,700", ""), "");
    assert_near(
        &column(&desk.run("notes out.wav").0, "f0_hz"),
        &[200.0, 299.66],
        0.5,
    );
    let whole = desk.bytes("out.wav");
    process(&desk, "1,1.6,200,700", " --block 37");
    assert!(desk.bytes("out.wav") == whole);
}

#[test]
fn edits_that_cannot_be_heard_get_a_warning() {
    let desk = desk();
    for (rows, options, cause) in [
        ("0,0.6,200,0\n1,1.6,440,100", "", "the edit at 1.000 s"),
        ("7,8,200,100", "", "the edit at 7.000 s"),
        (
            "1,1.6,200,100",
            " --set mode=monitor",
            "--edits has no effect in monitor mode",
        ),
    ] {
        let warning = process(&desk, rows, options);
        assert!(
            warning.lines().count() == 1 && warning.contains(cause),
            "{warning}"
        );
        assert!(desk.audio("out.wav") == desk.audio("in.wav"), "{rows}");
    }
}

#[test]
fn a_bad_file_or_a_wrong_call_is_refused_before_any_work() {
    let desk = desk();
    fs::write(desk.path("e.csv"), "start_s,end_s,gain_db\n0,1,loud").unwrap();
    for (line, code, cause) in [
        (
            "process in.wav out.wav --edits e.csv",
            1,
            "e.csv: line 2: gain_db",
        ),
        ("notes in.wav --edits -o e.mid", 2, "--edits writes CSV"),
        ("notes in.wav --edits --as-sent", 2, "--as-sent"),
    ] {
        desk.assert_fails(desk.fanwarp(line), code, cause);
    }
}
