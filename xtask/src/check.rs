//! `cargo xtask test`: everything that a change must pass.

use anyhow::Result;

use crate::system;
use crate::workspace::{Workspace, cargo, run};

const EVERYTHING: [&str; 3] = ["--workspace", "--all-features", "--locked"];

pub(crate) fn check() -> Result<()> {
    Workspace::enter()?;
    system::provide(system::TO_BUILD_STANDALONE)?;
    run(&mut cargo(&["fmt", "--all", "--check"]))?;
    run(cargo(&["clippy", "--all-targets"])
        .args(EVERYTHING)
        .args(["--", "--deny", "warnings"]))?;
    run(cargo(&["doc", "--no-deps"])
        .args(EVERYTHING)
        .env("RUSTDOCFLAGS", "--deny warnings"))?;
    run(cargo(&["test", "--no-fail-fast"]).args(EVERYTHING))
}
