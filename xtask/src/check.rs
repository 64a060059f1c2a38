//! `cargo xtask test`: everything that a change must pass.

use anyhow::Result;

use crate::system;
use crate::workspace::{Workspace, cargo, run};

const EVERYTHING: [&str; 3] = ["--workspace", "--all-features", "--locked"];

pub(crate) fn check() -> Result<()> {
    let workspace = Workspace::enter()?;
    system::provide(system::TO_BUILD_STANDALONE)?;
    run(&mut cargo(&["fmt", "--all", "--check"]))?;
    run(cargo(&["clippy", "--all-targets"])
        .args(EVERYTHING)
        .args(["--", "--deny", "warnings"]))?;
    run(cargo(&["doc", "--no-deps"])
        .args(EVERYTHING)
        .env("RUSTDOCFLAGS", "--deny warnings"))?;
    // A debug build of the plugin logs each of the many bad states that the tests give it.
    let plugin_log = workspace.target_dir.join("plugin.log");
    run(cargo(&["test", "--no-fail-fast"])
        .args(EVERYTHING)
        .env("NICE_LOG", plugin_log))
}
