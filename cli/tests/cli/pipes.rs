//! `-` as the input.

use std::io::Write;
use std::process::Stdio;

use crate::Desk;

impl Desk {
    /// The exit status and standard error of a call that is sent `bytes`.
    fn pipe(&self, bytes: &[u8], line: &str) -> (Option<i32>, String) {
        let mut command = self.fanwarp(line);
        command.stdin(Stdio::piped()).stderr(Stdio::piped());
        let mut job = command.spawn().unwrap();
        job.stdin.take().unwrap().write_all(bytes).unwrap();
        let output = job.wait_with_output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        (output.status.code(), message)
    }
}

#[test]
fn a_pipe_gives_what_the_file_does_whatever_length_its_header_states() {
    let desk = Desk::new();
    let mut wav = desk.bytes("in.wav");
    let length = 4 + wav.windows(4).position(|id| id == b"data").unwrap();
    let track = desk.run("analyze in.wav").0;
    // The true one, then FFmpeg's, SoX's and that of a header never filled in.
    for stated in [16_000, u32::MAX, 0x7FFF_F000, 0] {
        wav[length..][..4].copy_from_slice(&stated.to_le_bytes());
        for line in ["process - out.wav --force", "analyze - -o out.csv --force"] {
            assert_eq!(desk.pipe(&wav, line), (Some(0), String::new()));
        }
        assert!(desk.bytes("out.wav") == desk.bytes("in.wav"));
        assert!(desk.bytes("out.csv") == track.as_bytes());
    }
    assert_eq!(desk.pipe(&wav, "plot - out.png"), (Some(0), String::new()));
    assert!(desk.bytes("out.png").starts_with(b"\x89PNG"));
}

#[test]
fn a_pipe_that_ends_early_or_is_not_wav_says_so() {
    let desk = Desk::new();
    let wav = desk.bytes("in.wav");
    for (bytes, code, cause) in [
        (&wav[..9000], 0, "standard input: is cut off"),
        (&wav[..50], 1, "standard input: its header is cut off"),
        (b"OggS, and so on", 1, "standard input: is not WAV"),
        (b"", 1, "standard input: is empty"),
    ] {
        let (status, message) = desk.pipe(bytes, "process - out.wav --force");
        assert!(status == Some(code) && message.contains(cause), "{message}");
    }
}
