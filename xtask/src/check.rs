//! `cargo xtask test`: everything that a change must pass.

use std::process::Command;

use anyhow::Result;

use crate::system;
use crate::workspace::{Workspace, cargo, run};

const EVERYTHING: [&str; 3] = ["--workspace", "--all-features", "--locked"];

const PYTHON_FILE: &str = "lab/peers.py";
const PYTHON_TOOLS: [&str; 2] = ["mypy==2.5.0", "ruff==0.17.8"];

pub(crate) fn check() -> Result<()> {
    let workspace = Workspace::enter()?;
    system::provide(&[
        system::TO_BUILD_STANDALONE,
        system::TO_OPEN_A_WINDOW,
        system::TO_TEST,
    ])?;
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
        .env("NICE_LOG", plugin_log))?;
    check_python(&workspace)
}

/// Checks the one Python file, with tools in an environment of their own in the target folder.
fn check_python(workspace: &Workspace) -> Result<()> {
    let environment = workspace.target_dir.join("python");
    let (python, tools) = if cfg!(windows) {
        ("python", "Scripts")
    } else {
        ("python3", "bin")
    };
    let tool = |name: &str| Command::new(environment.join(tools).join(name));
    run(Command::new(python).args(["-m", "venv"]).arg(&environment))?;
    run(tool("pip")
        .args(["install", "--quiet", "--disable-pip-version-check"])
        .args(PYTHON_TOOLS))?;
    run(tool("ruff").args(["check", "--no-cache", PYTHON_FILE]))?;
    run(tool("ruff").args(["format", "--check", "--no-cache", PYTHON_FILE]))?;
    run(tool("mypy")
        .args(["--strict", "--ignore-missing-imports", PYTHON_FILE])
        .env("MYPY_CACHE_DIR", environment.join("cache")))
}
