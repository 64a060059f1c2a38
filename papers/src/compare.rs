//! The stream's estimators side by side on real recordings.
//!
//! The truer a frame's rate, the more of the sound its harmonics explain. That needs no labels,
//! which are too coarse to judge a rate by.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use fanwarp_dsp::settings::{Estimator, RateGrid, WarpKind};
use fanwarp_dsp::{Frame, Setting, Settings};

use crate::recording::{Recording, files_ending};
use crate::report::{Table, processor_time_s};
use crate::stats::mean;

const WARPS: [WarpKind; 2] = [WarpKind::Linear, WarpKind::Curved];

pub(crate) fn compare_estimators(folder: &Path) -> Result<Table> {
    let mut folders = BTreeMap::<_, Vec<_>>::new();
    for path in files_ending(folder, ".wav")? {
        let name = path.parent().and_then(Path::file_name).unwrap_or_default();
        let recordings = folders
            .entry(name.to_string_lossy().into_owned())
            .or_default();
        recordings.push(Recording::read(&path)?);
    }
    let unwarped = Settings::default().with(Setting::Warp, f32::from(WarpKind::Off as u8));
    let baselines: Vec<_> = folders
        .values()
        .map(|recordings| tracks(recordings, &unwarped))
        .collect();
    let seconds: f64 = folders.values().flatten().map(Recording::seconds).sum();

    let columns = folders
        .keys()
        .map(String::as_str)
        .chain(["Load, % of a core"]);
    let mut table = Table::new(
        "Harmonic-to-noise ratio gained over no warp, dB: linear / curved warp",
        std::iter::once("Setting").chain(columns),
    );
    let estimators = Estimator::ALL
        .iter()
        .map(|&kind| (Setting::Estimator, kind as u8));
    for (setting, choice) in estimators.chain([(Setting::RateGrid, RateGrid::Density as u8)]) {
        let settings = Settings::default().with(setting, choice.into());
        let [(linear, _), (curved, time_s)] = WARPS.map(|warp| {
            let settings = settings.with(Setting::Warp, f32::from(warp as u8));
            let mut gains_db = Vec::new();
            let time_s = processor_time_s(1, || {
                let gain = |(recordings, baseline): (&Vec<_>, &Vec<_>)| {
                    gain_db(&tracks(recordings, &settings), baseline)
                };
                gains_db = folders.values().zip(&baselines).map(gain).collect();
            });
            (gains_db, time_s)
        });
        let gains = linear
            .iter()
            .zip(curved)
            .map(|(linear, curved)| format!("{linear:.2} / {curved:.2}"));
        let name = format!("`{}={}`", setting.id(), setting.encode(choice.into()));
        table.labelled(
            name,
            gains.chain([format!("{:.2}", 100.0 * time_s / seconds)]),
        );
    }
    Ok(table)
}

fn tracks(recordings: &[Recording], settings: &Settings) -> Vec<Frame> {
    recordings
        .iter()
        .flat_map(|recording| recording.track(settings))
        .collect()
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
        let frame = |(f0_hz, hnr_db)| Frame {
            f0_hz,
            hnr_db,
            ..Frame::default()
        };
        let track = [(100.0, 25.0), (0.0, 0.0), (100.0, 9.0)].map(frame);
        let baseline = [(100.0, 22.0), (100.0, 7.0), (0.0, 0.0)].map(frame);
        assert_eq!(gain_db(&track, &baseline), 3.0);
    }
}
