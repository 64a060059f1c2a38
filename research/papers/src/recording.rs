//! A short recording in memory, and the engine's track of it.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use fanwarp_audio_files::Reader;
use fanwarp_dsp::{Engine, Frame, Settings};

use crate::report::processor_time_s;

/// No more of a file is used, which keeps the direct transforms quick.
pub(crate) const LONGEST_S: usize = 10;

pub(crate) struct Recording {
    pub(crate) samples: Vec<f32>,
    pub(crate) sample_rate_hz: u32,
}

pub(crate) struct Track {
    pub(crate) frames: Vec<Frame>,
    /// The processor time that it took, without the engine's set-up.
    pub(crate) time_s: f64,
}

impl Recording {
    /// The start of a file, from whichever channel is loudest.
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let mut reader = Reader::open(path)?;
        let sample_rate_hz = reader.spec().sample_rate_hz;
        let channels = reader.read_up_to(LONGEST_S * sample_rate_hz as usize)?;
        let energy = |channel: &Vec<f32>| channel.iter().map(|sample| sample * sample).sum::<f32>();
        ensure!(
            channels.iter().all(|channel| energy(channel).is_finite()),
            "{}: holds samples that are not sound",
            path.display()
        );
        let loudest = channels
            .into_iter()
            .max_by(|a, b| energy(a).total_cmp(&energy(b)));
        Ok(Self {
            samples: loudest.unwrap_or_default(),
            sample_rate_hz,
        })
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.samples.len() as f64 / f64::from(self.sample_rate_hz)
    }

    pub(crate) fn track(&self, settings: &Settings) -> Track {
        let mut engine = Engine::new(self.sample_rate_hz, 1)
            .expect("the engine takes every rate that can be read");
        engine.set_settings(settings);
        let mut samples = self.samples.clone();
        samples.resize(samples.len() + engine.track_delay_samples(), 0.0);
        let mut frames = Vec::new();
        let time_s = processor_time_s(1, || {
            engine.process_observed(&mut [&mut samples], |frame| frames.push(*frame));
        });
        Track { frames, time_s }
    }
}

/// The files at any depth under `folder` whose names end like this, in any letter case.
pub(crate) fn files_ending(folder: &Path, ending: &str) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in walkdir::WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name()
    {
        // Its message has the cause in it already.
        let entry = entry.map_err(|error| anyhow!("{error}"))?;
        if entry
            .file_name()
            .to_string_lossy()
            .to_lowercase()
            .ends_with(ending)
        {
            paths.push(entry.into_path());
        }
    }
    ensure!(
        !paths.is_empty(),
        "{}: holds no NAME{ending} file",
        folder.display()
    );
    Ok(paths)
}
