//! Pitch labels of a recording, for fitting and scoring: `time_s,f0_hz` rows, with 0 for no pitch.

use std::path::Path;
use std::{fs, io};

use fanwarp_file_io::{FileError, invalid};

/// One row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label {
    /// The instant in the recording.
    pub time_s: f64,
    /// The pitch there, or 0.
    pub f0_hz: f64,
}

/// The rows of a file, which may have a header and more columns. Their times rise.
pub fn read(path: &Path) -> Result<Vec<Label>, FileError> {
    let labels = fs::read_to_string(path).and_then(|text| parse(&text));
    labels.map_err(|error| FileError::new(path, error))
}

/// The first letters in a file's name: `amy` for `amy_1_01`, and `rl` for `rl001`.
pub fn speaker(name: &str) -> &str {
    let mut words = name.split(|c: char| !c.is_alphabetic());
    words.find(|word| !word.is_empty()).unwrap_or_default()
}

fn parse(text: &str) -> io::Result<Vec<Label>> {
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
                    return Err(invalid(format!("line {number}: the time does not rise")));
                }
                labels.push(Label { time_s, f0_hz });
            }
            (None, None) if number == 1 || line.trim().is_empty() => {}
            _ => return Err(invalid(format!("line {number}: expected time_s,f0_hz"))),
        }
    }
    Ok(labels)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_a_byte_order_mark_and_blank_lines_are_skipped() {
        let labels = parse("\u{feff}time_s,f0_hz\r\n\r\n0.5, 95,1\r\n").unwrap();
        assert_eq!(
            labels,
            [Label {
                time_s: 0.5,
                f0_hz: 95.0
            }]
        );
    }

    #[test]
    fn garbled_labels_give_an_error_or_rows_in_order() {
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
                Ok(labels) => assert!(labels.is_sorted_by(|a, b| a.time_s < b.time_s), "{text}"),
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
