//! Copying and removing bundles, each of which may be a file or a folder.

use std::path::Path;
use std::{fs, io};

use anyhow::{Context, Result};

pub(crate) fn copy(from: &Path, to: &Path) -> Result<()> {
    copy_tree(from, to)
        .with_context(|| format!("cannot copy {} to {}", from.display(), to.display()))
}

fn copy_tree(from: &Path, to: &Path) -> io::Result<()> {
    if let Some(folder) = to.parent() {
        fs::create_dir_all(folder)?;
    }
    if !from.is_dir() {
        return fs::copy(from, to).map(drop);
    }
    fs::read_dir(from)?.try_for_each(|entry| {
        let name = entry?.file_name();
        copy_tree(&from.join(&name), &to.join(&name))
    })
}

/// Removes `path`, and says whether it was there. Of a link, only the link goes.
pub(crate) fn remove(path: &Path) -> Result<bool> {
    let removed = match fs::symlink_metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(false),
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        _ => fs::remove_file(path),
    };
    removed.with_context(|| format!("cannot remove {}", path.display()))?;
    Ok(true)
}

/// Puts a copy of `from` in place of `to`. The old one stays until the copy is whole, and is never
/// written to, which would crash a host that has it loaded.
pub(crate) fn replace(from: &Path, to: &Path) -> Result<()> {
    let staged = to.with_added_extension("partial");
    remove(&staged)?;
    let result = copy(from, &staged).and_then(|()| {
        remove(to)?;
        fs::rename(&staged, to).with_context(|| format!("cannot write {}", to.display()))
    });
    if result.is_err() {
        let _ = remove(&staged);
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_is_replaced_whole_or_not_at_all() {
        let folder = tempfile::tempdir().unwrap();
        let [new, installed] = ["new", "plugins/Fanwarp.vst3"].map(|name| folder.path().join(name));
        fs::create_dir_all(&installed).unwrap();
        fs::write(installed.join("stale"), "old").unwrap();

        assert!(replace(&new, &installed).is_err());
        assert!(installed.join("stale").exists());

        fs::create_dir_all(new.join("Contents")).unwrap();
        fs::write(new.join("Contents/library"), "new").unwrap();
        replace(&new, &installed).unwrap();
        assert_eq!(
            fs::read(installed.join("Contents/library")).unwrap(),
            b"new"
        );
        assert!(!installed.join("stale").exists());

        assert!(remove(&installed).unwrap());
        assert!(!remove(&installed).unwrap());
        assert_eq!(
            fs::read_dir(folder.path().join("plugins")).unwrap().count(),
            0
        );
    }
}
