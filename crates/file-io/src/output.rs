//! Files that appear whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::FileError;

/// What to do with a file that is already there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    /// Fail with [`ErrorKind::AlreadyExists`].
    Keep,
    /// Replace it, once the new file is complete.
    Replace,
}

/// A file being written. Dropped before [`commit`](Self::commit), it leaves no trace.
#[derive(Debug)]
pub struct Output {
    path: PathBuf,
    file: File,
    /// `None` for a device or a pipe, which must be written to and never replaced.
    draft: Option<Draft>,
}

/// A hidden file beside the target, so that renaming it is atomic.
#[derive(Debug)]
struct Draft {
    path: TempPath,
    target: PathBuf,
    existing: Existing,
}

impl Output {
    /// Starts the file, failing now if it could not be committed later.
    pub fn create(path: &Path, existing: Existing) -> Result<Self, FileError> {
        let (file, draft) = open(path, existing).map_err(|cause| FileError::new(path, cause))?;
        Ok(Self {
            path: path.to_owned(),
            file,
            draft,
        })
    }

    /// Where the content goes. It is not buffered.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// The hidden file, for a program that must remove it without unwinding, as on a signal.
    pub fn draft_path(&self) -> Option<&Path> {
        self.draft.as_ref().map(|draft| &*draft.path)
    }

    /// Gives the finished file its name.
    pub fn commit(self) -> Result<(), FileError> {
        let Some(draft) = self.draft else {
            return Ok(());
        };
        // Some file systems report a full disk only now.
        let synced = self.file.sync_all();
        drop(self.file);
        synced
            .and_then(|()| draft.rename())
            .map_err(|cause| FileError::new(&self.path, cause))
    }
}

impl Draft {
    fn rename(self) -> io::Result<()> {
        match self.existing {
            Existing::Replace => self
                .path
                .persist(&self.target)
                .map_err(|failure| failure.error),
            Existing::Keep => match self.path.persist_noclobber(&self.target) {
                Ok(()) => Ok(()),
                Err(_) if self.target.symlink_metadata().is_ok() => Err(already_exists()),
                // Memory cards and some network drives can only rename plainly.
                Err(failure) => failure
                    .path
                    .persist(&self.target)
                    .map_err(|failure| failure.error),
            },
        }
    }
}

fn open(path: &Path, existing: Existing) -> io::Result<(File, Option<Draft>)> {
    let old = fs::metadata(path).ok();
    match &old {
        Some(old) if old.is_dir() => return Err(io::Error::other("is a folder")),
        Some(old) if !old.is_file() => return Ok((File::options().write(true).open(path)?, None)),
        _ if existing == Existing::Keep && path.symlink_metadata().is_ok() => {
            return Err(already_exists());
        }
        Some(old) if old.permissions().readonly() => return Err(io::Error::other("is read-only")),
        _ => {}
    }
    // A symbolic link stays, and what it points to is replaced.
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(&target);
    if !folder.is_dir() {
        return Err(io::Error::new(
            ErrorKind::NotFound,
            "its folder does not exist",
        ));
    }
    let (file, path) = create_hidden(folder, old.as_ref())?;
    Ok((
        file,
        Some(Draft {
            path,
            target,
            existing,
        }),
    ))
}

/// A temporary file with the permissions of the one it replaces, or those of any new file.
fn create_hidden(folder: &Path, old: Option<&Metadata>) -> io::Result<(File, TempPath)> {
    let (file, path) = tempfile::Builder::new()
        .prefix(".fanwarp-")
        .suffix(".part")
        .make_in(folder, |path| File::create_new(path))?
        .into_parts();
    if let Some(old) = old {
        // Not every file system has permissions.
        file.set_permissions(old.permissions()).ok();
    }
    Ok((file, path))
}

fn already_exists() -> io::Error {
    io::Error::new(ErrorKind::AlreadyExists, "already exists")
}
