//! The candidate pitch rates.

pub(crate) mod density;

use self::density::RateDensity;
use crate::settings::{RateGrid, Setting, Settings};

/// The top of `rate_count`.
pub(super) const MAX_RATES: usize = 51;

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
        let mut per_s = [0.0; MAX_RATES];
        match settings.rate_grid() {
            RateGrid::Uniform => {
                for (index, rate) in per_s[..count].iter_mut().enumerate() {
                    *rate = max_per_s * (2.0 * index as f32 / (count - 1) as f32 - 1.0);
                }
            }
            RateGrid::Density => RateDensity::FITTED.place(max_per_s, &mut per_s[..count]),
        }
        Self { per_s, count }
    }

    pub(crate) fn per_s(&self) -> &[f32] {
        &self.per_s[..self.count]
    }
}
