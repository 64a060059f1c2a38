//! Tests of the crate through its API, in one binary so that they link once.

mod format;
mod library;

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

/// `text` with a few slips of the hand or the disk among its first `head` bytes.
fn garbled(text: &[u8], head: usize, rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut text = text.to_vec();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..=head.min(text.len()));
        let lost = at..(at + rng.usize(..5)).min(text.len());
        let marks = b"\"'\\#=[{\n\ru\0\xFF";
        let slip = [rng.choice(*marks).unwrap(), rng.u8(..)];
        text.splice(lost, slip.into_iter().take(rng.usize(..3)));
    }
    text
}
