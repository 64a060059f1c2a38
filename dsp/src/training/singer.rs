//! The network of `source=voice`, and its inputs.

use super::{each_hop, time_s};
use crate::clock::Clock;
use crate::pitch::downmix::Downmix;
pub use crate::pitch::singer::candidates::{CANDIDATES, Candidates, FEATURES, Links, Pitches};
pub use crate::pitch::singer::matrix::Matrix;
pub use crate::pitch::singer::network::{
    Dense, GATE_SWING, GATES, HIDDEN, Network, Pass, Rows, STATE, Step,
};
use crate::pitch::singer::search::{Found, Search};
use crate::settings::Settings;
use crate::simd::padded;

/// How many later frames the network sees before it decides.
pub fn lag_frames(settings: &Settings) -> usize {
    settings.timing().lag_frames
}

/// Hands each frame's time and candidates to `keep`. They do not depend on the model.
pub fn search<T>(
    samples: &[f32],
    sample_rate_hz: u32,
    settings: &Settings,
    mut keep: impl FnMut(f64, &Candidates) -> T,
) -> Vec<T> {
    let timing = settings.timing();
    let (mut downmix, mut search) = (Downmix::new(sample_rate_hz, 1), Search::new(timing));
    let (clock, mut found, mut frame) = (Clock::new(sample_rate_hz, 0), Found::default(), 0);
    each_hop(samples, sample_rate_hz, timing, |input| {
        downmix.advance(input, clock, timing.hop, padded(search.reach_ticks()));
        search.run(downmix.signal(), &mut found);
        frame += 1;
        keep(time_s(timing, frame - 1), &found.candidates)
    })
}
