//! The file of note edits, the same for the command line and the editor: the notes' columns, then
//! what to do to each note. People edit it in spreadsheets.

mod number;
mod read;
mod table;
mod write;

pub use read::read;
pub use write::{corrected, write_csv};
