//! An X server for one test.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

/// Only a failure takes this long.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

/// Ends with the test, however that ends.
pub(crate) struct Process(pub(crate) Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The server keeps its screen in a file in `folder`. Returns it with its display's name.
pub(crate) fn start_server(folder: &Path, [width, height]: [u32; 2]) -> (Process, String) {
    let server = Command::new("Xvfb")
        .args(["-displayfd", "1", "-nolisten", "tcp"])
        // Or it starts over when its last client leaves, and drops one that comes just then.
        .arg("-noreset")
        .args(["-screen", "0", &format!("{width}x{height}x24"), "-fbdir"])
        .arg(folder)
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn();
    let mut server = Process(server.expect("this test needs Xvfb"));
    let mut lines = BufReader::new(server.0.stdout.take().unwrap()).lines();
    let number = lines.next().expect("Xvfb did not start").unwrap();
    (server, format!(":{number}"))
}
