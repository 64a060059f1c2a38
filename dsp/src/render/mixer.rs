//! Puts the voices on the output's channels.

use super::crossfade::scale;
use super::voice::Voice;
use crate::history::History;
use crate::simd::{padded, vectorized};
use crate::timing::{Hop, Timing, longest_hop_samples, samples_in};

pub(super) struct Mixer {
    sample_rate_hz: u32,
    /// The lead's gain at the last frame.
    lead_gain: Option<f32>,
    part: Vec<f32>,
    outputs: Vec<History>,
}

impl Mixer {
    pub(super) fn new(sample_rate_hz: u32, outputs: usize) -> Self {
        let kept = 2 * longest_hop_samples(sample_rate_hz);
        Self {
            sample_rate_hz,
            lead_gain: None,
            part: vec![0.0; kept / 2],
            outputs: (0..outputs).map(|_| History::new(kept)).collect(),
        }
    }

    pub(super) fn restart_at(&mut self, start: i64, timing: Timing) {
        let reserve = samples_in(timing.reserve, self.sample_rate_hz);
        for output in &mut self.outputs {
            output.restart_at(start - reserve as i64);
        }
        self.lead_gain = None;
    }

    /// Appends the lead's newest hop to each output.
    pub(super) fn mix(&mut self, lead: &Voice, gain: f32, hop: Hop) {
        let (len, gains) = (
            hop.before,
            [self.lead_gain.replace(gain).unwrap_or(gain), gain],
        );
        for (channel, output) in self.outputs.iter_mut().enumerate() {
            let part = &mut self.part[..padded(len)];
            part.copy_from_slice(&lead.hop(channel)[..padded(len)]);
            if gains != [1.0; 2] {
                vectorized!(scale(part, len, gains));
            }
            output.append(len).copy_from_slice(&part[..len]);
        }
    }

    pub(super) fn outputs(&self) -> &[History] {
        &self.outputs
    }
}
