//! What the workspace builds for users, and building it.

use std::path::PathBuf;

use anyhow::{Context, Result};
use cargo_metadata::Message;

use crate::command::{cargo, output};
use crate::target::Target;

pub(crate) const PLUGIN_PACKAGE: &str = "fanwarp-plugin";

#[derive(Clone, Copy)]
pub(crate) enum Product {
    /// The one library behind both bundles.
    Plugin,
    CommandLine,
    Standalone,
}

impl Product {
    /// The name of its Cargo target.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Plugin => "fanwarp_plugin",
            Self::CommandLine => "fanwarp",
            Self::Standalone => "fanwarp-standalone",
        }
    }

    /// The options that tell Cargo where it is.
    pub(crate) fn package_options(self) -> &'static [&'static str] {
        match self {
            Self::Plugin => &["--package", PLUGIN_PACKAGE],
            Self::CommandLine => &["--package", "fanwarp-cli"],
            Self::Standalone => &["--package", PLUGIN_PACKAGE, "--features", "standalone"],
        }
    }

    /// Finds the built file in Cargo's messages, since its path depends on the profile and the
    /// target.
    fn find_in(self, messages: &str) -> Option<PathBuf> {
        let artifact =
            Message::parse_stream(messages.as_bytes()).find_map(|message| match message {
                Ok(Message::CompilerArtifact(found)) if found.target.name == self.name() => {
                    Some(found)
                }
                _ => None,
            })?;
        let mut files = artifact.filenames.into_iter();
        let library = files.find(|file| matches!(file.extension(), Some("so" | "dylib" | "dll")));
        artifact.executable.or(library).map(Into::into)
    }
}

/// Runs Cargo with `args`, and returns each product's file for each of the target's processors.
/// Products that are built together share their dependencies.
pub(crate) fn build<const N: usize>(
    products: [Product; N],
    target: &Target,
    args: &[&str],
) -> Result<[Vec<PathBuf>; N]> {
    target.require_installed()?;
    let mut files = products.map(|_| Vec::new());
    for target_option in target.cargo_options() {
        let messages = output(
            cargo(args)
                .args(products.into_iter().flat_map(Product::package_options))
                .args(target_option)
                .arg("--message-format=json-render-diagnostics"),
        )?;
        for (product, files) in products.into_iter().zip(&mut files) {
            let file = product.find_in(&messages);
            files.push(file.with_context(|| format!("Cargo did not build {}", product.name()))?);
        }
    }
    Ok(files)
}
