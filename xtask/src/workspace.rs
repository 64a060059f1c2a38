//! Finding the workspace and running programs in it.

use std::env::{self, consts::EXE_SUFFIX};
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cargo_metadata::MetadataCommand;

/// A program that the workspace builds.
#[derive(Clone, Copy)]
pub(crate) enum Program {
    CommandLine,
    Standalone,
}

impl Program {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::CommandLine => "fanwarp",
            Self::Standalone => "fanwarp-standalone",
        }
    }

    /// The options that tell Cargo where the program is.
    pub(crate) fn package_options(self) -> &'static [&'static str] {
        match self {
            Self::CommandLine => &["--package", "fanwarp-cli"],
            Self::Standalone => &["--package", "fanwarp-plugin", "--features", "standalone"],
        }
    }
}

pub(crate) struct Workspace {
    pub(crate) target_dir: PathBuf,
    pub(crate) version: String,
}

impl Workspace {
    /// Makes the workspace's root the current folder.
    pub(crate) fn enter() -> Result<Self> {
        let metadata = MetadataCommand::new()
            .no_deps()
            .exec()
            .context("cannot find the workspace")?;
        env::set_current_dir(&metadata.workspace_root)?;
        let plugin = metadata
            .packages
            .iter()
            .find(|package| package.name == crate::bundle::PACKAGE);
        Ok(Self {
            version: plugin
                .context("the workspace has no plugin")?
                .version
                .to_string(),
            target_dir: metadata.target_directory.into(),
        })
    }

    /// Builds `program` for release and returns its path.
    pub(crate) fn build(&self, program: Program) -> Result<PathBuf> {
        run(
            cargo(&["build", "--release", "--bin", program.name()]).args(program.package_options())
        )?;
        Ok(self.released(program.name()))
    }

    /// Where a release build puts the executable `name`.
    pub(crate) fn released(&self, name: &str) -> PathBuf {
        self.target_dir
            .join("release")
            .join(format!("{name}{EXE_SUFFIX}"))
    }
}

pub(crate) fn cargo(args: &[&str]) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args(args);
    command
}

/// Runs `command` to its end; any status but success is an error.
pub(crate) fn run(command: &mut Command) -> Result<()> {
    let status = command
        .status()
        .with_context(|| format!("cannot run `{}`", describe(command)))?;
    ensure!(
        status.success(),
        "`{}` failed ({status})",
        describe(command)
    );
    Ok(())
}

/// `command` as a user would type it, quoting aside.
pub(crate) fn describe(command: &Command) -> String {
    let words = [command.get_program()]
        .into_iter()
        .chain(command.get_args());
    words
        .map(|word| word.to_string_lossy())
        .collect::<Vec<_>>()
        .join(" ")
}
