//! Writes one round of the built-in singer to the WAV file named on the command line.

use std::error::Error;
use std::path::Path;

use fanwarp_audio_files::{SampleFormat, Spec, WavWriter};
use fanwarp_file_io::{Existing, Output};

const SAMPLE_RATE_HZ: u32 = 48_000;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("name the file to write")?;
    let output = Output::create(Path::new(&path), Existing::Replace)?;
    let spec = Spec::new(SAMPLE_RATE_HZ, 1, SampleFormat::F32);
    let mut writer = WavWriter::new(output.file(), spec)?;
    writer.write(&[fanwarp_singer::sing(SAMPLE_RATE_HZ)])?;
    writer.finish()?;
    Ok(output.commit()?)
}
