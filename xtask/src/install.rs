//! `cargo xtask install` and `uninstall`: the bundles in the user's own plugin folders.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::bundle::{self, Bundle};
use crate::files;
use crate::target::Target;
use crate::workspace::Workspace;

pub(crate) fn install() -> Result<()> {
    let destinations = destinations()?;
    let bundled = bundle::build(&Workspace::enter()?, &Target::host(), &["--release"])?;
    for (name, destination) in destinations {
        files::replace(&bundled.join(name), &destination)?;
        println!("Installed {}", destination.display());
    }
    println!("Rescan plugins in your host to find Fanwarp.");
    Ok(())
}

pub(crate) fn uninstall() -> Result<()> {
    for (_, destination) in destinations()? {
        if files::remove(&destination)? {
            println!("Removed {}", destination.display());
        } else {
            println!("Nothing is installed at {}", destination.display());
        }
    }
    Ok(())
}

/// Each bundle's name and its place in the per-user folder that its format's specification gives.
fn destinations() -> Result<[(String, PathBuf); 2]> {
    let home = || env::home_dir().context("cannot find your home folder");
    let (base, clap, vst3) = if cfg!(windows) {
        let local = env::var_os("LOCALAPPDATA").context("LOCALAPPDATA is not set")?;
        (
            PathBuf::from(local).join(r"Programs\Common"),
            "CLAP",
            "VST3",
        )
    } else if cfg!(target_os = "macos") {
        (home()?.join("Library/Audio/Plug-Ins"), "CLAP", "VST3")
    } else {
        (home()?, ".clap", ".vst3")
    };
    let place = |bundle: Bundle, folder| -> Result<_> {
        let name = bundle.file_name()?;
        Ok((name.clone(), base.join(folder).join(name)))
    };
    Ok([place(Bundle::Clap, clap)?, place(Bundle::Vst3, vst3)?])
}
