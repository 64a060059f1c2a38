//! Building the VST3 and CLAP bundles.

use std::path::PathBuf;

use anyhow::Result;

use crate::workspace::{Workspace, cargo, run};

pub(crate) const PACKAGE: &str = "fanwarp-plugin";
/// The bundles' names, as `bundler.toml` has them.
pub(crate) const CLAP: &str = "Fanwarp.clap";
pub(crate) const VST3: &str = "Fanwarp.vst3";

/// Builds both bundles with these options of `cargo build`, and returns their folder.
pub(crate) fn build(workspace: &Workspace, options: &[&str]) -> Result<PathBuf> {
    run(cargo(&["build", "--package", PACKAGE]).args(options))?;
    // The bundler takes the profile's folder from the options, and knows only the long spelling.
    let options: Vec<String> = options
        .iter()
        .map(|&option| if option == "-r" { "--release" } else { option }.into())
        .collect();
    nice_plug_xtask::bundle(&workspace.target_dir, PACKAGE, &options, false)?;
    Ok(workspace.target_dir.join("bundled"))
}

pub(crate) fn release(workspace: &Workspace) -> Result<PathBuf> {
    build(workspace, &["--release"])
}
