//! Exports of the pitch track, the notes, their edits and the picture.

mod excerpt;
mod folder;
mod png_file;

pub(crate) use excerpt::Excerpt;
pub(crate) use folder::{ExportFolder, importable};
pub(crate) use png_file::write_png;

/// What the user can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Export {
    Data(Format),
    Picture,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    NotesMidi,
    NotesCsv,
    NotesTextGrid,
    TrackCsv,
    TrackPitchTier,
    HarmonicsCsv,
    EditsCsv,
}

impl Export {
    /// The word for it in a file's name, and the file's extension.
    fn naming(self) -> (&'static str, &'static str) {
        match self {
            Self::Data(Format::NotesMidi) => ("notes", "mid"),
            Self::Data(Format::NotesCsv) => ("notes", "csv"),
            Self::Data(Format::NotesTextGrid) => ("notes", "TextGrid"),
            Self::Data(Format::TrackCsv) => ("track", "csv"),
            Self::Data(Format::TrackPitchTier) => ("track", "PitchTier"),
            Self::Data(Format::HarmonicsCsv) => ("harmonics", "csv"),
            Self::Data(Format::EditsCsv) => ("edits", "csv"),
            Self::Picture => ("picture", "png"),
        }
    }
}
