//! Full disks, signals, closed pipes and scarce memory.

use std::fs::{self, File, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use crate::{Desk, RATE_HZ};

impl Desk {
    /// Pads `in.wav` with silence that takes no room on the disk. Its header stays as it is.
    fn lengthen(&self, len_s: u64) {
        let file = File::options()
            .write(true)
            .open(self.path("in.wav"))
            .unwrap();
        file.set_len(2 * u64::from(RATE_HZ) * len_s).unwrap();
    }

    /// Sends `signal` once the folder holds more than `files`.
    fn signal_once_writing(&self, job: &mut Child, files: usize, signal: i32) {
        while fs::read_dir(self.0.path()).unwrap().count() == files
            && job.try_wait().unwrap().is_none()
        {
            std::thread::sleep(Duration::from_millis(2));
        }
        let kill = format!("kill -{signal} {}", job.id());
        self.command("sh").args(["-c", &kill]).status().unwrap();
    }

    /// Starts `command` on a pipe that gets half of `in.wav`, and stays open.
    fn stalled(&self, mut command: Command) -> Child {
        command.env("TMPDIR", self.0.path());
        let mut job = command
            .stdin(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let half = &self.bytes("in.wav")[..8000];
        job.stdin.as_mut().unwrap().write_all(half).unwrap();
        job
    }

    fn limited(&self, limit: &str, line: &str) -> Command {
        let mut command = self.command("sh");
        command.args(["-c", &format!("ulimit {limit} && exec \"$0\" {line}")]);
        command.arg(env!("CARGO_BIN_EXE_fanwarp"));
        command
    }
}

#[test]
fn a_write_that_fails_partway_leaves_the_old_file() {
    let desk = Desk::new();
    fs::write(desk.path("old.wav"), "earlier work").unwrap();
    fs::write(desk.path("old.csv"), "earlier work").unwrap();
    for (line, name) in [
        ("process in.wav old.wav", "old.wav"),
        ("analyze in.wav -o old.csv", "old.csv"),
    ] {
        desk.assert_fails(desk.limited("-f 1", &format!("{line} --force")), 1, name);
    }
}

#[test]
fn what_is_write_protected_is_left_alone() {
    let desk = Desk::new();
    fs::write(desk.path("master.wav"), "earlier work").unwrap();
    fs::create_dir(desk.path("locked")).unwrap();
    for name in ["master.wav", "locked"] {
        fs::set_permissions(desk.path(name), Permissions::from_mode(0o555)).unwrap();
    }
    desk.assert_fails(
        desk.fanwarp("process in.wav master.wav --force"),
        1,
        "read-only",
    );
    // No folder is locked against the superuser.
    if fs::write(desk.path("locked/probe"), "").is_err() {
        desk.assert_fails(
            desk.fanwarp("process in.wav locked/out.wav"),
            1,
            "Permission denied",
        );
    }
}

#[test]
fn an_output_that_links_to_the_input_is_refused() {
    let desk = Desk::new();
    std::os::unix::fs::symlink("in.wav", desk.path("link.wav")).unwrap();
    desk.assert_fails(
        desk.fanwarp("process in.wav link.wav --force"),
        2,
        "is the input",
    );
}

#[test]
fn a_signal_leaves_the_old_file_and_no_other() {
    let desk = Desk::new();
    desk.lengthen(36_000);
    fs::write(desk.path("old.wav"), "earlier work").unwrap();
    let before = desk.files();
    for signal in [SIGINT, SIGTERM] {
        let mut job = desk
            .fanwarp("process in.wav old.wav --force")
            .spawn()
            .unwrap();
        desk.signal_once_writing(&mut job, before.len(), signal);
        assert_eq!(job.wait().unwrap().signal(), Some(signal));
        assert_eq!(desk.files(), before);
    }
}

#[test]
fn a_signal_ends_a_job_whose_pipe_has_stalled() {
    // Jobs would inherit an ignored hang-up, if the tests run under `nohup`.
    signal_hook::flag::register(SIGHUP, std::sync::Arc::default()).unwrap();
    let desk = Desk::new();
    let before = desk.files();
    for line in [
        "process - out.wav",
        "analyze - -o out.csv",
        "plot - out.png",
    ] {
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            let mut job = desk.stalled(desk.fanwarp(line));
            let _open_pipe = job.stdin.take();
            desk.signal_once_writing(&mut job, before.len(), signal);
            assert_eq!(job.wait().unwrap().signal(), Some(signal), "{line}");
            assert_eq!(desk.files(), before, "{line}");
        }
    }
}

#[test]
fn a_job_that_was_told_to_ignore_a_hang_up_finishes() {
    let desk = Desk::new();
    let mut command = desk.command("sh");
    command.args([
        "-c",
        "trap '' HUP; exec \"$0\" process - out.wav",
        env!("CARGO_BIN_EXE_fanwarp"),
    ]);
    let mut job = desk.stalled(command);
    desk.signal_once_writing(&mut job, 1, SIGHUP);
    assert!(job.wait().unwrap().success() && desk.path("out.wav").exists());
}

#[test]
fn a_reader_that_leaves_early_ends_the_track_quietly() {
    let desk = Desk::new();
    desk.lengthen(600);
    let mut command = desk.fanwarp("analyze in.wav");
    let mut job = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    job.stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 100])
        .unwrap();
    let output = job.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

/// Only Linux enforces a limit on a process's data.
#[cfg(target_os = "linux")]
#[test]
fn memory_depends_neither_on_the_length_nor_on_what_the_header_claims() {
    // Five minutes of samples would take 19 MB.
    let desk = Desk::new();
    desk.lengthen(300);
    for line in ["process in.wav out.wav", "analyze in.wav -o out.csv"] {
        let output = desk.limited("-d 16000", line).output().unwrap();
        assert!(output.status.success(), "{line}: {output:?}");
    }
    let mut claiming = desk.bytes("out.wav");
    let format = claiming.windows(4).position(|id| id == b"fmt ").unwrap();
    claiming[format + 10..][..2].fill(0xFF);
    fs::write(desk.path("claiming.wav"), &claiming[..1000]).unwrap();
    desk.assert_fails(
        desk.limited("-d 16000", "analyze claiming.wav"),
        1,
        "65535 channels",
    );
}
