//! What every command that reads audio takes, and the result that each input is to give.

use std::collections::HashMap;
use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::ValueHint;

use crate::failure::Failure;
use crate::formats::{has_extension, promises_other_than};

#[derive(clap::Args)]
pub(crate) struct Call {
    /// Audio or video files, or - for a WAV file on standard input
    #[arg(value_name = "IN", required = true, value_hint = ValueHint::FilePath)]
    paths: Vec<PathBuf>,
    /// Write each input's result into this folder, under the input's name
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(crate) out_dir: Option<PathBuf>,
    /// Change a setting (see `fanwarp params`); repeatable, and wins over the preset
    #[arg(long, value_name = "ID=VALUE")]
    pub(crate) set: Vec<String>,
    /// Start from a preset (see `fanwarp presets`) or a preset file
    #[arg(long, value_name = "NAME|FILE.toml")]
    pub(crate) preset: Option<PathBuf>,
    /// Read only this channel of the input, counted from 1
    #[arg(long, value_name = "N", value_parser = parse_channel, allow_negative_numbers = true)]
    pub(crate) channel: Option<NonZeroUsize>,
    /// Replace an output file that exists
    #[arg(long)]
    pub(crate) force: bool,
}

fn parse_channel(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().or(Err("channels are counted from 1"))
}

/// How a command is told its one output, and the extension that its results have in a folder.
#[derive(Clone, Copy)]
pub(crate) enum Target<'a> {
    /// By the last path, which must have that extension.
    LastPath(&'static str),
    /// By `-o`. Without that it is standard output.
    Option(Option<&'a Path>, &'static str),
}

/// Whether `path` stands for standard input or output.
pub(crate) fn is_pipe(path: &Path) -> bool {
    path == Path::new("-")
}

impl Call {
    /// Each input with its output. Whatever would lose a file is refused here, before any work.
    pub(crate) fn pairs(&self, target: Target) -> Result<Vec<(&Path, PathBuf)>, Failure> {
        let pairs = match &self.out_dir {
            Some(folder) => self.pairs_in(folder, target),
            None => self.only_pair(target).map(|pair| vec![pair]),
        };
        pairs.and_then(spare_inputs).map_err(Failure::WrongCall)
    }

    fn only_pair(&self, target: Target) -> Result<(&Path, PathBuf), String> {
        match (&self.paths[..], target) {
            ([_], Target::Option(Some(output), extension))
                if promises_other_than(output, extension) =>
            {
                Err(misnamed(output, extension))
            }
            ([input], Target::Option(output, _)) => {
                Ok((input, output.unwrap_or(Path::new("-")).into()))
            }
            ([_], Target::LastPath(extension)) => Err(format!(
                "the output is missing: give <OUT.{extension}> or --out-dir"
            )),
            ([input, output], Target::LastPath(extension)) if has_extension(output, extension) => {
                Ok((input, output.clone()))
            }
            ([_, output], Target::LastPath(extension)) => Err(misnamed(output, extension)),
            ([_, _], Target::Option(..)) => {
                Err("give the output with -o, or several inputs with --out-dir".into())
            }
            _ => Err("several inputs need --out-dir".into()),
        }
    }

    fn pairs_in(&self, folder: &Path, target: Target) -> Result<Vec<(&Path, PathBuf)>, String> {
        let (Target::LastPath(extension) | Target::Option(None, extension)) = target else {
            return Err("-o cannot be used with --out-dir".into());
        };
        let (mut pairs, mut givers) = (Vec::new(), HashMap::new());
        for input in &self.paths {
            let name = match input.file_name() {
                Some(name) if !is_pipe(input) => Path::new(name).with_extension(extension),
                _ => return Err(format!("{}: has no name for --out-dir", input.display())),
            };
            let output = folder.join(&name);
            if let Some(other) = givers.insert(as_compared(name), input) {
                let [other, input, output] = [other, input, &output].map(|path| path.display());
                return Err(format!("{other} and {input} would both give {output}"));
            }
            pairs.push((input.as_path(), output));
        }
        Ok(pairs)
    }
}

fn misnamed(output: &Path, extension: &str) -> String {
    // Praat's formats are spelt in mixed case.
    let format = if extension.contains(char::is_uppercase) {
        format!("a {extension}")
    } else {
        extension.to_uppercase()
    };
    format!(
        "{}: the output is {format}, so its name must end in .{extension}",
        output.display()
    )
}

/// Windows and macOS take names that differ only in case for the same.
fn as_compared(name: PathBuf) -> PathBuf {
    if cfg!(any(windows, target_os = "macos")) {
        name.to_string_lossy().to_lowercase().into()
    } else {
        name
    }
}

fn spare_inputs(pairs: Vec<(&Path, PathBuf)>) -> Result<Vec<(&Path, PathBuf)>, String> {
    let resolved = |path: &Path| fs::canonicalize(path).ok().filter(|_| !is_pipe(path));
    let inputs: Vec<_> = pairs.iter().filter_map(|pair| resolved(pair.0)).collect();
    let is_input = |output: &Path| resolved(output).is_some_and(|path| inputs.contains(&path));
    match pairs.iter().find(|(_, output)| is_input(output)) {
        Some((_, output)) => Err(format!(
            "{}: the output is the input; give it another name or folder",
            output.display()
        )),
        None => Ok(pairs),
    }
}
