//! Pitch rates from a folder of `NAME.f0.csv` files.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::recording::files_ending;
use crate::stats::mean;

const SUFFIX: &str = ".f0.csv";
/// The frame over which Apolinário and Biscainho fit each rate.
const FRAME_S: f64 = 0.05;
/// Labels further apart than two frames have an unlabelled gap between them.
const LONGEST_FRAME_S: f64 = 2.0 * FRAME_S;

struct Label {
    time_s: f64,
    f0_hz: f64,
}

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
        let labels = (fs::read_to_string(path).map_err(Into::into))
            .and_then(|text| parse(&text))
            .with_context(|| path.display().to_string())?;
        let speaker = Speaker {
            folder: path.strip_prefix(folder)?.with_file_name(""),
            letters: name.chars().take_while(|c| c.is_alphabetic()).collect(),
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

fn parse(text: &str) -> Result<Vec<Label>> {
    let mut labels: Vec<Label> = Vec::new();
    for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
        let mut fields = (line.split(',')).map(|field| {
            field
                .trim()
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
        });
        match (fields.next().flatten(), fields.next().flatten()) {
            (Some(time_s), Some(f0_hz)) => {
                if labels.last().is_some_and(|last| last.time_s >= time_s) {
                    bail!("line {number}: the time does not rise");
                }
                labels.push(Label { time_s, f0_hz });
            }
            (None, None) if number == 1 || line.trim().is_empty() => {}
            _ => bail!("line {number}: expected time_s,f0_hz"),
        }
    }
    Ok(labels)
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
        let text = "\u{feff}time_s,f0_hz\r\n0,95\r\n0.025,100\r\n0.05,105\r\n0.075,0\r\n0.1,90\r\n\r\n7,99\r\n";
        let rates = frame_rates(&parse(text).unwrap());
        assert_eq!(rates.len(), 1);
        assert!((rates[0] - 2.0).abs() < 1e-9);
    }

    #[test]
    fn garbled_labels_give_an_error_or_no_more_rates_than_rows() {
        let clean = "time_s,f0_hz\n0,95\n0.025,100\n0.05,105\n0.075,110\n0.1,90\n";
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut text = clean.to_owned();
            for _ in 0..rng.usize(1..4) {
                let (at, piece) = (
                    rng.usize(..text.len()),
                    rng.choice(["", "-", ",", "\n", "9e99", "0"]),
                );
                text.replace_range(at..=at, piece.unwrap());
            }
            match parse(&text) {
                Ok(labels) => assert!(frame_rates(&labels).len() <= labels.len(), "{text}"),
                Err(error) => assert!(error.to_string().starts_with("line "), "{error}"),
            }
        }
    }

    #[test]
    fn a_bad_line_is_named() {
        for text in ["0,100\nx,100", "0,100\n1", "0,100\n1,inf", "1,100\n0,100"] {
            let error = parse(text).err().unwrap().to_string();
            assert!(error.starts_with("line 2:"), "{error}");
        }
    }
}
