//! Puts the voices on the output's channels.

use super::voice::Voice;
use crate::history::History;
use crate::timing::{Hop, Timing, longest_hop_samples, samples_in};

pub(super) struct Mixer {
    sample_rate_hz: u32,
    outputs: Vec<History>,
}

impl Mixer {
    pub(super) fn new(sample_rate_hz: u32, outputs: usize) -> Self {
        let kept = 2 * longest_hop_samples(sample_rate_hz);
        Self {
            sample_rate_hz,
            outputs: (0..outputs).map(|_| History::new(kept)).collect(),
        }
    }

    pub(super) fn restart_at(&mut self, start: i64, timing: Timing) {
        let reserve = samples_in(timing.reserve, self.sample_rate_hz);
        for output in &mut self.outputs {
            output.restart_at(start - reserve as i64);
        }
    }

    /// Appends the lead's newest hop to each output.
    pub(super) fn mix(&mut self, lead: &Voice, hop: Hop) {
        for (channel, output) in self.outputs.iter_mut().enumerate() {
            (output.append(hop.before)).copy_from_slice(&lead.hop(channel)[..hop.before]);
        }
    }

    pub(super) fn outputs(&self) -> &[History] {
        &self.outputs
    }
}
