//! `cargo xtask dist`: one archive with all that a user needs.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::workspace::{Program, Workspace, run};
use crate::{bundle, files, licences, system};

const PROGRAMS: [Program; 2] = [Program::CommandLine, Program::Standalone];
/// The licence, and the manual with its pictures.
const DOCUMENTS: [&str; 4] = ["LICENSE", "README.md", "docs", "assets"];

pub(crate) fn dist() -> Result<()> {
    let workspace = Workspace::enter()?;
    system::provide(&[system::TO_BUILD_STANDALONE])?;
    let name = format!("fanwarp-{}-{OS}-{ARCH}", workspace.version);
    let dist_dir = workspace.target_dir.join("dist");
    let contents = dist_dir.join(&name);
    files::remove(&contents)?;

    let bundled = bundle::release(&workspace)?;
    let mut sources = vec![bundled.join(bundle::CLAP), bundled.join(bundle::VST3)];
    for program in PROGRAMS {
        sources.push(workspace.build(program)?);
    }
    sources.extend(DOCUMENTS.map(Path::new).map(Path::to_path_buf));
    for source in sources {
        let file_name = source.file_name().context("a file to pack has no name")?;
        files::copy(&source, &contents.join(file_name))?;
    }
    fs::write(
        contents.join("THIRD-PARTY-LICENSES.txt"),
        licences::notice(&PROGRAMS)?,
    )?;

    // All three systems come with a `tar`, and the one on Windows writes zip files.
    let archive = format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" });
    run(Command::new("tar")
        .args(["-a", "-c", "-f", &archive, &name])
        .current_dir(&dist_dir))?;
    files::remove(&contents)?;
    println!("Packed {}", dist_dir.join(archive).display());
    Ok(())
}
