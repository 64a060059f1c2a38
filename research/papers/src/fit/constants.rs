//! What a fit produces.

use crate::report::Table;

/// Fitted constants as a Rust file, and how well they do on what they were not fitted to.
pub(crate) struct Fit {
    pub(crate) report: Table,
    pub(crate) source: String,
}

pub(super) fn number_list(values: &[f32]) -> String {
    let numbers: Vec<String> = values.iter().map(|value| format!("{value:.5}")).collect();
    numbers.join(", ")
}
