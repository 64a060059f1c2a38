mod compressed;
mod pcm;
mod writing;

use std::io::Cursor;

use fanwarp_media::FileError;
use fanwarp_media::audio::{Damage, Reader, Spec, WavWriter};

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
