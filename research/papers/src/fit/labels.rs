//! Pitch rates from a folder of `NAME.f0.csv` files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use fanwarp_tracks::labels::{self, Label};

use crate::recording::files_ending;
use crate::stats::mean;

const SUFFIX: &str = ".f0.csv";
/// The frame over which Apolinário and Biscainho fit each rate.
const FRAME_S: f64 = 0.05;
/// Labels further apart than two frames have an unlabelled gap between them.
const LONGEST_FRAME_S: f64 = 2.0 * FRAME_S;

/// The files in one folder whose names begin with the same letters.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Speaker {
    pub(super) folder: PathBuf,
    pub(super) letters: String,
}

/// The rate of every voiced frame under `folder`.
pub(super) fn rates_by_speaker(folder: &Path) -> Result<BTreeMap<Speaker, Vec<f64>>> {
    let mut speakers = BTreeMap::<_, Vec<_>>::new();
    for path in &files_ending(folder, SUFFIX)? {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let labels = labels::read(path)?;
        let speaker = Speaker {
            folder: path.strip_prefix(folder)?.with_file_name(""),
            letters: labels::speaker(&name).into(),
        };
        speakers
            .entry(speaker)
            .or_default()
            .extend(frame_rates(&labels));
    }
    speakers.retain(|_, rates| !rates.is_empty());
    if speakers.is_empty() {
        bail!(
            "{}: no NAME{SUFFIX} file with a voiced stretch",
            folder.display()
        );
    }
    Ok(speakers)
}

fn frame_rates(mut labels: &[Label]) -> Vec<f64> {
    let mut rates = Vec::new();
    while let Some(start) = labels.first() {
        // The margin keeps a label that is one frame on from being lost to rounding.
        let end = labels
            .partition_point(|label| label.time_s < start.time_s + 0.99 * FRAME_S)
            .max(1);
        let Some(frame) = labels.get(..=end) else {
            break;
        };
        if frame.iter().all(|label| label.f0_hz > 0.0)
            && frame[end].time_s - start.time_s <= LONGEST_FRAME_S
        {
            rates.push(rate_per_s(frame));
        }
        labels = &labels[end..];
    }
    rates
}

/// The slope of the best straight line, over the mean pitch.
fn rate_per_s(frame: &[Label]) -> f64 {
    let middle_s = mean(frame.iter().map(|label| label.time_s));
    let moment = mean(
        frame
            .iter()
            .map(|label| (label.time_s - middle_s) * label.f0_hz),
    );
    let spread = mean(frame.iter().map(|label| (label.time_s - middle_s).powi(2)));
    moment / spread / mean(frame.iter().map(|label| label.f0_hz))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_wholly_voiced_frames_give_a_rate() {
        let rows = [
            (0.0, 95.0),
            (0.025, 100.0),
            (0.05, 105.0),
            (0.075, 0.0),
            (0.1, 90.0),
            (7.0, 99.0),
        ];
        let rates = frame_rates(&rows.map(|(time_s, f0_hz)| Label { time_s, f0_hz }));
        assert_eq!(rates.len(), 1);
        assert!((rates[0] - 2.0).abs() < 1e-9);
    }
}
