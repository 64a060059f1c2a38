//! Picks named columns out of CSV, as any spreadsheet saves it.

use std::fmt::Display;
use std::io;

use fanwarp_file_io::invalid;

const SEPARATORS: [char; 6] = [',', ';', '\t', '|', ':', ' '];
/// Longer than any number, and short enough for a message.
const EXCERPT_CHARS: usize = 40;

pub(super) struct Row<const N: usize> {
    /// Where it starts in the file, from 1.
    pub(super) line: usize,
    /// In the order of the names that were asked for. A missing column gives empty cells.
    pub(super) cells: [String; N],
}

/// The rows under the header, which is the first line that has the first two `names`.
///
/// Comments, repeats of the header and rows with nothing in these columns are left out.
pub(super) fn read<const N: usize>(
    text: &str,
    names: [&str; N],
    max_rows: usize,
) -> io::Result<Vec<Row<N>>> {
    let header = Header::find(text, names)?;
    let lines = text.lines().skip(header.line);
    let body: String = lines.map(|line| header.tidy(line) + "\n").collect();

    let (mut reader, mut record) = (reader(&body, header.separator), csv::StringRecord::new());
    let (mut rows, mut next_line, mut start) = (Vec::new(), header.line + 1, 0);
    while reader.read_record(&mut record)? {
        let raw = &body[start..reader.position().byte() as usize];
        let line = next_line + raw.len() - raw.trim_start_matches('\n').len();
        (next_line, start) = (next_line + raw.matches('\n').count(), start + raw.len());
        if raw.trim().contains('\n') && raw.matches('"').count() % 2 == 1 {
            return Err(at_line(line, "a quotation mark is never closed"));
        }
        if record
            .iter()
            .skip(header.width)
            .any(|cell| !cell.trim().is_empty())
        {
            let cause = "there are more cells than the header has; a decimal comma needs quotes or another separator";
            return Err(at_line(line, cause));
        }
        let cell = |place: Option<usize>| place.and_then(|it| record.get(it)).unwrap_or_default();
        let cells = header.places.map(|place| cell(place).trim().to_owned());
        if cells.iter().all(String::is_empty) || fold(&cells[0]) == names[0] {
            continue;
        }
        if rows.len() == max_rows {
            return Err(at_line(
                line,
                format_args!("there are over {max_rows} rows"),
            ));
        }
        rows.push(Row { line, cells });
    }
    Ok(rows)
}

pub(super) fn at_line(line: usize, cause: impl Display) -> io::Error {
    invalid(format!("line {line}: {cause}"))
}

/// The start of a cell, fit for a message.
pub(super) fn excerpt(cell: &str) -> String {
    cell.replace(char::is_control, " ")
        .chars()
        .take(EXCERPT_CHARS)
        .collect()
}

struct Header<const N: usize> {
    line: usize,
    separator: char,
    width: usize,
    places: [Option<usize>; N],
}

impl<const N: usize> Header<N> {
    /// A line under this header, as the CSV parser needs it. It stays one line.
    fn tidy(&self, line: &str) -> String {
        // A table that is pasted from a forum comes between fences.
        if line.starts_with("# ") || line.starts_with("```") {
            String::new()
        } else if self.separator == ' ' {
            // Aligned columns have any number of spaces between them.
            line.split_whitespace().collect::<Vec<_>>().join(" ")
        } else {
            line.to_owned()
        }
    }

    fn find(text: &str, names: [&str; N]) -> io::Result<Self> {
        let lines = (1..).zip(text.lines());
        for (line, text) in lines.filter(|(_, text)| fold(text).contains(names[0])) {
            for separator in SEPARATORS {
                let record = reader(text, separator).into_records().next().transpose()?;
                let mut found: Vec<_> = record.iter().flatten().map(fold).collect();
                found.retain(|name| separator != ' ' || !name.is_empty());
                let places = names.map(|name| found.iter().position(|it| it == name));
                if places[..2].contains(&None) {
                    continue;
                }
                let is_repeated = |name: &&str| found.iter().filter(|it| it == name).count() > 1;
                if let Some(name) = names.into_iter().find(is_repeated) {
                    return Err(at_line(
                        line,
                        format_args!("there are two columns named {name}"),
                    ));
                }
                return Ok(Self {
                    line,
                    separator,
                    width: found.len(),
                    places,
                });
            }
        }
        let (first, second) = (names[0], names[1]);
        Err(invalid(format!(
            "is not CSV with the columns {first} and {second}"
        )))
    }
}

fn reader(text: &str, separator: char) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder
        .delimiter(separator as u8)
        .has_headers(false)
        .flexible(true);
    builder.from_reader(text.as_bytes())
}

/// The form in which names are compared: `Start (s)` is `start_s`.
pub(super) fn fold(name: &str) -> String {
    let words = name
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}
