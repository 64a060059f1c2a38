//! Tables in Markdown, and the claims that are checked on them.

use std::fmt::{self, Display};

use cpu_time::ThreadTime;

/// The papers give one decimal at most.
const ROUNDING: f64 = 0.05;

/// A paper's figure, as a bar for ours.
#[derive(Clone, Copy)]
pub(crate) enum Figure {
    AtLeast(f64),
    AtMost(f64),
}

/// One reproduced table or figure.
pub(crate) struct Table {
    title: String,
    /// The header first.
    rows: Vec<Vec<String>>,
    claims: Vec<(String, bool)>,
    notes: Vec<String>,
    /// The cells that miss the paper's figure, by name, and by how much.
    shortfalls: Vec<(String, f64)>,
}

impl Table {
    pub(crate) fn new(title: &str, header: impl IntoIterator<Item = impl Display>) -> Self {
        let mut table = Self {
            title: title.to_owned(),
            rows: Vec::new(),
            claims: Vec::new(),
            notes: Vec::new(),
            shortfalls: Vec::new(),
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

    /// States something that is not checked.
    pub(crate) fn note(&mut self, text: impl Into<String>) {
        self.notes.push(text.into());
    }

    /// A cell of our figure and the paper's, which is marked and remembered if ours falls short.
    pub(crate) fn beside(&mut self, name: &str, ours: f64, paper: Figure) -> String {
        let (figure, missed_by, decimals) = match paper {
            Figure::AtLeast(figure) => (figure, figure - ours, 1),
            Figure::AtMost(figure) => (figure, ours - figure, 2),
        };
        if missed_by <= ROUNDING {
            return format!("{ours:.decimals$} ({figure})");
        }
        self.shortfalls.push((name.to_owned(), missed_by));
        format!("**{ours:.decimals$}** ({figure})")
    }

    /// Claims that every cell from [`beside`](Self::beside) reaches the paper's figure, but for
    /// those named here, each of which misses it by no more than its limit.
    pub(crate) fn claim_every_cell_but(&mut self, known: &[(&str, f64)]) {
        let is_known = |(name, missed_by): &(String, f64)| {
            (known.iter()).any(|(cell, limit)| cell == name && missed_by <= limit)
        };
        let holds = self.shortfalls.iter().all(is_known);
        let mut text = "every cell reaches the paper's figure".to_owned();
        for (cell, limit) in known {
            text += &format!(", but {cell} by up to {limit}");
        }
        self.claim(text, holds);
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
        for (cell, missed_by) in &self.shortfalls {
            writeln!(out, "- short of the paper: {cell}, by {missed_by:.2}")?;
        }
        (self.notes.iter()).try_for_each(|note| writeln!(out, "- {note}"))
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

    #[test]
    fn a_cell_that_falls_short_is_marked_and_fails_unless_it_is_known() {
        for (ours, known, failures) in [
            (19.0, &[][..], 1),
            (19.0, &[("other", 2.0)], 1),
            (19.0, &[("cell", 2.0)], 0),
            (17.0, &[("cell", 2.0)], 1),
            (f64::NAN, &[("cell", 2.0)], 1),
        ] {
            let mut table = Table::new("Title", ["a"]);
            assert_eq!(table.beside("good", 0.1, Figure::AtMost(0.2)), "0.10 (0.2)");
            let cell = table.beside("cell", ours, Figure::AtLeast(20.0));
            assert_eq!(cell, format!("**{ours:.1}** (20)"));
            table.claim_every_cell_but(known);
            assert_eq!(table.failures(), failures, "{table}");
        }
    }
}
