//! Mixes any number of channels to the mono signal that is tracked.

use super::decimator::Decimator;
use crate::clock::Clock;
use crate::history::History;
use crate::simd::{dot, vectorized};
use crate::timing::HISTORY_TICKS;

/// Weights each channel by its regression on the loudest, so a voice on one side or in opposite
/// polarity does not cancel. Each frame remixes its whole span, so a change of weights never
/// modulates it.
pub(crate) struct Downmix {
    decimator: Decimator,
    /// The clock that `channels` were decimated on.
    clock: Clock,
    channels: Vec<History>,
    mix: History,
    silent_ticks: usize,
    has_sound: bool,
}

impl Downmix {
    pub(crate) fn new(sample_rate_hz: u32, channels: usize) -> Self {
        Self {
            decimator: Decimator::new(sample_rate_hz),
            clock: Clock::new(sample_rate_hz, 0),
            channels: (0..channels).map(|_| History::new(HISTORY_TICKS)).collect(),
            mix: History::new(HISTORY_TICKS),
            silent_ticks: HISTORY_TICKS,
            has_sound: false,
        }
    }

    pub(crate) fn restart_at(&mut self, clock: Clock, tick: i64) {
        self.clock = clock;
        self.channels
            .iter_mut()
            .for_each(|channel| channel.restart_at(tick));
        (self.silent_ticks, self.has_sound) = (HISTORY_TICKS, false);
    }

    /// Decimates `hop` more ticks, and mixes the newest `span`. Both are multiples of `LANES`.
    pub(crate) fn advance(&mut self, inputs: &[History], clock: Clock, hop: usize, span: usize) {
        self.silent_ticks = (self.silent_ticks + hop).min(HISTORY_TICKS);
        // On a new clock the older ticks lie at other instants too, so the whole span is redone.
        let has_slipped = std::mem::replace(&mut self.clock, clock) != clock;
        for (input, channel) in inputs.iter().zip(&mut self.channels) {
            if has_slipped {
                channel.restart_at(channel.end() + hop as i64 - span as i64);
                self.decimator.run(input, clock, channel, span - hop);
            }
            if self.decimator.run(input, clock, channel, hop) {
                self.silent_ticks = 0;
            }
        }
        self.has_sound = self.silent_ticks < span;
        if self.has_sound && self.channels.len() > 1 {
            self.mix(span);
        }
    }

    /// The mix, valid over the last span, or `None` if that span is silent.
    pub(crate) fn signal(&self) -> Option<&History> {
        self.has_sound.then_some(match &self.channels[..] {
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

/// The means are removed, so that a DC offset does not count.
fn covariance(a: &[f32], b: &[f32]) -> f32 {
    static ONES: [f32; HISTORY_TICKS] = [1.0; HISTORY_TICKS];
    vectorized!(dot(a, b))
        - vectorized!(dot(a, &ONES)) * vectorized!(dot(b, &ONES)) / a.len() as f32
}
