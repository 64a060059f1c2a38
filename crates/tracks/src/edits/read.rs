//! From a file's rows to checked edits.

use std::io;
use std::ops::RangeInclusive;
use std::path::Path;

use fanwarp_dsp::{EditError, NoteEdit, NoteEdits};
use fanwarp_file_io::{FileError, decode_text, invalid, read_small};

use super::number::{Fault, Notation};
use super::table::{self, Row, at_line, excerpt, fold};

/// Room for the most rows, in UTF-16.
const MAX_MB: u64 = 40;
/// Any pitch that can be heard, or 0 for an unknown one.
const F0_HZ: RangeInclusive<f32> = 0.0..=20_000.0;

const SECONDS: &[&str] = &["seconds", "sec", "s"];
/// Each column's name, and the units that may follow its numbers.
const COLUMNS: [(&str, &[&str]); 8] = [
    ("start_s", SECONDS),
    ("end_s", SECONDS),
    ("f0_hz", &["hz"]),
    ("shift_cents", &["cents", "cent", "ct"]),
    ("vibrato_percent", &["%"]),
    ("drift_percent", &["%"]),
    ("formant_st", &["st"]),
    ("gain_db", &["db"]),
];

/// The edits in a file, those that change nothing too. An error names its line.
pub fn read(path: &Path) -> Result<NoteEdits, FileError> {
    let bytes = read_small(path, MAX_MB, "a list of edits");
    let edits = bytes.and_then(|bytes| parse(&decode_text(&bytes)));
    edits.map_err(|error| FileError::new(path, error))
}

fn parse(text: &str) -> io::Result<NoteEdits> {
    let mut rows = table::read(text, COLUMNS.map(|(name, _)| name), NoteEdits::MAX_LEN)?;
    // A row of units may stand under the header.
    rows.retain(|row| {
        !row.cells[..2]
            .iter()
            .all(|cell| SECONDS.contains(&fold(cell).as_str()))
    });
    let notation = Notation::of(rows.iter().flat_map(|row| &row.cells).map(String::as_str));
    let edit = |row: &Row<_>| edit_of(row, &notation).map_err(|cause| at_line(row.line, cause));
    let edits = rows.iter().map(edit).collect::<io::Result<_>>()?;
    NoteEdits::new(edits).map_err(|error| match error {
        EditError::Overlap(earlier, later) => at_line(
            rows[later].line,
            format_args!("overlaps the note in line {}", rows[earlier].line),
        ),
        EditError::Invalid(index) => at_line(rows[index].line, "a value is out of range"),
        _ => invalid(error.to_string()),
    })
}

fn edit_of(row: &Row<{ COLUMNS.len() }>, notation: &Notation) -> Result<NoteEdit, String> {
    let [start, end, values @ ..]: [Cell; COLUMNS.len()] = std::array::from_fn(|index| Cell {
        name: COLUMNS[index].0,
        units: COLUMNS[index].1,
        text: &row.cells[index],
        notation,
    });
    let (start_s, end_s) = (start.time_s()?, end.time_s()?);
    if end_s <= start_s {
        return Err("end_s must be after start_s".into());
    }
    let mut edit = NoteEdit::new(start_s, end_s);
    let fields = [
        (&mut edit.f0_hz, F0_HZ),
        (&mut edit.shift_cents, NoteEdit::SHIFT_CENTS),
        (&mut edit.vibrato_percent, NoteEdit::VIBRATO_PERCENT),
        (&mut edit.drift_percent, NoteEdit::DRIFT_PERCENT),
        (&mut edit.formant_st, NoteEdit::FORMANT_ST),
        (&mut edit.gain_db, NoteEdit::GAIN_DB),
    ];
    for (cell, (field, range)) in values.iter().zip(fields) {
        if !cell.text.is_empty() {
            *field = cell.within(&range)?;
        }
    }
    Ok(edit)
}

struct Cell<'a> {
    name: &'a str,
    units: &'a [&'a str],
    text: &'a str,
    notation: &'a Notation,
}

impl Cell<'_> {
    fn time_s(&self) -> Result<f64, String> {
        if self.text.is_empty() {
            return Err(format!("{} is missing", self.name));
        }
        self.number()?
            .ok_or_else(|| self.refusal("a time in seconds"))
    }

    fn within(&self, range: &RangeInclusive<f32>) -> Result<f32, String> {
        let value = self
            .number()?
            .map(|value| value as f32)
            .filter(|value| range.contains(value));
        value.ok_or_else(|| self.refusal(&format!("{} to {}", range.start(), range.end())))
    }

    /// `None` for text that is no number.
    fn number(&self) -> Result<Option<f64>, String> {
        match self.notation.parse(self.text, self.units) {
            Err(Fault::Ambiguous) => Err(format!(
                "{} is `{}`, but other numbers have another decimal mark; use theirs, and no thousands separator",
                self.name,
                excerpt(self.text)
            )),
            number => Ok(number.ok()),
        }
    }

    fn refusal(&self, accepted: &str) -> String {
        format!(
            "{} takes {accepted}, not `{}`",
            self.name,
            excerpt(self.text)
        )
    }
}
