//! Tests of the crate through its API, in one binary so that they link once.

mod compressed;
mod movies;
mod pcm;
mod writing;

use std::io::Cursor;

use fanwarp_audio_files::{Damage, Reader, Spec, WavWriter};
use fanwarp_file_io::FileError;

#[derive(Debug)]
struct Audio {
    spec: Spec,
    planes: Vec<Vec<f32>>,
    damage: Option<Damage>,
}

fn read(bytes: &[u8]) -> Result<Audio, FileError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    let mut reader = Reader::open(file.path())?;
    let planes = reader.read_up_to(usize::MAX)?;
    Ok(Audio {
        spec: reader.spec().clone(),
        planes,
        damage: reader.damage(),
    })
}

/// The file, and the number of clipped samples.
fn write(spec: &Spec, planes: &[Vec<f32>]) -> (Vec<u8>, u64) {
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(&mut bytes, spec.clone()).unwrap();
    writer.write(planes).unwrap();
    let clipped = writer.finish().unwrap();
    (bytes.into_inner(), clipped)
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
            2 => bytes.insert(at, rng.u8(..)),
            3 => bytes[at..end].fill(0),
            4 => bytes[at..end].fill(0xFF),
            _ => rng.fill(&mut bytes[at..end]),
        }
    }
    bytes
}
