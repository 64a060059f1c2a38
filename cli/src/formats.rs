//! What a file's name promises about its content.

use std::path::Path;

/// The endings of each format. The first is the one that Fanwarp gives it.
const FORMATS: &[&[&str]] = &[
    &["csv"],
    &["mid", "midi", "smf", "kar"],
    fanwarp_audio_files::EXTENSIONS,
    // Formats that `-o` never writes, but that someone might expect of it.
    &[
        "png",
        "jpg",
        "jpeg",
        "svg",
        "pdf",
        "toml",
        "json",
        "xml",
        "tsv",
        "xls",
        "xlsx",
        "ods",
        "rmi",
        "musicxml",
        "mxl",
        "PitchTier",
        "TextGrid",
    ],
];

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
