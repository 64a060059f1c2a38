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
    sounds: bool,
}

impl Downmix {
    pub(crate) fn new(sample_rate_hz: u32, channels: usize) -> Self {
        Self {
            decimator: Decimator::new(sample_rate_hz),
            channels: (0..channels).map(|_| History::new(HISTORY_TICKS)).collect(),
            mix: History::new(HISTORY_TICKS),
            silent_ticks: HISTORY_TICKS,
            sounds: false,
        }
    }

    pub(crate) fn reset(&mut self) {
        self.channels
            .iter_mut()
            .for_each(|channel| channel.restart_at(0));
        (self.silent_ticks, self.sounds) = (HISTORY_TICKS, false);
    }

    /// Takes in `hop` more ticks, and mixes the newest `span`. Both lengths are whole vectors.
    pub(crate) fn advance(&mut self, inputs: &[History], hop: usize, span: usize) {
        self.silent_ticks = (self.silent_ticks + hop).min(HISTORY_TICKS);
        for (input, channel) in inputs.iter().zip(&mut self.channels) {
            if self.decimator.run(input, channel, hop) {
                self.silent_ticks = 0;
            }
        }
        self.sounds = self.silent_ticks < span;
        if self.sounds && self.channels.len() > 1 {
            self.mix(span);
        }
    }

    /// The signal, valid over the last span, unless that is silent.
    pub(crate) fn signal(&self) -> Option<&History> {
        self.sounds.then_some(match &self.channels[..] {
            [only] => only,
            _ => &self.mix,
        })
    }

    fn mix(&mut self, span: usize) {
        let start = self.channels[0].end() - span as i64;
        let spans = self
            .channels
            .iter()
            .map(|channel| &channel.since(start)[..span]);
        let (loudest, energy) = spans
            .clone()
            .map(|x| (x, covariance(x, x)))
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or_default();
        let mix = self.mix.overwrite(start, span);
        mix.fill(0.0);
        for channel in spans {
            let weight =
                (covariance(channel, loudest) / energy.max(f32::MIN_POSITIVE)).clamp(-1.0, 1.0);
            mix.iter_mut()
                .zip(channel)
                .for_each(|(out, sample)| *out += weight * sample);
        }
    }
}

/// Without the means, since an offset says nothing of the voice.
fn covariance(a: &[f32], b: &[f32]) -> f32 {
    static ONES: [f32; HISTORY_TICKS] = [1.0; HISTORY_TICKS];
    vectorized!(dot(a, b))
        - vectorized!(dot(a, &ONES)) * vectorized!(dot(b, &ONES)) / a.len() as f32
}
