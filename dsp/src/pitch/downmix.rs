//! One signal to analyse, from any number of channels.

use super::decimator::Decimator;
use crate::history::History;
use crate::simd::{dot, vectorized};
use crate::timing::HISTORY_TICKS;

/// Weighs each channel by how it agrees with the loudest, so that a voice on one side only, or in
/// opposite polarity, comes through whole. The weights hold over everything that a frame looks at,
/// so their changes never modulate it.
pub(crate) struct Downmix {
    decimator: Decimator,
    channels: Vec<History>,
    mix: History,
    silent_ticks: usize,
}

impl Downmix {
    pub(crate) fn new(sample_rate_hz: u32, channels: usize) -> Self {
        Self {
            decimator: Decimator::new(sample_rate_hz),
            channels: (0..channels).map(|_| History::new(HISTORY_TICKS)).collect(),
            mix: History::new(HISTORY_TICKS),
            silent_ticks: HISTORY_TICKS,
        }
    }

    pub(crate) fn reset(&mut self) {
        self.channels
            .iter_mut()
            .for_each(|channel| channel.restart_at(0));
        self.silent_ticks = HISTORY_TICKS;
    }

    /// Takes in `hop` more ticks. Returns a signal whose newest `span` ticks are valid, unless they
    /// are silent. Both lengths are whole vectors.
    pub(crate) fn advance(
        &mut self,
        inputs: &[History],
        hop: usize,
        span: usize,
    ) -> Option<&History> {
        self.silent_ticks = (self.silent_ticks + hop).min(HISTORY_TICKS);
        for (input, channel) in inputs.iter().zip(&mut self.channels) {
            if self.decimator.run(input, channel, hop) {
                self.silent_ticks = 0;
            }
        }
        if self.silent_ticks >= span {
            return None;
        }
        if self.channels.len() == 1 {
            return self.channels.first();
        }

        let start = self.channels[0].end() - span as i64;
        let spans = self
            .channels
            .iter()
            .map(|channel| &channel.since(start)[..span]);
        let (loudest, energy) = spans
            .clone()
            .map(|x| (x, covariance(x, x)))
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        let mix = self.mix.overwrite(start, span);
        mix.fill(0.0);
        for channel in spans {
            let weight =
                (covariance(channel, loudest) / energy.max(f32::MIN_POSITIVE)).clamp(-1.0, 1.0);
            mix.iter_mut()
                .zip(channel)
                .for_each(|(out, sample)| *out += weight * sample);
        }
        Some(&self.mix)
    }
}

/// Without the means, since an offset says nothing of the voice.
fn covariance(a: &[f32], b: &[f32]) -> f32 {
    static ONES: [f32; HISTORY_TICKS] = [1.0; HISTORY_TICKS];
    vectorized!(dot(a, b))
        - vectorized!(dot(a, &ONES)) * vectorized!(dot(b, &ONES)) / a.len() as f32
}
