//! Tables in Markdown, and the claims that are checked on them.

use std::fmt::{self, Display};

use cpu_time::ThreadTime;

/// One reproduced table or figure.
pub(crate) struct Table {
    title: String,
    /// The header first.
    rows: Vec<Vec<String>>,
    claims: Vec<(String, bool)>,
    notes: Vec<String>,
}

impl Table {
    pub(crate) fn new(title: &str, header: impl IntoIterator<Item = impl Display>) -> Self {
        let mut table = Self {
            title: title.to_owned(),
            rows: Vec::new(),
            claims: Vec::new(),
            notes: Vec::new(),
        };
        table.row(header);
        table
    }

    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = impl Display>) {
        self.rows
            .push(cells.into_iter().map(|cell| cell.to_string()).collect());
    }

    /// A row of a label and its figures.
    pub(crate) fn labelled(
        &mut self,
        label: impl Display,
        cells: impl IntoIterator<Item = String>,
    ) {
        self.row(std::iter::once(label.to_string()).chain(cells));
    }

    /// States something about accuracy. If it does not hold, the whole run fails.
    pub(crate) fn claim(&mut self, text: impl Into<String>, holds: bool) {
        self.claims.push((text.into(), holds));
    }

    /// States something that is not checked, such as a speed.
    pub(crate) fn note(&mut self, text: impl Into<String>) {
        self.notes.push(text.into());
    }

    pub(crate) fn failures(&self) -> usize {
        self.claims.iter().filter(|(_, holds)| !holds).count()
    }
}

impl Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let widths: Vec<usize> = (0..self.rows[0].len())
            .map(|column| {
                let cells = self.rows.iter().filter_map(|row| row.get(column));
                cells.map(|cell| cell.chars().count()).fold(3, usize::max)
            })
            .collect();
        let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();

        writeln!(out, "### {}\n", self.title)?;
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            for (cell, width) in row.iter().zip(&widths) {
                write!(out, "| {cell:width$} ")?;
            }
            writeln!(out, "|")?;
        }
        writeln!(out)?;
        for (text, holds) in &self.claims {
            writeln!(out, "- {}: {text}", if *holds { "ok" } else { "FAILED" })?;
        }
        self.notes
            .iter()
            .try_for_each(|note| writeln!(out, "- {note}"))
    }
}

/// The processor time of `job` in seconds: the least of `runs`, since other load only adds to it.
pub(crate) fn processor_time_s(runs: usize, mut job: impl FnMut()) -> f64 {
    (0..runs)
        .map(|_| {
            let start = ThreadTime::now();
            job();
            start.elapsed().as_secs_f64()
        })
        .fold(f64::INFINITY, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_claim_that_does_not_hold_is_counted_and_shown() {
        let mut table = Table::new("Title", ["a"]);
        table.claim("this", true);
        table.claim("that", false);
        assert_eq!(table.failures(), 1);
        assert!(table.to_string().ends_with("- ok: this\n- FAILED: that\n"));
    }
}
