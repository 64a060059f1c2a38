//! Files that appear whole or not at all, text in any encoding, and errors that name their file.

mod error;
mod input;
mod output;

pub use error::{FileError, invalid};
pub use input::{decode_text, read_small};
pub use output::{Existing, Output};
