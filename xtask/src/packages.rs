//! Finding and installing the system packages that a task needs. Only Linux needs any.

use std::io::{self, IsTerminal, Write};
use std::process::{Command, Stdio};

use anyhow::{Result, bail, ensure};

use crate::command::{describe, run};

/// How to tell that something is installed.
enum Probe {
    /// A command that succeeds if it is installed.
    Runs(&'static [&'static str]),
    /// A library that is loaded at run time, by its file name.
    Library(&'static str),
}

pub(crate) struct Need {
    probe: Probe,
    /// The package that meets the need, for each of [`MANAGERS`].
    packages: [&'static str; MANAGERS.len()],
}

/// The commands that install packages on Debian, Fedora and Arch, and their relatives.
const MANAGERS: [&[&str]; 3] = [
    &["apt-get", "install", "--yes", "--no-install-recommends"],
    &["dnf", "install", "--assumeyes"],
    &["pacman", "--sync", "--needed", "--noconfirm"],
];

const fn need(probe: Probe, packages: [&'static str; MANAGERS.len()]) -> Need {
    Need { probe, packages }
}

#[rustfmt::skip]
pub(crate) const TO_BUILD_STANDALONE: &[Need] = &[
    need(Probe::Runs(&["pkg-config", "--version"]), ["pkg-config", "pkgconf-pkg-config", "pkgconf"]),
    need(Probe::Runs(&["pkg-config", "--exists", "alsa"]), ["libasound2-dev", "alsa-lib-devel", "alsa-lib"]),
    need(Probe::Runs(&["pkg-config", "--exists", "jack"]), ["libjack-jackd2-dev", "pipewire-jack-audio-connection-kit-devel", "jack2"]),
];

#[rustfmt::skip]
pub(crate) const TO_OPEN_A_WINDOW: &[Need] = &[
    need(Probe::Library("libGL.so.1"), ["libgl1", "libglvnd-glx", "libglvnd"]),
    need(Probe::Library("libX11-xcb.so.1"), ["libx11-xcb1", "libX11-xcb", "libx11"]),
    need(Probe::Library("libxkbcommon-x11.so.0"), ["libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"]),
];

#[rustfmt::skip]
pub(crate) const TO_TEST: &[Need] = &[
    need(Probe::Runs(&["Xvfb", "-help"]), ["xvfb", "xorg-x11-server-Xvfb", "xorg-server-xvfb"]),
    need(Probe::Library("libGLX_mesa.so.0"), ["libglx-mesa0", "mesa-libGL", "mesa"]),
    need(Probe::Runs(&["python3", "-c", "import ensurepip"]), ["python3-venv", "python3", "python"]),
];

/// Installs whatever is missing of `needs`, asking first on a terminal. Where it may not or cannot,
/// the error names the packages.
pub(crate) fn provide(needs: &[&[Need]]) -> Result<()> {
    if !cfg!(target_os = "linux") {
        return Ok(());
    }
    let missing: Vec<&Need> = needs
        .iter()
        .copied()
        .flatten()
        .filter(|need| !need.probe.is_met())
        .collect();
    if missing.is_empty() {
        return Ok(());
    }
    let packages_for = |manager: usize| -> Vec<&str> {
        missing.iter().map(|need| need.packages[manager]).collect()
    };
    let Some(manager) = MANAGERS.iter().position(|words| exists(words[0])) else {
        bail!(
            "install what Debian calls {} and try again",
            packages_for(0).join(", ")
        );
    };
    let packages = packages_for(manager);
    let mut install = as_root(MANAGERS[manager]);
    install.args(&packages);
    let advice = format!(
        "system packages are missing; install them with\n  {}",
        describe(&install)
    );

    eprintln!(
        "Fanwarp needs these system packages: {}",
        packages.join(" ")
    );
    ensure!(may_install()?, "{advice}");
    if MANAGERS[manager][0] == "apt-get" {
        // A fresh machine has no package lists. With old ones, the installation may still work.
        let _ = run(&mut as_root(&["apt-get", "update"]));
    }
    run(&mut install).map_err(|error| error.context(advice))
}

impl Probe {
    fn is_met(&self) -> bool {
        match *self {
            Self::Runs(words) => output_of(words[0], &words[1..]).is_some(),
            // If the libraries cannot be listed, assume that this one is installed.
            Self::Library(name) => {
                output_of("/sbin/ldconfig", &["-p"]).is_none_or(|list| list.contains(name))
            }
        }
    }
}

/// On a terminal the user decides. Elsewhere there is nobody to ask, or to type a password.
fn may_install() -> Result<bool> {
    if !io::stdin().is_terminal() {
        return Ok(is_root() || output_of("sudo", &["--non-interactive", "true"]).is_some());
    }
    eprint!("Install them now? [Y/n] ");
    io::stderr().flush()?;
    let mut answer = String::new();
    let answered = io::stdin().read_line(&mut answer)? > 0;
    Ok(answered && matches!(answer.trim().to_lowercase().as_str(), "" | "y" | "yes"))
}

fn as_root(words: &[&str]) -> Command {
    let words = if is_root() {
        words.to_vec()
    } else {
        [&["sudo"], words].concat()
    };
    let mut command = Command::new(words[0]);
    command.args(&words[1..]);
    command
}

fn is_root() -> bool {
    output_of("id", &["-u"]).is_some_and(|id| id.trim() == "0")
}

fn exists(program: &str) -> bool {
    output_of(program, &["--version"]).is_some()
}

/// What a program prints, if it runs and succeeds.
fn output_of(program: &str, args: &[&str]) -> Option<String> {
    let output = Command::new(program)
        .args(args)
        .stdin(Stdio::null())
        .output()
        .ok()?;
    output
        .status
        .success()
        .then(|| String::from_utf8_lossy(&output.stdout).into())
}
