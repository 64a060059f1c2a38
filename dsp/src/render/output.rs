//! The last stage: vibrato depth, output gain and bypass.

use super::crossfade::{add, scale};
use super::depth::VibratoDelay;
use super::gains::amplitude;
use crate::history::History;
use crate::pitch::vibrato::Vibrato;
use crate::settings::{Setting, Settings};
use crate::simd::{padded, vectorized};
use crate::timing::longest_hop_samples;

pub(super) struct OutputStage {
    delay: VibratoDelay,
    /// The gains of the processed and of the dry sound.
    gains: [f32; 2],
    last_gains: Option<[f32; 2]>,
    wet: Vec<f32>,
    dry: Vec<f32>,
}

impl OutputStage {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let hop = longest_hop_samples(sample_rate_hz);
        Self {
            delay: VibratoDelay::new(sample_rate_hz),
            gains: [1.0, 0.0],
            last_gains: None,
            wet: vec![0.0; hop],
            dry: vec![0.0; hop],
        }
    }

    pub(super) fn configure(&mut self, settings: &Settings) {
        self.delay.configure(settings);
        self.gains = if settings.bypass() {
            [0.0, 1.0]
        } else {
            [amplitude(settings.get(Setting::OutputGain)), 0.0]
        };
    }

    pub(super) fn reset(&mut self) {
        self.last_gains = None;
        self.delay.reset();
    }

    /// Appends `len` samples to each of `outputs`.
    pub(super) fn render(
        &mut self,
        inputs: &[History],
        filtered: &[History],
        vibrato: Option<Vibrato>,
        len: usize,
        outputs: &mut [History],
    ) {
        self.delay.advance(vibrato, len);
        let last = self.last_gains.replace(self.gains).unwrap_or(self.gains);
        let [wet_gains, dry_gains] = [0, 1].map(|part| (last[part], self.gains[part]));
        for ((input, filtered), output) in inputs.iter().zip(filtered).zip(outputs) {
            let start = output.end();
            if dry_gains == (1.0, 1.0) {
                output
                    .append(len)
                    .copy_from_slice(&input.since(start)[..len]);
                continue;
            }
            let wet = &mut self.wet[..padded(len)];
            self.delay.read(filtered, start, wet);
            if wet_gains != (1.0, 1.0) {
                vectorized!(scale(wet, len, wet_gains));
            }
            if dry_gains != (0.0, 0.0) {
                let dry = &mut self.dry[..padded(len)];
                dry.copy_from_slice(&input.since(start)[..dry.len()]);
                vectorized!(scale(dry, len, dry_gains));
                add(wet, dry);
            }
            output.append(len).copy_from_slice(&wet[..len]);
        }
    }
}
