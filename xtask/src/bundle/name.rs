//! The bundles' name, from `bundler.toml`.

use anyhow::{Context, Result};
use toml::Table;

use crate::product::PLUGIN_PACKAGE;

/// Cargo rebuilds this program when the file changes.
const BUNDLER_TOML: &str = include_str!("../../../bundler.toml");

pub(super) fn bundle_name() -> Result<String> {
    name_in(BUNDLER_TOML).context("cannot read bundler.toml")
}

fn name_in(text: &str) -> Result<String> {
    let packages: Table = text.parse()?;
    let name = (packages.get(PLUGIN_PACKAGE)).and_then(|package| package.get("name")?.as_str());
    Ok(name
        .with_context(|| format!("[{PLUGIN_PACKAGE}] has no name"))?
        .to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_name_is_that_of_the_plugins_own_table() {
        let other = "[other]\nname = 'Other'\n";
        let both = format!("{other}[fanwarp-plugin]\nname = 'Mine'");
        assert_eq!(name_in(&both).unwrap(), "Mine");
        assert!(name_in(other).is_err());
    }
}
