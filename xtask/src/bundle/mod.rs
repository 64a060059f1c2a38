//! The VST3 and CLAP bundles and the macOS application, laid out as each system wants them.

mod macos;
mod name;

use std::path::{Path, PathBuf};

use anyhow::Result;

use self::name::bundle_name;
use crate::files;
use crate::product::{self, Product};
use crate::target::{System, Target};
use crate::workspace::Workspace;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bundle {
    Clap,
    Vst3,
    /// The standalone program, on macOS.
    Application,
}

impl Bundle {
    pub(crate) const PLUGINS: [Self; 2] = [Self::Clap, Self::Vst3];

    pub(crate) fn file_name(self) -> Result<String> {
        Ok(format!("{}.{}", bundle_name()?, self.extension()))
    }

    /// Makes the bundle in `folder`, from one binary for each of the target's processors.
    pub(crate) fn assemble(
        self,
        binaries: &[PathBuf],
        folder: &Path,
        target: &Target,
        version: &str,
    ) -> Result<()> {
        let bundle = folder.join(self.file_name()?);
        let binary = folder.join(self.binary_path(target)?);
        // Writing into the old library would crash a host that has it loaded. A VST3 bundle keeps
        // those of other systems, unless a signature is to cover it.
        let is_shared = self == Self::Vst3 && target.system != System::MacOs;
        files::remove(if is_shared { &binary } else { &bundle })?;
        join(binaries, &binary)?;
        if target.system == System::MacOs {
            macos::describe(self, &bundle, version)?;
            macos::sign(&bundle, self == Self::Application)?;
        }
        Ok(())
    }

    fn extension(self) -> &'static str {
        match self {
            Self::Clap => "clap",
            Self::Vst3 => "vst3",
            Self::Application => "app",
        }
    }

    /// From Steinberg's "Plug-in Format Structure", and CLAP's `entry.h`.
    fn binary_path(self, target: &Target) -> Result<String> {
        let (name, bundle) = (bundle_name()?, self.file_name()?);
        Ok(match (self, target.system) {
            (_, System::MacOs) => format!("{bundle}/Contents/MacOS/{name}"),
            (Self::Clap | Self::Application, _) => bundle,
            (Self::Vst3, System::Windows) => {
                let processor = match target.processor.as_str() {
                    "i686" => "x86",
                    "aarch64" => "arm64",
                    other => other,
                };
                format!("{bundle}/Contents/{processor}-win/{bundle}")
            }
            (Self::Vst3, System::Linux) => {
                // Hosts look under what `uname -m` prints.
                let processor = match target.processor.as_str() {
                    "x86" => "i686",
                    "armv7" => "armv7l",
                    "riscv64gc" => "riscv64",
                    other => other,
                };
                format!("{bundle}/Contents/{processor}-linux/{name}.so")
            }
        })
    }
}

/// Builds both plugins with these options of `cargo build`, and returns their folder.
pub(crate) fn build(workspace: &Workspace, target: &Target, options: &[&str]) -> Result<PathBuf> {
    let args = [&["build"], options].concat();
    let [libraries] = product::build([Product::Plugin], target, &args)?;
    let folder = workspace.target_dir.join("bundled");
    for bundle in Bundle::PLUGINS {
        bundle.assemble(&libraries, &folder, target, &workspace.version)?;
        eprintln!("Bundled {}", folder.join(bundle.file_name()?).display());
    }
    Ok(folder)
}

/// Makes a program that needs no bundle, from one binary for each of the target's processors.
pub(crate) fn bare_program(binaries: &[PathBuf], path: &Path, target: &Target) -> Result<()> {
    join(binaries, path)?;
    match target.system {
        System::MacOs => macos::sign(path, false),
        System::Linux | System::Windows => Ok(()),
    }
}

fn join(binaries: &[PathBuf], path: &Path) -> Result<()> {
    match binaries {
        [binary] => files::copy(binary, path),
        _ => macos::make_universal(binaries, path),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn each_library_lies_where_hosts_look_for_it() {
        for (triple, vst3) in [
            ("x86_64-unknown-linux-gnu", "x86_64-linux/Fanwarp.so"),
            ("aarch64-unknown-linux-gnu", "aarch64-linux/Fanwarp.so"),
            ("x86_64-pc-windows-gnu", "x86_64-win/Fanwarp.vst3"),
            ("i686-pc-windows-msvc", "x86-win/Fanwarp.vst3"),
            ("aarch64-pc-windows-msvc", "arm64-win/Fanwarp.vst3"),
            ("arm64ec-pc-windows-msvc", "arm64ec-win/Fanwarp.vst3"),
            ("universal-apple-darwin", "MacOS/Fanwarp"),
        ] {
            let target = Target::named(triple).unwrap();
            let clap = match target.system {
                System::MacOs => "Fanwarp.clap/Contents/MacOS/Fanwarp",
                _ => "Fanwarp.clap",
            };
            assert_eq!(
                Bundle::PLUGINS.map(|bundle| bundle.binary_path(&target).unwrap()),
                [clap, &format!("Fanwarp.vst3/Contents/{vst3}")]
            );
        }
    }

    #[test]
    fn a_new_library_spares_the_loaded_one_and_those_of_other_systems() {
        let folder = tempfile::tempdir().unwrap();
        let bundle = |triple, code| {
            let (library, target) = (
                [folder.path().join("built")],
                Target::named(triple).unwrap(),
            );
            fs::write(&library[0], code).unwrap();
            Bundle::Vst3
                .assemble(&library, folder.path(), &target, "1.2.3")
                .unwrap();
            folder
                .path()
                .join(Bundle::Vst3.binary_path(&target).unwrap())
        };
        let loaded = folder.path().join("loaded");
        fs::hard_link(bundle("x86_64-unknown-linux-gnu", "old"), &loaded).unwrap();
        let linux = bundle("x86_64-unknown-linux-gnu", "new");
        let windows = bundle("x86_64-pc-windows-gnu", "other");
        assert_eq!(
            [loaded, linux, windows].map(|path| fs::read_to_string(path).unwrap()),
            ["old", "new", "other"]
        );
    }
}
