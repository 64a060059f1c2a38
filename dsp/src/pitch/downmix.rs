//! Mixes any number of channels to the mono signal that is tracked.

use super::decimator::Decimator;
use super::lead::LeadChannel;
use super::periodicity::covariance;
use crate::clock::Clock;
use crate::history::History;
use crate::timing::{HISTORY_TICKS, seconds};

/// Channels that correlate this well with the loudest are copies of it, so none can be a better lead.
const COPY_CORRELATION: f32 = 0.99;

/// Weights each channel by its regression on the lead channel, so a voice on one side or in opposite
/// polarity does not cancel. Each frame remixes its whole span, so a change of weights never
/// modulates it.
pub(crate) struct Downmix {
    decimator: Decimator,
    /// The clock that `channels` were decimated on.
    clock: Clock,
    channels: Vec<History>,
    lead: LeadChannel,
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
            lead: LeadChannel::NEW,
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
        self.lead = LeadChannel::NEW;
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
            self.choose_lead(hop, span);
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

    /// The index of the channel that holds the voice.
    pub(crate) fn lead(&self) -> usize {
        self.lead.index()
    }

    fn choose_lead(&mut self, hop: usize, span: usize) {
        let spans = self.channels.iter().map(|channel| newest(channel, span));
        let energies = spans.clone().map(|x| covariance(x, x)).enumerate();
        let (loudest, energy) = energies
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or_default();
        let reference = newest(&self.channels[loudest], span);
        let is_copy = |x: &[f32]| {
            covariance(x, reference).abs()
                >= COPY_CORRELATION * energy.sqrt() * covariance(x, x).max(0.0).sqrt()
        };
        if spans
            .enumerate()
            .all(|(index, x)| index == loudest || is_copy(x))
        {
            self.lead = LeadChannel::at(loudest);
        } else {
            self.lead.advance(&self.channels, loudest, seconds(hop));
        }
    }

    fn mix(&mut self, span: usize) {
        let lead = newest(&self.channels[self.lead.index()], span);
        let lead_energy = covariance(lead, lead).max(f32::MIN_POSITIVE);
        let mix = self
            .mix
            .overwrite(self.channels[0].end() - span as i64, span);
        mix.fill(0.0);
        for channel in self.channels.iter().map(|channel| newest(channel, span)) {
            // A louder channel is scaled down, or a chance correlation would let its noise in.
            let weight = covariance(channel, lead) / covariance(channel, channel).max(lead_energy);
            mix.iter_mut()
                .zip(channel)
                .for_each(|(out, sample)| *out += weight.clamp(-1.0, 1.0) * sample);
        }
    }
}

fn newest(channel: &History, span: usize) -> &[f32] {
    &channel.since(channel.end() - span as i64)[..span]
}
