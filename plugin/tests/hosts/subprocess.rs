//! Runs a test in a process of its own, to count its threads or to give it a display.

use std::process::Command;
use std::{env, thread};

use crate::xvfb::start_server;

const MARK: &str = "FANWARP_TEST_IS_SUBPROCESS";
/// Has room for the editor at 200 %.
const SCREEN_PIXELS: [u32; 2] = [2560, 1800];

/// Runs the calling test again by itself, and there does `test`.
pub(crate) fn in_subprocess(test: impl FnOnce()) {
    if env::var_os(MARK).is_some() {
        return test();
    }
    let folder = tempfile::tempdir().unwrap();
    let (_server, display) = start_server(folder.path(), SCREEN_PIXELS);
    // The harness names each test's thread after it.
    let name = thread::current().name().unwrap().to_owned();
    let run = Command::new(env::current_exe().unwrap())
        .args(["--exact", &name, "--nocapture"])
        .env(MARK, "")
        .env("DISPLAY", display)
        .env("HOME", folder.path())
        .env("XDG_CONFIG_HOME", folder.path())
        // Mesa's own threads would be counted as the plugin's.
        .env("LP_NUM_THREADS", "0")
        .env("MESA_SHADER_CACHE_DISABLE", "true")
        .output()
        .unwrap();
    let [out, errors] = [&run.stdout, &run.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    let has_passed = run.status.success() && out.contains("1 passed");
    assert!(has_passed, "{}\n{out}{errors}", run.status);
}
