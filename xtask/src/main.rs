//! The project's tasks, run as `cargo xtask TASK`.

mod bundle;
mod check;
mod command;
mod demo;
mod dist;
mod files;
mod install;
mod packages;
mod product;
mod target;
mod workspace;

use std::process::ExitCode;

use anyhow::{Result, bail};
use command::{cargo, run};
use product::PLUGIN_PACKAGE;
use target::Target;
use workspace::Workspace;

const USAGE: &str = "\
Usage: cargo xtask TASK

  demo [FILE]     Set up, build and play the built-in singer or FILE
  install         Build both plugins and copy them to your plugin folders
  uninstall       Take them away again
  bundle          Build both plugins into target/bundled
  bundle fanwarp-plugin [OPTION...]
                  The same with these options of `cargo build` in place of --release
  dist            Pack the plugins, the programs and their licences into target/dist
  test            Check formatting, lints and documentation, and run every test
  test OPTION...  Only lint and test what these options of Cargo select, such as --package
  papers [ARG...] Reproduce the papers' tables
  accuracy ARG... Measure the pitch tracker on labelled recordings
  fit ARG...      Fit the tracker's model to labelled recordings
  soak [ARG...]   Run hours of audio through the engine

bundle, dist and test take --target TRIPLE, such as x86_64-pc-windows-gnu, or
universal-apple-darwin for both of macOS's.";

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args_os()
        .skip(1)
        .map(|arg| arg.to_string_lossy().into())
        .collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    let result = match args[..] {
        ["papers", ref rest @ ..] => forward("fanwarp-papers", rest),
        ["accuracy" | "fit" | "soak", ..] => forward("fanwarp-lab", &args),
        [] | ["help"] | [.., "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        ["demo"] => demo::demo(None),
        ["demo", file] => demo::demo(Some(file.as_ref())),
        ["install"] => install::install(),
        ["uninstall"] => install::uninstall(),
        ["bundle", ref options @ ..] => bundle(options),
        ["dist", ref options @ ..] => dist(options),
        ["test", ref options @ ..] => Target::from_options(options)
            .and_then(|(target, selection)| check::check(&target, &selection)),
        _ => {
            eprintln!("error: there is no task `{}`\n\n{USAGE}", args.join(" "));
            return ExitCode::from(2);
        }
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn bundle(options: &[&str]) -> Result<()> {
    let (target, options) = Target::from_options(options)?;
    let options = match &options[..] {
        [] => &["--release"],
        [PLUGIN_PACKAGE, options @ ..] | options => options,
    };
    bundle::build(&Workspace::enter()?, &target, options).map(drop)
}

fn dist(options: &[&str]) -> Result<()> {
    let (target, others) = Target::from_options(options)?;
    if let Some(option) = others.first() {
        bail!("dist has no option `{option}`, only --target");
    }
    dist::dist(target)
}

/// Runs a task that needs the engine in a program of its own, so that this one builds quickly.
fn forward(package: &str, args: &[&str]) -> Result<()> {
    run(cargo(&["run", "--release", "--package", package, "--"]).args(args))
}
