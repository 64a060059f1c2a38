//! Runs other trackers on the same audio, through `peers.py`.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use fanwarp_audio_files::{SampleFormat, Spec, WavWriter};

use crate::accuracy::Run;
use crate::corpus::{Clip, Contour};

pub(crate) fn run(python: &Path, clips: &[Clip]) -> Result<Vec<Run>> {
    let folder = tempfile::tempdir()?;
    let path = |index: usize, ending: &str| folder.path().join(format!("{index}.{ending}"));
    for (index, clip) in clips.iter().enumerate() {
        let mut writer = WavWriter::new(
            File::create(path(index, "wav"))?,
            Spec::new(clip.sample_rate_hz, 1, SampleFormat::F32),
        )?;
        writer.write(&[&clip.samples])?;
        writer.finish()?;
    }
    let run = |tracker: &'static str| {
        let mut command = Command::new(python);
        command
            .args(["-c", include_str!("../peers.py"), tracker])
            .arg(folder.path())
            .env("OMP_NUM_THREADS", "1");
        let output = command
            .stderr(Stdio::inherit())
            .output()
            .with_context(|| python.display().to_string())?;
        ensure!(output.status.success(), "{tracker} failed");
        let tracks = (0..clips.len())
            .map(|index| Contour::read(&path(index, "csv")))
            .collect::<Result<_>>()?;
        Ok(Run {
            tracker,
            tracks,
            processor_s: String::from_utf8(output.stdout)?.trim().parse()?,
        })
    };
    ["Praat", "SwiftF0"].into_iter().map(run).collect()
}
