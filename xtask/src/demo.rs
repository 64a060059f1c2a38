//! `cargo xtask demo`: from a fresh checkout to something to see and hear.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::command::{cargo, run};
use crate::packages;
use crate::product::{self, Product};
use crate::target::Target;
use crate::workspace::Workspace;

/// An edit that anyone can hear: the even harmonics down, and the vibrato halved.
const EDIT: [&str; 2] = ["even_gain=-24", "vibrato_depth=50"];

pub(crate) fn demo(file: Option<&Path>) -> Result<()> {
    // Checked before minutes of building, and before the current folder changes.
    let file = file.map(existing_file).transpose()?;
    let workspace = Workspace::enter()?;
    if has_display() {
        play(file)
    } else {
        render(&workspace, file)
    }
}

fn existing_file(path: &Path) -> Result<PathBuf> {
    let metadata = fs::metadata(path).with_context(|| format!("cannot open {}", path.display()))?;
    ensure!(
        !metadata.is_dir(),
        "{} is a folder, not an audio file",
        path.display()
    );
    Ok(std::path::absolute(path)?)
}

/// On Linux the window needs X11, which Wayland desktops provide through XWayland.
fn has_display() -> bool {
    cfg!(any(windows, target_os = "macos"))
        || env::var_os("DISPLAY").is_some_and(|name| !name.is_empty())
}

fn play(file: Option<PathBuf>) -> Result<()> {
    packages::provide(&[packages::TO_BUILD_STANDALONE, packages::TO_OPEN_A_WINDOW])?;
    let [standalone] = product::build(
        [Product::Standalone],
        &Target::host(),
        &["build", "--release"],
    )?;
    run(Command::new(&standalone[0]).arg(file.unwrap_or("--singer".into())))
}

fn render(workspace: &Workspace, file: Option<PathBuf>) -> Result<()> {
    eprintln!("There is no display, so the demo writes files instead.");
    // In one build, or their dependencies would be compiled twice, with different features.
    run(cargo(&["build", "--release", "--bins", "--example=singer"])
        .args(Product::CommandLine.package_options())
        .arg("--package=fanwarp-singer"))?;
    // There is always a display on Windows, so no program here ends in `.exe`.
    let released = workspace.target_dir.join("release");
    let fanwarp = released.join(Product::CommandLine.name());
    let folder = workspace.target_dir.join("demo");
    fs::create_dir_all(&folder)?;
    let [singer, sound, track, plot] =
        ["singer.wav", "edited.wav", "track.csv", "plot.png"].map(|name| folder.join(name));
    if file.is_none() {
        run(Command::new(released.join("examples/singer")).arg(&singer))?;
    }
    let input = file.unwrap_or(singer);

    let job = |name: &str| {
        let mut command = Command::new(&fanwarp);
        command.args([name, "--force"]).arg(&input);
        command
    };
    run(job("process")
        .arg(&sound)
        .args(EDIT.iter().flat_map(|edit| ["--set", edit])))?;
    run(job("analyze").arg("-o").arg(&track))?;
    run(job("plot").arg(&plot))?;

    println!("Input        {}", input.display());
    println!("Edited       {} ({})", sound.display(), EDIT.join(", "));
    println!("Pitch track  {}", track.display());
    println!("Picture      {}", plot.display());
    Ok(())
}
