//! The stream's estimators side by side on real recordings.
//!
//! The truer a frame's rate, the more of the sound its harmonics explain. That needs no labels,
//! which are too coarse to judge a rate by.

use std::iter::once;
use std::path::{Path, PathBuf};

use anyhow::Result;
use fanwarp_dsp::settings::{Estimator, RateGrid, WarpKind};
use fanwarp_dsp::{Frame, Setting, Settings};

use crate::recording::{Recording, Track, files_ending};
use crate::report::Table;
use crate::stats::mean;

/// A folder's recordings, and their frames with no warp.
struct Collection {
    name: String,
    recordings: Vec<Recording>,
    unwarped: Vec<Frame>,
}

impl Collection {
    fn read(folder: &Path) -> Result<Self> {
        let paths = files_ending(folder, ".wav")?;
        let recordings = paths.iter().map(|path| Recording::read(path));
        let recordings = recordings.collect::<Result<Vec<_>>>()?;
        let name = folder.file_name().unwrap_or(folder.as_os_str());
        Ok(Self {
            name: name.to_string_lossy().into_owned(),
            unwarped: track(&recordings, Settings::default(), WarpKind::Off).frames,
            recordings,
        })
    }
}

pub(crate) fn compare_estimators(folders: &[PathBuf]) -> Result<Table> {
    let collections = folders.iter().map(|folder| Collection::read(folder));
    let collections = collections.collect::<Result<Vec<_>>>()?;
    let names = collections
        .iter()
        .map(|collection| collection.name.as_str());
    let mut table = Table::new(
        "Harmonic-to-noise ratio gained over no warp, dB: linear / curved warp",
        once("Setting")
            .chain(names)
            .chain(["Frames with a pitch, %", "Load, % of a core"]),
    );
    let estimators = (Estimator::ALL.iter()).map(|&kind| (Setting::Estimator, kind as u8));
    let other_grids = (RateGrid::ALL.iter())
        .filter(|&&grid| grid != Settings::default().rate_grid())
        .map(|&grid| (Setting::RateGrid, grid as u8));
    for (setting, choice) in estimators.chain(other_grids) {
        table.labelled(
            format!("`{}={}`", setting.id(), setting.encode(choice.into())),
            figures(
                &collections,
                Settings::default().with(setting, choice.into()),
            ),
        );
    }
    Ok(table)
}

/// The gains in each collection, then the curved warp's share of pitched frames and its load.
fn figures(collections: &[Collection], settings: Settings) -> Vec<String> {
    let (mut cells, mut frames, mut time_s, mut length_s) = (Vec::new(), Vec::new(), 0.0, 0.0);
    for Collection {
        recordings,
        unwarped,
        ..
    } in collections
    {
        let linear = track(recordings, settings, WarpKind::Linear);
        let curved = track(recordings, settings, WarpKind::Curved);
        cells.push(format!(
            "{:.2} / {:.2}",
            gain_db(&linear.frames, unwarped),
            gain_db(&curved.frames, unwarped)
        ));
        frames.extend(curved.frames);
        time_s += curved.time_s;
        length_s += recordings.iter().map(Recording::seconds).sum::<f64>();
    }
    let pitched = mean(frames.iter().map(|frame| f64::from(frame.f0_hz > 0.0)));
    cells.push(format!("{:.1}", 100.0 * pitched));
    cells.push(format!("{:.2}", 100.0 * time_s / length_s));
    cells
}

/// The recordings' tracks, end to end.
fn track(recordings: &[Recording], settings: Settings, warp: WarpKind) -> Track {
    let settings = settings.with(Setting::Warp, f32::from(warp as u8));
    let tracks: Vec<_> = recordings
        .iter()
        .map(|recording| recording.track(&settings))
        .collect();
    Track {
        time_s: tracks.iter().map(|track| track.time_s).sum(),
        frames: tracks.into_iter().flat_map(|track| track.frames).collect(),
    }
}

/// The mean over the frames that have a pitch in both tracks.
fn gain_db(track: &[Frame], baseline: &[Frame]) -> f64 {
    let voiced = (track.iter().zip(baseline))
        .filter(|(ours, theirs)| ours.f0_hz > 0.0 && theirs.f0_hz > 0.0);
    mean(voiced.map(|(ours, theirs)| f64::from(ours.hnr_db - theirs.hnr_db)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_that_either_track_misses_does_not_count() {
        let frame = |(f0_hz, hnr_db)| {
            let mut frame = Frame::default();
            (frame.f0_hz, frame.hnr_db) = (f0_hz, hnr_db);
            frame
        };
        let track = [(100.0, 25.0), (0.0, 0.0), (100.0, 9.0)].map(frame);
        let baseline = [(100.0, 22.0), (100.0, 7.0), (0.0, 0.0)].map(frame);
        assert_eq!(gain_db(&track, &baseline), 3.0);
    }
}
