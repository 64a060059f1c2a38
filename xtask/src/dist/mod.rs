//! `cargo xtask dist`: one archive with all that a user needs.

mod archive;
mod licences;
mod windows;

use std::path::Path;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::bundle::{self, Bundle};
use crate::product::{self, Product};
use crate::target::{System, Target, UNIVERSAL};
use crate::workspace::Workspace;
use crate::{files, packages};

const PROGRAMS: [Product; 2] = [Product::CommandLine, Product::Standalone];
const PROFILE: [&str; 2] = ["--profile=shipped", "--locked"];
const MANUAL: [&str; 5] = ["README.md", "CONTRIBUTING.md", "LICENSE", "docs", "assets"];
const FIRST_PAGE: &str = "READ ME FIRST.txt";

pub(crate) fn dist(target: Target) -> Result<()> {
    let workspace = Workspace::enter()?;
    require_matching_tag(&workspace.version)?;
    let target = match (&target.triple, target.system) {
        (None, System::MacOs) => Target::named(UNIVERSAL)?,
        _ => target,
    };
    if target.system == System::Linux {
        packages::provide(&[packages::TO_BUILD_STANDALONE])?;
    }
    let name = format!("fanwarp-{}-{}", workspace.version, target.label());
    let contents = workspace.target_dir.join("dist").join(name);
    files::remove(&contents)?;

    add_plugins(&contents, &target, &workspace.version)?;
    add_programs(&contents, &target, &workspace.version)?;
    add_documents(&contents, &target)?;
    let archive = archive::pack(&contents, target.system)?;
    files::remove(&contents)?;
    println!("Packed {}", archive.display());
    Ok(())
}

/// A release must not be named for one version and hold another.
fn require_matching_tag(version: &str) -> Result<()> {
    let reference = env::var("GITHUB_REF").unwrap_or_default();
    let tagged = reference.strip_prefix("refs/tags/v").unwrap_or(version);
    ensure!(
        tagged == version,
        "the tag is v{tagged}, but Cargo.toml has version {version}"
    );
    Ok(())
}

fn add_plugins(contents: &Path, target: &Target, version: &str) -> Result<()> {
    // Cargo skips link-time optimisation of a library that it also builds for other crates.
    let args = [&["rustc", "--lib", "--crate-type=cdylib"][..], &PROFILE].concat();
    let [libraries] = product::build([Product::Plugin], target, &args)?;
    if target.system == System::Windows {
        windows::check(&libraries[0], Product::Plugin)?;
    }
    Bundle::PLUGINS
        .into_iter()
        .try_for_each(|bundle| bundle.assemble(&libraries, contents, target, version))
}

fn add_programs(contents: &Path, target: &Target, version: &str) -> Result<()> {
    let built = product::build(
        PROGRAMS,
        target,
        &[&["build", "--bins"][..], &PROFILE].concat(),
    )?;
    for (program, binaries) in PROGRAMS.into_iter().zip(built) {
        if target.system == System::Windows {
            windows::check(&binaries[0], program)?;
        }
        if let (Product::Standalone, System::MacOs) = (program, target.system) {
            Bundle::Application.assemble(&binaries, contents, target, version)?;
        } else {
            let file_name = binaries[0].file_name().context("a program has no name")?;
            bundle::bare_program(&binaries, &contents.join(file_name), target)?;
        }
    }
    Ok(())
}

fn add_documents(contents: &Path, target: &Target) -> Result<()> {
    let first_page = match target.system {
        System::Linux => include_str!("../../packaging/linux.txt"),
        System::MacOs => include_str!("../../packaging/macos.txt"),
        System::Windows => include_str!("../../packaging/windows.txt"),
    };
    let line_end = if target.system == System::Windows {
        "\r\n"
    } else {
        "\n"
    };
    for (name, text) in [
        (FIRST_PAGE, first_page),
        ("LICENSE.txt", &fs::read_to_string("LICENSE")?),
        (
            "THIRD-PARTY-LICENSES.txt",
            &licences::notice(&PROGRAMS, target)?,
        ),
    ] {
        let text: String = text.lines().flat_map(|line| [line, line_end]).collect();
        fs::write(contents.join(name), text)?;
    }
    MANUAL
        .into_iter()
        .try_for_each(|name| files::copy(name.as_ref(), &contents.join("Manual").join(name)))
}
