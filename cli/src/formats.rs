//! What a file's name promises about its content.

use std::path::Path;

use clap::ValueEnum;

use crate::failure::Failure;

/// The endings of each format. The first is the one that Fanwarp gives it.
const FORMATS: &[&[&str]] = &[
    &["csv"],
    &["mid", "midi", "smf", "kar"],
    &["PitchTier"],
    &["TextGrid"],
    fanwarp_audio_files::EXTENSIONS,
    // Formats that `-o` never writes, but that someone might expect of it.
    &[
        "png", "jpg", "jpeg", "svg", "pdf", "toml", "json", "xml", "tsv", "xls", "xlsx", "ods",
        "rmi", "musicxml", "mxl",
    ],
];

/// The kinds of output that a command offers. The first is its default.
pub(crate) trait OutputFormat: ValueEnum + Copy + PartialEq {
    /// The endings that ask for it. The first is the one that Fanwarp gives it.
    fn extensions(self) -> &'static [&'static str];

    /// The format that `--format` or the output's name asks for.
    fn choose(asked: Option<Self>, output: Option<&Path>) -> Result<Self, Failure> {
        let ends_in = |extension: &&str| output.is_some_and(|path| has_extension(path, extension));
        let offered = Self::value_variants();
        let named =
            (offered.iter().copied()).find(|format| format.extensions().iter().any(ends_in));
        match (asked, named, output) {
            (Some(asked), Some(named), Some(path)) if asked != named => Err(Failure::WrongCall(
                format!("{}: its ending is not that of --format", path.display()),
            )),
            _ => Ok(asked.or(named).unwrap_or(offered[0])),
        }
    }
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Whether `path` is named for a format other than that of `extension`. An unknown ending, such as
/// `.txt`, promises nothing.
pub(crate) fn promises_other_than(path: &Path, extension: &str) -> bool {
    let others = FORMATS.iter().filter(|endings| endings[0] != extension);
    others
        .copied()
        .flatten()
        .any(|ending| has_extension(path, ending))
}
