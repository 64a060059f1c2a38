//! One voice: the input through the harmonic filter and a splicer of its own.

use super::crossfade::add_scaled;
use super::filter::{Filtered, HarmonicFilter};
use super::material::Material;
use super::splicer::Splicer;
use crate::plan::VoicePlan;
use crate::simd::padded;
use crate::timing::{Timing, longest_hop_samples, samples_in};

pub(super) struct Voice {
    sample_rate_hz: u32,
    channels: Vec<Filtered>,
    splicer: Splicer,
    /// The input position of the next sample to render. It lags the frames by the reserve.
    position: i64,
    /// The last frame's gain of what bypasses the splicer.
    unspliced_gain: Option<f32>,
    /// Each channel's newest hop, in whole vectors.
    hops: Vec<Vec<f32>>,
}

impl Voice {
    pub(super) fn new(sample_rate_hz: u32, channels: usize) -> Self {
        Self {
            sample_rate_hz,
            channels: (0..channels)
                .map(|_| Filtered::new(sample_rate_hz))
                .collect(),
            splicer: Splicer::new(sample_rate_hz),
            position: 0,
            unspliced_gain: None,
            hops: vec![vec![0.0; longest_hop_samples(sample_rate_hz)]; channels],
        }
    }

    /// Forgets all sound. The next frame's hop starts at the sample `start`.
    pub(super) fn restart_at(&mut self, start: i64, timing: Timing) {
        for channel in &mut self.channels {
            channel.restart_at(start);
        }
        self.splicer.restart_at(start, timing);
        self.unspliced_gain = None;
        self.position = start - samples_in(timing.reserve, self.sample_rate_hz) as i64;
    }

    /// Like [`restart_at`](Self::restart_at), for a voice that comes in while the input sounds.
    pub(super) fn join_at(&mut self, start: i64, timing: Timing) {
        self.restart_at(start, timing);
        self.channels.iter_mut().for_each(Filtered::fade_in);
    }

    /// Renders one hop. `plan` is `None` without a pitch.
    pub(super) fn render(
        &mut self,
        material: Material<'_>,
        plan: Option<VoicePlan>,
        unspliced_gain: f32,
        filter: &mut HarmonicFilter,
    ) {
        let (start, len) = (self.position, material.hop.before);
        let last_gain = self.unspliced_gain.replace(unspliced_gain);
        let gains = [last_gain.unwrap_or(unspliced_gain), unspliced_gain];
        filter.render(material, plan, &mut self.channels);
        self.splicer
            .plan(material.inputs, start, material.hop, plan);
        for (channel, hop) in self.channels.iter().zip(&mut self.hops) {
            let hop = &mut hop[..padded(len)];
            self.splicer.read(&channel.spliced, start, hop);
            add_scaled(hop, channel.unspliced.since(start), len, gains);
        }
        self.position += len as i64;
    }

    /// A channel of the hop that was rendered last. Surplus channels repeat the last one.
    pub(super) fn hop(&self, channel: usize) -> &[f32] {
        &self.hops[channel.min(self.hops.len() - 1)]
    }
}
