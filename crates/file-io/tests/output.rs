//! A file appears whole or not at all.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::Path;

use fanwarp_file_io::{Existing, Output};

fn is_alone(path: &Path) -> bool {
    let entries = fs::read_dir(path.parent().unwrap()).unwrap();
    entries.map(|entry| entry.unwrap().path()).eq([path])
}

fn draft(path: &Path, existing: Existing) -> Output {
    let output = Output::create(path, existing).unwrap();
    output.file().write_all(b"new").unwrap();
    output
}

#[test]
fn an_unfinished_file_leaves_the_old_one_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("take");
    fs::write(&path, "old").unwrap();
    drop(draft(&path, Existing::Replace));
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert!(is_alone(&path));
}

#[test]
fn a_file_that_appears_meanwhile_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("take");
    let output = draft(&path, Existing::Keep);
    fs::write(&path, "other").unwrap();
    assert_eq!(
        output.commit().unwrap_err().kind(),
        ErrorKind::AlreadyExists
    );
    assert_eq!(fs::read(&path).unwrap(), b"other");
    assert!(is_alone(&path));
}

#[cfg(unix)]
#[test]
fn replacing_keeps_the_link_and_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (link, target) = (folder.path().join("link"), folder.path().join("target"));
    fs::write(&target, "old").unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&target, &link).unwrap();
    draft(&link, Existing::Replace).commit().unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(&target).unwrap(), b"new");
    assert_eq!(
        target.metadata().unwrap().permissions().mode() & 0o777,
        0o640
    );
}
