//! The system and processor to build for.

use std::env::{self, consts};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::command::output;

/// Not one of Rust's targets: both of macOS's, joined in one file.
pub(crate) const UNIVERSAL: &str = "universal-apple-darwin";
const UNIVERSAL_PARTS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum System {
    Linux,
    MacOs,
    Windows,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Target {
    /// What `--target` named. Without it, Cargo builds for this machine.
    pub(crate) triple: Option<String>,
    pub(crate) system: System,
    /// The first part of the triple, such as `x86_64`.
    pub(crate) processor: String,
}

impl Target {
    pub(crate) fn host() -> Self {
        Self {
            triple: None,
            system: match consts::OS {
                "macos" => System::MacOs,
                "windows" => System::Windows,
                _ => System::Linux,
            },
            processor: consts::ARCH.into(),
        }
    }

    pub(crate) fn named(triple: &str) -> Result<Self> {
        let (processor, rest) = triple.split_once('-').unwrap_or_default();
        let system = match rest {
            "apple-darwin" => System::MacOs,
            _ if rest.starts_with("pc-windows-") => System::Windows,
            _ if rest.starts_with("unknown-linux-") => System::Linux,
            _ => bail!(
                "`{triple}` is not a target for Linux, macOS or Windows, such as \
                 x86_64-pc-windows-gnu"
            ),
        };
        Ok(Self {
            triple: Some(triple.into()),
            system,
            processor: processor.into(),
        })
    }

    /// Takes `--target TRIPLE` out of a task's `options`, and returns the others too.
    pub(crate) fn from_options<'a>(options: &[&'a str]) -> Result<(Self, Vec<&'a str>)> {
        let (mut target, mut others) = (Self::host(), Vec::new());
        let mut options = options.iter().copied();
        while let Some(option) = options.next() {
            let triple = match option.strip_prefix("--target=") {
                Some(triple) => triple,
                None if option == "--target" => options.next().context("--target needs a value")?,
                None => {
                    others.push(option);
                    continue;
                }
            };
            ensure!(target.triple.is_none(), "--target may be given only once");
            target = Self::named(triple)?;
        }
        Ok((target, others))
    }

    /// Cargo's `--target` options, one run for each processor.
    pub(crate) fn cargo_options(&self) -> Vec<Option<String>> {
        let option = |triple| Some(format!("--target={triple}"));
        match self.triple {
            Some(_) => self.rust_triples().into_iter().map(option).collect(),
            None => vec![None],
        }
    }

    /// Checks that the Rust target is installed, and says how to add it if not.
    pub(crate) fn require_installed(&self) -> Result<()> {
        for triple in self.rust_triples() {
            let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
            let folder = output(rustc.args(["--print=target-libdir", "--target", triple]))?;
            ensure!(
                Path::new(folder.trim_end()).is_dir(),
                "Rust cannot build for {triple} yet; run `rustup target add {triple}`"
            );
        }
        Ok(())
    }

    /// The target's part of an archive's name, such as `windows-x86_64`.
    pub(crate) fn label(&self) -> String {
        let system = match self.system {
            System::Linux => "linux",
            System::MacOs => "macos",
            System::Windows => "windows",
        };
        format!("{system}-{}", self.processor)
    }

    fn rust_triples(&self) -> Vec<&str> {
        match self.triple.as_deref() {
            Some(UNIVERSAL) => UNIVERSAL_PARTS.into(),
            triple => Vec::from_iter(triple),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_target_is_taken_out_of_the_options_in_either_spelling() {
        for options in [
            ["--locked", "--target", "x86_64-pc-windows-gnu"].as_slice(),
            &["--target=x86_64-pc-windows-gnu", "--locked"],
        ] {
            let (target, others) = Target::from_options(options).unwrap();
            assert_eq!(target.label(), "windows-x86_64");
            assert_eq!(others, ["--locked"]);
        }
        let (target, others) = Target::from_options(&["--target-dir", "out"]).unwrap();
        assert_eq!((target.cargo_options(), others.len()), (vec![None], 2));
    }

    #[test]
    fn a_target_that_no_host_runs_on_is_refused() {
        for triple in ["wasm32-unknown-unknown", "aarch64-apple-ios", "windows", ""] {
            assert!(Target::from_options(&["--target", triple]).is_err());
        }
        assert!(Target::from_options(&["--target"]).is_err());
    }

    #[test]
    fn a_universal_build_is_one_for_each_processor() {
        let options = Target::named(UNIVERSAL).unwrap().cargo_options();
        assert_eq!(
            Vec::from_iter(options.into_iter().flatten()),
            [
                "--target=aarch64-apple-darwin",
                "--target=x86_64-apple-darwin"
            ]
        );
    }
}
