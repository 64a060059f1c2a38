//! `cargo xtask test`: everything that a change must pass.

use std::process::Command;

use anyhow::Result;

use crate::command::{cargo, run};
use crate::packages;
use crate::target::Target;
use crate::workspace::Workspace;

const EVERYTHING: [&str; 2] = ["--workspace", "--all-features"];

const PYTHON_FOLDER: &str = "research/lab";
const PYTHON_TOOLS: [&str; 2] = ["mypy==2.5.0", "ruff==0.17.8"];

/// `selection` is options of Cargo that choose packages and features; none chooses everything.
pub(crate) fn check(target: &Target, selection: &[&str]) -> Result<()> {
    let workspace = Workspace::enter()?;
    if target.triple.is_some() || !selection.is_empty() {
        target.require_installed()?;
        let selection = if selection.is_empty() {
            &EVERYTHING
        } else {
            selection
        };
        return lint_and_test(target, selection);
    }
    packages::provide(&[
        packages::TO_BUILD_STANDALONE,
        packages::TO_OPEN_A_WINDOW,
        packages::TO_TEST,
    ])?;
    run(&mut cargo(&["fmt", "--all", "--check"]))?;
    run(cargo(&["doc", "--no-deps", "--locked"])
        .args(EVERYTHING)
        .env("RUSTDOCFLAGS", "--deny warnings"))?;
    lint_and_test(target, &EVERYTHING)?;
    check_python(&workspace)
}

/// The checks whose outcome depends on the target.
fn lint_and_test(target: &Target, selection: &[&str]) -> Result<()> {
    let task = |args: &[&str]| {
        let mut command = cargo(args);
        command.args(target.cargo_options().into_iter().flatten());
        command.arg("--locked").args(selection);
        command
    };
    run(task(&["clippy", "--all-targets"]).args(["--", "--deny", "warnings"]))?;
    run(&mut task(&["test", "--no-fail-fast"]))
}

/// Checks the Python files, with tools in an environment of their own in the target folder.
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
    run(tool("ruff").args(["check", "--no-cache", PYTHON_FOLDER]))?;
    run(tool("ruff").args(["format", "--check", "--no-cache", PYTHON_FOLDER]))?;
    run(tool("mypy")
        .args(["--strict", "--ignore-missing-imports", PYTHON_FOLDER])
        .env("MYPY_CACHE_DIR", environment.join("cache")))
}
