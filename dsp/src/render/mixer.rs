//! The last stage: the output gain, bypass, and the input's channels onto the output's.

use super::crossfade::{add, scale};
use super::voice::Voice;
use crate::history::History;
use crate::plan::amplitude;
use crate::settings::{Listen, Setting, Settings};
use crate::simd::{padded, vectorized};
use crate::timing::{Hop, Timing, longest_hop_samples, samples_in};

pub(super) struct Mixer {
    sample_rate_hz: u32,
    /// The gains of the wet and of the dry sound.
    gains: [f32; 2],
    /// The same for the last two frames.
    earlier_gains: Option<[[f32; 2]; 2]>,
    wet: Vec<f32>,
    dry: Vec<f32>,
    outputs: Vec<History>,
}

impl Mixer {
    pub(super) fn new(sample_rate_hz: u32, outputs: usize) -> Self {
        let hop = longest_hop_samples(sample_rate_hz);
        Self {
            sample_rate_hz,
            gains: [1.0, 0.0],
            earlier_gains: None,
            wet: vec![0.0; hop],
            dry: vec![0.0; hop],
            outputs: (0..outputs).map(|_| History::new(2 * hop)).collect(),
        }
    }

    pub(super) fn configure(&mut self, settings: &Settings) {
        let gain = amplitude(settings.get(Setting::OutputGain));
        self.gains = if settings.bypass() {
            [0.0, 1.0]
        } else if settings.listen() == Listen::Change && settings.solo().is_none() {
            [gain, -gain]
        } else {
            [gain, 0.0]
        };
    }

    pub(super) fn restart_at(&mut self, start: i64, timing: Timing) {
        let reserve = samples_in(timing.reserve, self.sample_rate_hz);
        for output in &mut self.outputs {
            output.restart_at(start - reserve as i64);
        }
        self.earlier_gains = None;
    }

    /// Appends the lead's newest hop to each output. Surplus outputs repeat the last input.
    pub(super) fn mix(&mut self, inputs: &[History], lead: &Voice, hop: Hop) {
        let (start, len) = (self.outputs[0].end(), hop.before);
        let lag = (hop.centre - start) as usize - len;
        let [older, last] = self.earlier_gains.unwrap_or([self.gains; 2]);
        self.earlier_gains = Some([last, self.gains]);
        let [wet_gains, dry_gains] = [0, 1].map(|part| [older[part], last[part], self.gains[part]]);

        for (index, output) in self.outputs.iter_mut().enumerate() {
            let channel = index.min(inputs.len() - 1);
            let input = &inputs[channel].since(start)[..padded(len)];
            if (wet_gains, dry_gains) == ([0.0; 3], [1.0; 3]) {
                output.append(len).copy_from_slice(&input[..len]);
                continue;
            }
            let (wet, dry) = (&mut self.wet[..input.len()], &mut self.dry[..input.len()]);
            wet.copy_from_slice(&lead.hop(channel)[..input.len()]);
            if wet_gains != [1.0; 3] {
                vectorized!(scale(wet, len, lag, wet_gains));
            }
            if dry_gains != [0.0; 3] {
                dry.copy_from_slice(input);
                vectorized!(scale(dry, len, lag, dry_gains));
                add(wet, dry);
            }
            output.append(len).copy_from_slice(&wet[..len]);
        }
    }

    pub(super) fn outputs(&self) -> &[History] {
        &self.outputs
    }
}
