//! Many inputs, with `--out-dir`.

use std::fs;

use fanwarp_audio_files::SampleFormat::S16;

use crate::{Desk, tone};

#[test]
fn each_input_gives_what_it_would_alone_under_its_own_name() {
    let desk = Desk::new();
    fs::rename(desk.path("in.wav"), desk.path("take.2.aiff")).unwrap();
    desk.record(S16, &[tone(3000)]);
    for (command, flag, extension) in [
        ("process", "", "wav"),
        ("analyze", "-o ", "csv"),
        ("plot", "", "png"),
    ] {
        let call = format!("{command} --set h2=-6 --force");
        desk.run(&format!("{call} in.wav take.2.aiff --out-dir new/out"));
        for (input, stem) in [("in.wav", "in"), ("take.2.aiff", "take.2")] {
            desk.run(&format!("{call} {input} {flag}alone.{extension}"));
            let result = desk.bytes(&format!("new/out/{stem}.{extension}"));
            assert!(result == desk.bytes(&format!("alone.{extension}")));
        }
    }
}

#[test]
fn each_bad_input_is_named_and_the_others_are_done() {
    let desk = Desk::new();
    fs::write(desk.path("text.wav"), "not audio").unwrap();
    let mut command = desk.fanwarp("process text.wav absent.wav in.wav --out-dir out");
    let output = command.output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(
        (output.status.code(), message.lines().count()),
        (Some(1), 2)
    );
    assert!(message.contains("text.wav: ") && message.contains("absent.wav: "));
    assert_eq!(fs::read_dir(desk.path("out")).unwrap().count(), 1);
    assert!(desk.bytes("out/in.wav") == desk.bytes("in.wav"));
}

#[test]
fn a_call_that_would_lose_a_file_is_refused_before_any_work() {
    let desk = Desk::new();
    for (line, code, cause) in [
        ("process in.wav a/in.mp3 --out-dir out", 2, "would both"),
        ("process in.wav --out-dir . --force", 2, "is the input"),
        ("process in.wav a.wav b.wav --force", 2, "need --out-dir"),
        ("analyze in.wav out.csv", 2, "-o"),
        ("analyze in.wav -o a.csv --out-dir out", 2, "-o cannot"),
        ("analyze - --out-dir out", 2, "no name"),
        ("analyze in.wav --out-dir out --set h33=1", 2, "h33"),
        ("analyze in.wav --out-dir in.wav", 1, "is not a folder"),
        ("analyze absent.wav --out-dir out", 1, "absent.wav: "),
    ] {
        desk.assert_fails(desk.fanwarp(line), code, cause);
    }
}
