//! Runs other trackers on the same audio, through `peers.py`.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use fanwarp_audio_files::{SampleFormat, Spec, WavWriter};

use crate::clip::Clip;
use crate::contour::Contour;
use crate::run::Run;

/// Praat errs more in a wider range, so it searches above this only where the labels go.
const USUAL_CEILING_HZ: f32 = 1760.0;
/// Room for a note at either end of its range to be out of tune.
const MARGIN: f32 = 1.05;

pub(crate) fn run(python: &Path, clips: &[Clip], lowest_hz: f32) -> Result<Vec<Run>> {
    let pitches_hz = clips
        .iter()
        .flat_map(|clip| &clip.labels.0)
        .map(|row| row.1);
    let lowest_label_hz = pitches_hz
        .clone()
        .filter(|&hz| hz > 0.0)
        .fold(f32::MAX, f32::min);
    let floor_hz = (lowest_label_hz / MARGIN).clamp(lowest_hz / MARGIN, lowest_hz);
    let ceiling_hz = pitches_hz
        .map(|hz| hz * MARGIN)
        .fold(USUAL_CEILING_HZ, f32::max);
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
            .args([floor_hz, ceiling_hz].map(|hz| hz.to_string()))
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
