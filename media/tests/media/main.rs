//! Tests of the crate through its API, in one binary so that they link once.

#[cfg(feature = "audio")]
mod audio;
mod library;
mod output;
#[cfg(feature = "plot")]
mod plot;
mod preset;
mod singer;
mod track;

use std::path::{Path, PathBuf};

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/data")
        .join(name)
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries
        .map(|e| e.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

/// `bytes` with a few overwritten, inserted or removed, mostly among the first `head`.
fn garbled(bytes: &[u8], head: usize, rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..=head.min(bytes.len()));
        let end = (at + rng.usize(..5)).min(bytes.len());
        match rng.u8(..8) {
            0 => bytes.truncate(at),
            1 => _ = bytes.drain(at..end),
            2 => bytes.insert(at, rng.choice(*b"\"'\\#=\n\ru").unwrap()),
            3 => bytes[at..end].fill(0),
            4 => bytes[at..end].fill(0xFF),
            _ => rng.fill(&mut bytes[at..end]),
        }
    }
    bytes
}
