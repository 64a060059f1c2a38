//! Finding the workspace.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result};
use cargo_metadata::MetadataCommand;

use crate::product::PLUGIN_PACKAGE;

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
            .find(|package| package.name == PLUGIN_PACKAGE);
        Ok(Self {
            version: plugin
                .context("the workspace has no plugin")?
                .version
                .to_string(),
            target_dir: metadata.target_directory.into(),
        })
    }
}
