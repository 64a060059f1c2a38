//! The last stage: the change of pitch, output gain and bypass.

use super::crossfade::{add, scale};
use super::filter::Filtered;
use super::gains::amplitude;
use super::splicer::{Shift, Splicer};
use crate::history::History;
use crate::settings::{Listen, Setting, Settings};
use crate::simd::{padded, vectorized};
use crate::timing::{Hop, Timing, longest_hop_samples};

pub(super) struct OutputStage {
    splicer: Splicer,
    /// The gains of the processed and of the dry sound.
    gains: [f32; 2],
    /// Those of the last two frames.
    earlier_gains: Option<[[f32; 2]; 2]>,
    wet: Vec<f32>,
    scratch: Vec<f32>,
}

impl OutputStage {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let hop = longest_hop_samples(sample_rate_hz);
        Self {
            splicer: Splicer::new(sample_rate_hz),
            gains: [1.0, 0.0],
            earlier_gains: None,
            wet: vec![0.0; hop],
            scratch: vec![0.0; hop],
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
        self.earlier_gains = None;
        self.splicer.restart_at(start, timing);
    }

    /// Appends one hop to each of `outputs`, which lag the reserve behind `filtered`.
    pub(super) fn render(
        &mut self,
        inputs: &[History],
        filtered: &[Filtered],
        hop: Hop,
        shift: Option<Shift>,
        outputs: &mut [History],
    ) {
        let (start, len) = (outputs[0].end(), hop.before);
        let lag = (hop.centre - start) as usize - len;
        self.splicer.plan(inputs, start, hop, shift);
        let [older, last] = self.earlier_gains.unwrap_or([self.gains; 2]);
        self.earlier_gains = Some([last, self.gains]);
        let [wet_gains, dry_gains] = [0, 1].map(|part| [older[part], last[part], self.gains[part]]);

        for ((input, filtered), output) in inputs.iter().zip(filtered).zip(outputs) {
            let input = &input.since(start)[..padded(len)];
            if (wet_gains, dry_gains) == ([0.0; 3], [1.0; 3]) {
                output.append(len).copy_from_slice(&input[..len]);
                continue;
            }
            let (wet, scratch) = (
                &mut self.wet[..input.len()],
                &mut self.scratch[..input.len()],
            );
            self.splicer.read(&filtered.voice, start, wet, scratch);
            add(wet, filtered.breath.since(start));
            if wet_gains != [1.0; 3] {
                vectorized!(scale(wet, len, lag, wet_gains));
            }
            if dry_gains != [0.0; 3] {
                scratch.copy_from_slice(input);
                vectorized!(scale(scratch, len, lag, dry_gains));
                add(wet, scratch);
            }
            output.append(len).copy_from_slice(&wet[..len]);
        }
    }
}
