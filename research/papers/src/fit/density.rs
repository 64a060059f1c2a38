//! Fits the density of pitch rates behind `rate_grid=density`.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use fanwarp_dsp::papers::RateDensity;

use super::constants::{Fit, number_list};
use super::labels::{Speaker, rates_by_speaker};
use crate::report::Table;
use crate::signals::uniform_rates;
use crate::stats::{mean, median};

/// The grid on which a fit is judged, as in the paper's figures 4 and 5.
const COUNT: usize = 11;
const MAX_PER_S: f32 = 10.0;

pub(crate) fn fit_density(folder: &Path) -> Result<Fit> {
    let speakers = rates_by_speaker(folder)?;
    let density = fit_without(&speakers, None)
        .with_context(|| format!("{}: the labelled pitch never moves", folder.display()))?;
    let table = density.cumulative();
    let lines: Vec<String> = table.chunks(10).map(number_list).collect();
    let source = format!(
        "//! Written by `cargo xtask papers fit-density` from {} labelled frames.\n\n\
         pub(super) const CUMULATIVE: [f32; {}] = [\n    {},\n];\n",
        speakers.values().map(Vec::len).sum::<usize>(),
        table.len(),
        lines.join(",\n    "),
    );
    Ok(Fit {
        report: leave_each_out(&speakers),
        source,
    })
}

/// Each folder counts alike, so that many held notes do not outweigh a little speech.
fn fit_without(
    speakers: &BTreeMap<Speaker, Vec<f64>>,
    left_out: Option<&Speaker>,
) -> Option<RateDensity> {
    let mut folders = BTreeMap::<_, Vec<f64>>::new();
    for (speaker, rates) in speakers {
        if Some(speaker) != left_out {
            folders.entry(&speaker.folder).or_default().extend(rates);
        }
    }
    RateDensity::fit(&folders.into_values().collect::<Vec<_>>())
}

fn leave_each_out(speakers: &BTreeMap<Speaker, Vec<f64>>) -> Table {
    let mut table = Table::new(
        &format!(
            "Distance per second to the nearest of {COUNT} candidates out to {MAX_PER_S}, each speaker left out of the fit"
        ),
        [
            "Speaker",
            "Frames",
            "Uniform: median",
            "mean",
            "Density: median",
            "mean",
        ],
    );
    let uniform = uniform_rates(COUNT, MAX_PER_S);
    let mut all = [Vec::new(), Vec::new()];
    for (speaker, rates) in speakers {
        let name = format!("{}*", speaker.folder.join(&speaker.letters).display());
        let Some(density) = fit_without(speakers, Some(speaker)) else {
            table.note(format!("Without {name} there is nothing to fit."));
            continue;
        };
        let mut placed = [0.0; COUNT];
        density.place(MAX_PER_S, &mut placed);
        let own = [distances(rates, &uniform), distances(rates, &placed)];
        table.labelled(name, summary(&own));
        for (all, own) in all.iter_mut().zip(own) {
            all.extend(own);
        }
    }
    if !all[0].is_empty() {
        table.labelled("All", summary(&all));
    }
    table
}

fn distances(rates: &[f64], candidates: &[f32]) -> Vec<f64> {
    let nearest = |rate: &f64| {
        let distances = candidates
            .iter()
            .map(|&candidate| (rate - f64::from(candidate)).abs());
        distances.fold(f64::INFINITY, f64::min)
    };
    rates.iter().map(nearest).collect()
}

fn summary(by_grid: &[Vec<f64>; 2]) -> impl Iterator<Item = String> {
    let figures = (by_grid.iter()).flat_map(|distances| {
        [
            median(distances.iter().copied()),
            mean(distances.iter().copied()),
        ]
    });
    std::iter::once(by_grid[0].len().to_string())
        .chain(figures.map(|figure| format!("{figure:.3}")))
}
