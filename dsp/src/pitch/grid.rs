//! The candidate pitch rates.

use crate::settings::{RateGrid, Setting, Settings};

const MAX_RATES: usize = 51;

/// Rates in ascending order.
pub(crate) struct Rates {
    per_s: [f32; MAX_RATES],
    count: usize,
}

impl Rates {
    /// Called on the audio thread whenever the settings change.
    pub(crate) fn new(settings: &Settings) -> Self {
        let count = (settings.get(Setting::RateCount) as usize).min(MAX_RATES);
        let max_per_s = settings.get(Setting::RateMax);
        let per_s = std::array::from_fn(|index| {
            let share = 2.0 * index as f32 / (count - 1) as f32 - 1.0;
            max_per_s
                * match settings.rate_grid() {
                    RateGrid::Uniform => share,
                    RateGrid::Density => share * (0.3 + 0.7 * share * share),
                }
        });
        Self { per_s, count }
    }

    pub(crate) fn per_s(&self) -> &[f32] {
        &self.per_s[..self.count]
    }
}
