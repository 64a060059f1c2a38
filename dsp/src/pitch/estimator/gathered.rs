//! The peak of the gathered log-spectrum over the plane of rate and pitch (Trzos 3.3).

use super::{RateEstimator, Search, around, peak_between};
use crate::pitch::grid::MAX_RATES;

/// Noise seldom gathers this much, so above it the next frame's rate is near this one's.
const CONFIDENT_SALIENCE: f32 = 4.5;

/// A voice gathers this much even at a rate that is far off. Less would search all noise too.
const SMEARED_SALIENCE: f32 = 3.0;
/// From there on the whole grid is searched, until so many frames have been confident. Fewer
/// save time, but lose a glide that is found late.
const ONSET_FRAMES: u8 = 3;
/// It is searched at these fractions of its reach: each costs a transform, and from the nearest
/// the climb finds its way.
const ONSET_RATES: [f32; 4] = [-0.8, -0.4, 0.4, 0.8];
/// Salience given up for each unit of rate where noise may decide, since some fast rate always suits
/// it by chance.
const COST_PER_RATE: f32 = 0.3;

/// Climbs to the plane's peak: along the pitch at one rate, then along the rate at that pitch. It
/// starts from the last frame's rate while a voice goes on, and otherwise from rest.
#[derive(Default)]
pub(super) struct Gathered {
    start_per_s: f32,
    confident_frames: u8,
}

impl Gathered {
    /// The candidate to climb from. At an onset a fast glide may be too smeared to show the way.
    fn start(&self, search: &mut Search<'_>) -> usize {
        let rates = search.rates_per_s;
        let mut try_near = |rate_per_s: f32| {
            let distance = |index: &usize| (rates[*index] - rate_per_s).abs();
            let nearest = (0..rates.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let index = nearest.unwrap_or(0);
            search.fan.transform(rates[index]);
            (index, search.salience.gather(search.fan))
        };
        let mut best = try_near(self.start_per_s);
        if best.1 >= SMEARED_SALIENCE && self.confident_frames < ONSET_FRAMES {
            let score =
                |(index, salience): (usize, f32)| salience - COST_PER_RATE * rates[index].abs();
            for fraction in ONSET_RATES {
                let other = try_near(fraction * rates[rates.len() - 1]);
                if score(other) > score(best) {
                    best = other;
                }
            }
        }
        best.0
    }
}

impl RateEstimator for Gathered {
    fn estimate(&mut self, mut search: Search<'_>) -> f32 {
        let (rates, bin_hz) = (search.rates_per_s, search.fan.bin_hz());
        let mut best = self.start(&mut search);
        let Some(f0_hz) = search.strongest_pitch_hz(rates[best]) else {
            self.reset();
            return 0.0;
        };

        let mut known = [None; MAX_RATES];
        known[best] = Some(
            search
                .salience
                .of_pitch(f0_hz, search.fan.prominence(), bin_hz),
        );
        let mut probe = |rate| {
            search
                .salience
                .of_pitch(f0_hz, search.fan.probe(rate), bin_hz)
        };
        let mut salience = |index: usize| *known[index].get_or_insert_with(|| probe(rates[index]));
        let cost = if salience(best) < CONFIDENT_SALIENCE {
            COST_PER_RATE
        } else {
            0.0
        };
        let mut score = |index: usize| salience(index) - cost * rates[index].abs();

        while let Some(better) = around(best, 1, rates.len())
            .into_iter()
            .find(|&index| score(index) > score(best))
        {
            best = better;
        }

        // The cost picks the peak, but must not pull the rate off it.
        let near = around(best, 1, rates.len());
        let saliences = near.map(salience);
        let rate = peak_between(near.map(|index| rates[index]), saliences, probe);
        if saliences[1] < CONFIDENT_SALIENCE {
            self.reset();
        } else {
            (self.start_per_s, self.confident_frames) =
                (rate, self.confident_frames.saturating_add(1));
        }
        rate
    }

    fn reset(&mut self) {
        *self = Self::default();
    }
}
