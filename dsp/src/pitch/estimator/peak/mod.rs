//! The rate from the shapes of the strongest partials' peaks (Master and Liu).

pub(crate) mod chirp;

use std::f32::consts::PI;

use self::chirp::PeakChirp;
use super::{RateEstimator, Search};
use crate::pitch::fan::Fan;
use crate::timing::{Timing, seconds};

/// The partials that are measured. More would outvote a false peak, but are weaker and cost time.
const PARTIALS: usize = 10;
/// Each pass warps by the rate so far and measures what is left, so the peaks grow narrower and
/// overlap less.
const PASSES: usize = 3;
/// A peak wider than this many cycles per window, to either side, has run into its neighbours.
const REACH: f32 = 6.0;

/// Needs no pitch, and uses the candidate rates only as a limit.
pub(super) struct Peak {
    window_s: f32,
    chirp: PeakChirp,
}

/// One partial's estimate of the rate.
#[derive(Clone, Copy, Default)]
struct Vote {
    rate_per_s: f32,
    weight: f32,
}

impl Peak {
    pub(super) fn new(timing: Timing) -> Self {
        let padding = Fan::fft_len(timing.window) as f32 / timing.window as f32;
        Self {
            window_s: seconds(timing.window),
            chirp: PeakChirp::new(padding),
        }
    }

    fn vote(&self, fan: &Fan, bin: usize) -> Option<Vote> {
        let reach = (REACH / self.window_s / fan.bin_hz()) as usize;
        let bins = bin.saturating_sub(reach)..(bin + reach + 1).min(fan.spectrum().len());
        let sweep = self
            .chirp
            .measure(&fan.spectrum()[bins.clone()], bin - bins.start)?
            .joined();
        let hz = bin as f32 * fan.bin_hz();
        Some(Vote {
            rate_per_s: sweep / (PI * hz * self.window_s.powi(2)),
            // Inverse-variance weighting: a higher partial sweeps further, and a clearer one has
            // less noise.
            weight: hz * hz * fan.contrast()[bin].exp(),
        })
    }
}

impl RateEstimator for Peak {
    fn estimate(&mut self, search: Search<'_>) -> f32 {
        let mut rate_per_s = 0.0;
        for _ in 0..PASSES {
            search.fan.transform(rate_per_s);
            let partials = strongest_peaks(search.fan.power());
            let votes = partials.map(|bin| {
                bin.and_then(|bin| self.vote(search.fan, bin))
                    .unwrap_or_default()
            });
            rate_per_s = search.limited(rate_per_s + weighted_median(votes));
        }
        rate_per_s
    }
}

/// The bins of the highest local maxima, highest first.
fn strongest_peaks(power: &[f32]) -> [Option<usize>; PARTIALS] {
    let mut peaks = [None; PARTIALS];
    for (bin, &[below, at, above]) in (1..).zip(power.array_windows()) {
        let is_weaker = |other: &Option<usize>| other.is_none_or(|other| power[other] < at);
        if at > below
            && at >= above
            && let Some(rank) = peaks.iter().position(is_weaker)
        {
            peaks[rank..].rotate_right(1);
            peaks[rank] = Some(bin);
        }
    }
    peaks
}

/// Unlike a mean, it ignores a peak that is noise or two partials run together.
fn weighted_median(mut votes: [Vote; PARTIALS]) -> f32 {
    votes.sort_unstable_by(|a, b| a.rate_per_s.total_cmp(&b.rate_per_s));
    let mut remaining = 0.5 * votes.iter().map(|vote| vote.weight).sum::<f32>();
    let middle = votes.iter().find(|vote| {
        remaining -= vote.weight;
        remaining < 0.0
    });
    middle.map_or(0.0, |vote| vote.rate_per_s)
}
