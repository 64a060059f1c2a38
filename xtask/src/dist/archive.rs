//! Packing a folder in the form that each system's file manager opens.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::command::output;
use crate::target::System;

/// Writes an archive of `folder` beside it, and returns its path.
pub(super) fn pack(folder: &Path, system: System) -> Result<PathBuf> {
    let (parent, name) = (folder.parent().zip(folder.file_name())).context("nothing to pack")?;
    let is_tar = system == System::Linux;
    let archive = folder.with_added_extension(if is_tar { "tar.gz" } else { "zip" });
    let partial = archive.with_added_extension("partial");
    let file = File::create(&partial)?;
    if is_tar {
        let mut tar = Command::new("tar");
        output(
            tar.args(["-c", "-z", "-f", "-"])
                .arg(name)
                .current_dir(parent)
                .stdout(file),
        )?;
    } else {
        let mut zip = ZipWriter::new(file);
        add_to_zip(&mut zip, folder, &name.to_string_lossy())?;
        zip.finish()?;
    }
    fs::rename(partial, &archive)?;
    Ok(archive)
}

fn add_to_zip(zip: &mut ZipWriter<File>, path: &Path, name: &str) -> Result<()> {
    let options = SimpleFileOptions::default();
    // Keeps the executable bit, without which macOS cannot start the programs.
    #[cfg(unix)]
    let options = {
        use std::os::unix::fs::PermissionsExt;
        options.unix_permissions(fs::metadata(path)?.permissions().mode())
    };
    if path.is_file() {
        zip.start_file(name, options)?;
        io::copy(&mut File::open(path)?, zip)?;
        return Ok(());
    }
    zip.add_directory(name, options)?;
    let mut entries = fs::read_dir(path)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    entries.iter().try_for_each(|entry| {
        let name = format!("{name}/{}", entry.file_name().to_string_lossy());
        add_to_zip(zip, &entry.path(), &name)
    })
}

#[cfg(test)]
mod tests {
    use zip::ZipArchive;

    use super::*;

    #[test]
    fn a_zip_holds_the_folder_under_its_name_and_its_programs_still_run() {
        let parent = tempfile::tempdir().unwrap();
        let folder = parent.path().join("fanwarp-1.2.3");
        let program = folder.join("Contents/program");
        fs::create_dir_all(folder.join("Contents")).unwrap();
        fs::write(&program, "code").unwrap();
        #[cfg(unix)]
        fs::set_permissions(
            &program,
            std::os::unix::fs::PermissionsExt::from_mode(0o755),
        )
        .unwrap();

        let path = pack(&folder, System::MacOs).unwrap();
        assert_eq!(path, parent.path().join("fanwarp-1.2.3.zip"));
        let mut zip = ZipArchive::new(File::open(path).unwrap()).unwrap();
        let packed = zip.by_name("fanwarp-1.2.3/Contents/program").unwrap();
        #[cfg(unix)]
        assert_eq!(packed.unix_mode().unwrap() & 0o777, 0o755);
        assert_eq!(io::read_to_string(packed).unwrap(), "code");
    }
}
