//! Full disks, signals, closed pipes and scarce memory.

use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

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
        while desk.files().len() == before.len() && job.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(2));
        }
        desk.command("sh")
            .args(["-c", &format!("kill -{signal} {}", job.id())])
            .status()
            .unwrap();
        assert_eq!(job.wait().unwrap().signal(), Some(signal));
        assert_eq!(desk.files(), before);
    }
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
