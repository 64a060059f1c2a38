//! Checks that a binary will start on a Windows machine that has nothing else installed.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use goblin::pe::PE;
use goblin::pe::subsystem::IMAGE_SUBSYSTEM_WINDOWS_GUI;

use crate::product::Product;

/// Libraries that come with Windows 10. A compiler's own, such as `vcruntime140` and
/// `libgcc_s_seh-1`, do not: they are only on the machines of people who build programs.
#[rustfmt::skip]
const SYSTEM_LIBRARIES: &[&str] = &[
    "advapi32", "avrt", "bcrypt", "bcryptprimitives", "combase", "comctl32", "dbghelp", "dwmapi",
    "gdi32", "imm32", "kernel32", "mmdevapi", "msvcrt", "ntdll", "ole32", "oleaut32", "opengl32",
    "propsys", "rpcrt4", "shcore", "shell32", "shlwapi", "ucrtbase", "user32", "userenv", "uxtheme",
    "winmm", "ws2_32",
];

pub(super) fn check(binary: &Path, product: Product) -> Result<()> {
    let (bytes, name) = (fs::read(binary)?, binary.display());
    let image = PE::parse(&bytes).with_context(|| format!("cannot read {name}"))?;
    for library in &image.libraries {
        ensure!(
            comes_with_windows(library),
            "{name} needs {library}, which Windows lacks"
        );
    }
    if let Product::Standalone = product {
        let header = image.header.optional_header;
        let subsystem = header.map(|header| header.windows_fields.subsystem);
        ensure!(
            subsystem == Some(IMAGE_SUBSYSTEM_WINDOWS_GUI),
            "{name} would open a console"
        );
    }
    Ok(())
}

fn comes_with_windows(library: &str) -> bool {
    let library = library.to_lowercase();
    let stem = library.trim_end_matches(".dll");
    stem.starts_with("api-ms-win-") || SYSTEM_LIBRARIES.contains(&stem)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_compilers_runtime_is_not_part_of_windows() {
        for library in ["KERNEL32.dll", "api-ms-win-core-synch-l1-2-0.dll"] {
            assert!(comes_with_windows(library), "{library}");
        }
        for library in [
            "VCRUNTIME140.dll",
            "libgcc_s_seh-1.dll",
            "libwinpthread-1.dll",
        ] {
            assert!(!comes_with_windows(library), "{library}");
        }
    }
}
