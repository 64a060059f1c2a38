//! Files that appear whole or not at all, and errors that name their file.

mod error;
mod output;

pub use error::{FileError, invalid};
pub use output::{Existing, Output};
