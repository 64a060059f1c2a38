//! The licences of other people's work that is compiled into the programs and the plugin.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use cargo_metadata::{CargoOpt, MetadataCommand, Package};

use crate::command::{cargo, output};
use crate::product::Product;
use crate::target::Target;

/// A file is a licence if its name contains one of these. The last two are fonts' licences.
const LICENCE_WORDS: [&str; 7] = [
    "LICENSE",
    "LICENCE",
    "COPYING",
    "COPYRIGHT",
    "NOTICE",
    "OFL",
    "UFL",
];

/// Lists the crates in `programs`, then gives each distinct licence text once.
pub(super) fn notice(programs: &[Product], target: &Target) -> Result<String> {
    let metadata = MetadataCommand::new()
        .features(CargoOpt::AllFeatures)
        .exec()?;
    let linked = linked_crates(programs, target)?;
    let mut notice = String::from(
        "Fanwarp contains the Rust standard library (MIT OR Apache-2.0) and these crates, \
         unchanged.\nThe source of each is published on crates.io under its name and version.\n\n",
    );
    let mut users_by_text = BTreeMap::<String, BTreeSet<String>>::new();
    for package in &metadata.packages {
        let title = format!("{} v{}", package.name, package.version);
        if !linked.contains(&title) {
            continue;
        }
        // The workspace's own crates are searched too, for the fonts that they embed.
        let folder = package
            .manifest_path
            .parent()
            .context("a manifest has no folder")?;
        for text in licence_texts(folder.as_std_path())? {
            users_by_text.entry(text).or_default().insert(title.clone());
        }
        if package.source.is_some() {
            writeln!(notice, "{title}: {}", terms(package))?;
        }
    }
    for (text, users) in users_by_text {
        let rule = "=".repeat(80);
        writeln!(
            notice,
            "\n{rule}\n{}\n{rule}\n\n{text}",
            Vec::from_iter(users).join("\n")
        )?;
    }
    Ok(notice)
}

/// Each crate whose code ends up in `programs`, as `name vVERSION`.
fn linked_crates(programs: &[Product], target: &Target) -> Result<BTreeSet<String>> {
    let tree = output(
        cargo(&["tree", "--edges=normal,no-proc-macro", "--prefix=none"])
            .args(target.cargo_options().into_iter().flatten())
            .args(
                programs
                    .iter()
                    .flat_map(|program| program.package_options()),
            ),
    )?;
    let title = |line: &str| line.split(' ').take(2).collect::<Vec<_>>().join(" ");
    Ok(tree.lines().map(title).collect())
}

/// The licence's name and its holders, which is all there is of a crate that ships no text.
fn terms(package: &Package) -> String {
    let licence = package.license.as_deref().unwrap_or("see its text below");
    match package.authors.as_slice() {
        [] => licence.into(),
        authors => format!("{licence}, by {}", authors.join(", ")),
    }
}

fn licence_texts(folder: &Path) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            texts.extend(licence_texts(&path)?);
        } else if is_licence(&path) {
            texts.push(
                String::from_utf8_lossy(&fs::read(&path)?)
                    .trim()
                    .replace('\r', ""),
            );
        }
    }
    Ok(texts)
}

fn is_licence(path: &Path) -> bool {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_uppercase();
    let names_a_licence = name
        .split(['.', '-', '_'])
        .any(|word| LICENCE_WORDS.contains(&word));
    let describes_a_font = name.ends_with(".TXT") && path.with_extension("ttf").exists();
    describes_a_font || (names_a_licence && !name.ends_with(".RS"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn licences_are_known_by_name_and_source_code_is_not_one() {
        for name in ["LICENSE", "license-mit.md", "COPYING.txt", "fonts/OFL.txt"] {
            assert!(is_licence(Path::new(name)), "{name}");
        }
        for name in ["src/license.rs", "README.md", "rofl.txt"] {
            assert!(!is_licence(Path::new(name)), "{name}");
        }
    }
}
