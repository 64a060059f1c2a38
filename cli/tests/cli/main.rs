//! Runs the built `fanwarp` as a user would.

mod batches;
mod calls;
mod docs;
mod edits;
mod exports;
mod jobs;
#[cfg(unix)]
mod mishaps;
mod notes;
mod pipes;
mod voices;

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Output};

use fanwarp_audio_files::{Reader, SampleFormat, Spec, WavWriter};
use fanwarp_singer::harmonic_sum;
use tempfile::TempDir;

const RATE_HZ: u32 = 16_000;

/// A working folder that is also the home folder, with `in.wav` in it.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.record(SampleFormat::S16, &[tone(8000)]);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Replaces `in.wav`.
    fn record(&self, format: SampleFormat, planes: &[Vec<f32>]) {
        let file = File::create(self.path("in.wav")).unwrap();
        let mut wav = WavWriter::new(file, Spec::new(RATE_HZ, planes.len(), format)).unwrap();
        wav.write(planes).unwrap();
        wav.finish().unwrap();
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("HOME", self.0.path())
            .env_remove("XDG_CONFIG_HOME");
        command
    }

    fn fanwarp(&self, line: &str) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_fanwarp"));
        command.args(line.split(' '));
        command
    }

    /// Standard output and standard error of a call that must succeed.
    fn run(&self, line: &str) -> (String, String) {
        let Output {
            status,
            stdout,
            stderr,
        } = self.fanwarp(line).output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(status.success(), "{line}: {stderr}");
        (stdout, stderr)
    }

    /// Checks that `command` exits with `code` and one line that holds `cause`, and changes no file.
    fn assert_fails(&self, mut command: Command, code: i32, cause: &str) {
        let before = self.files();
        let output = command.output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(code), "{command:?}: {message}");
        assert!(
            message.lines().count() == 1 && message.contains(cause),
            "{command:?}: {message}"
        );
        assert!(self.files() == before, "{command:?} changed a file");
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The format of a file, and its first channel.
    fn audio(&self, name: &str) -> (SampleFormat, Vec<f32>) {
        let mut reader = Reader::open(&self.path(name)).unwrap();
        let samples = reader.read_up_to(usize::MAX).unwrap().swap_remove(0);
        (reader.spec().format, samples)
    }

    /// Each file's path and length.
    fn files(&self) -> Vec<(PathBuf, u64)> {
        let entries = fs::read_dir(self.0.path()).unwrap().map(Result::unwrap);
        let mut files: Vec<_> = entries
            .map(|e| (e.path(), e.metadata().unwrap().len()))
            .collect();
        files.sort();
        files
    }
}

/// The first four harmonics of 200 Hz.
fn tone(len: usize) -> Vec<f32> {
    let cycles = |n| 200.0 * n as f64 / f64::from(RATE_HZ);
    let sample = |n| harmonic_sum(cycles(n), [0.2, 0.1, 0.07, 0.05]);
    (0..len).map(sample).collect()
}
