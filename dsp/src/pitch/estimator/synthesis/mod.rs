//! Analysis by synthesis (Trzos 3.4): the rate whose harmonics leave the smallest residual.

pub(crate) mod aligned;

use self::aligned::AlignedTransform;
use super::gathered::Gathered;
use super::{RateEstimator, Search, around, peak_between};
use crate::pitch::fan::BAND_HZ;
use crate::timing::{TICKS_PER_S, Timing, seconds};
use crate::transform::{Complex32, Warp};

/// The harmonics that are synthesised. They hold nearly all of a voice's energy.
const HARMONICS: usize = 16;
/// The rates on the short list. Each costs a synthesis.
const LIST_LEN: usize = 5;
/// The spacing of those rates, as a relative pitch change per window. Wider corrects a worse start,
/// but makes the parabolic interpolation less accurate.
const LIST_STEP: f32 = 0.02;

/// Ranks a short list around the gathered log-spectrum's peak, since the whole plane would cost a
/// thousand syntheses a frame.
pub(super) struct Synthesis {
    gathered: Gathered,
    transform: AlignedTransform,
    step_per_s: f32,
}

impl Synthesis {
    pub(super) fn new(timing: Timing) -> Self {
        Self {
            gathered: Gathered::new(timing),
            transform: AlignedTransform::new(timing.window),
            step_per_s: LIST_STEP / seconds(timing.window),
        }
    }
}

impl RateEstimator for Synthesis {
    fn estimate(&mut self, mut search: Search<'_>) -> f32 {
        let middle_per_s = self.gathered.estimate(Search {
            fan: search.fan,
            salience: search.salience,
            ..search
        });
        let Some(f0_hz) = search.strongest_pitch_hz(middle_per_s) else {
            return middle_per_s;
        };
        let mut harmonics = [Complex32::ZERO; HARMONICS];
        let harmonics = &mut harmonics[..((BAND_HZ / f0_hz) as usize).min(HARMONICS)];

        let rates: [f32; LIST_LEN] = std::array::from_fn(|index| {
            search.limited(middle_per_s + self.step_per_s * (index as f32 - (LIST_LEN / 2) as f32))
        });
        let mut score_at = |rate_per_s| {
            let (frame, warp) = (search.fan.frame(), Warp::new(rate_per_s, 0.0));
            let hnr_db =
                self.transform
                    .analyze(frame, TICKS_PER_S.into(), f0_hz.into(), warp, harmonics);
            // Near the best rate the residual's power is parabolic, but its level in decibels is
            // not.
            -(10f32.powf(-hnr_db / 10.0))
        };
        let scores = rates.map(&mut score_at);
        let best = (0..LIST_LEN)
            .max_by(|&a, &b| scores[a].total_cmp(&scores[b]))
            .unwrap_or(0);
        let near = around(best, 1, LIST_LEN);
        peak_between(
            near.map(|index| rates[index]),
            near.map(|index| scores[index]),
            score_at,
        )
    }

    fn reset(&mut self) {
        self.gathered.reset();
    }
}
