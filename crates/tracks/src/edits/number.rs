//! Numbers as spreadsheets write them in any country: `-1234.5`, `−1.234,5`, `1 234,5 Hz`.

const MARKS: [char; 2] = ['.', ','];

#[derive(Debug, PartialEq)]
pub(super) enum Fault {
    NotANumber,
    /// Such as `1,200` in a file that has decimal points.
    Ambiguous,
}

/// The decimal marks that one file uses. People mix them when they type into a saved file.
pub(super) struct Notation(Vec<char>);

impl Notation {
    /// Learns the marks from the cells that leave no doubt, or else from the first that has one.
    pub(super) fn of<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Self {
        let marked = cells.filter_map(|cell| Some((cell, last_mark(cell)?)));
        let is_used = |mark: &char| {
            marked
                .clone()
                .any(|(cell, it)| it == *mark && !may_be_thousands(cell))
        };
        let mut marks: Vec<_> = MARKS.into_iter().filter(is_used).collect();
        if marks.is_empty() {
            marks.extend(marked.map(|(_, mark)| mark).take(1));
        }
        Self(marks)
    }

    /// Reads a finite number, which may end in one of `units`.
    pub(super) fn parse(&self, cell: &str, units: &[&str]) -> Result<f64, Fault> {
        let plain = simplify(cell);
        let number = units
            .iter()
            .find_map(|unit| plain.strip_suffix(unit))
            .unwrap_or(&plain)
            .trim();
        let mark = last_mark(number);
        if may_be_thousands(number) && mark.is_some_and(|mark| !self.0.contains(&mark)) {
            return Err(Fault::Ambiguous);
        }
        let (whole, fraction) = number.rsplit_once(MARKS).unwrap_or((number, ""));
        let is_separator = |c: char| c.is_whitespace() || (".,'’".contains(c) && Some(c) != mark);
        let groups: Vec<_> = whole.split(is_separator).collect();
        let point = if mark.is_some() { "." } else { "" };
        let value = format!("{}{point}{fraction}", groups.concat())
            .parse::<f64>()
            .ok();
        let has_whole_groups = groups[1..].iter().all(|group| group.len() == 3);
        value
            .filter(|value| value.is_finite() && has_whole_groups)
            .ok_or(Fault::NotANumber)
    }
}

/// Lower case, with a plain minus sign in front of a negative number.
fn simplify(cell: &str) -> String {
    // An apostrophe keeps a spreadsheet from taking `+3` for a formula.
    let plain = cell
        .trim_start_matches('\'')
        .to_lowercase()
        .replace(['−', '–'], "-");
    // Accountants' formats: `(12)` and `12-`.
    let bracketed = plain
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    match bracketed.or_else(|| plain.strip_suffix('-')) {
        Some(magnitude) => format!("-{magnitude}"),
        None => plain,
    }
}

fn last_mark(cell: &str) -> Option<char> {
    cell.chars().rfind(|c| MARKS.contains(c))
}

/// Whether the only mark has one to three digits before it, and three after.
fn may_be_thousands(cell: &str) -> bool {
    let digits = cell.trim_matches(|c: char| !c.is_ascii_digit() && !MARKS.contains(&c));
    digits.split_once(MARKS).is_some_and(|(before, after)| {
        (1..=3).contains(&before.len())
            && !before.starts_with('0')
            && after.len() == 3
            && after.bytes().all(|it| it.is_ascii_digit())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(cell: &str, beside: &str) -> Result<f64, Fault> {
        Notation::of([beside, cell].into_iter()).parse(cell, &["hz"])
    }

    #[test]
    fn each_spelling_gives_the_same_number() {
        for cell in [
            "-1234.5",
            "−1234,5",
            "-1,234.5",
            "-1.234,50",
            "-1\u{A0}234,5 Hz",
            "'-1'234.5",
            "-1,2345E+03",
            "(1234.5)",
            "1234.5-",
        ] {
            assert_eq!(parse(cell, "0.5"), Ok(-1234.5), "{cell}");
        }
        for cell in [
            "up", "nan", "inf", "1e999", "1 2", "1.2.3", "1,2.5", "-", "5 dB", "1:30",
        ] {
            assert_eq!(parse(cell, "0.5"), Err(Fault::NotANumber), "{cell}");
        }
    }

    #[test]
    fn three_digits_after_a_mark_are_decimals_only_if_the_file_agrees() {
        assert_eq!(parse("1,200", "0,500"), Ok(1.2));
        assert_eq!(parse("1,200", "2,500"), Ok(1.2));
        assert_eq!(parse("1,200", "2.500"), Err(Fault::Ambiguous));
        assert_eq!(parse("1.200", "220,25"), Err(Fault::Ambiguous));
    }
}
