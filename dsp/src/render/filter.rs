//! The harmonic filter.
//!
//! Only the change goes through the inverse transform, and is added to the input. Neutral settings
//! are therefore exact, and interpolation errors scale with the edit.

use super::change::{Change, Channel};
use super::crossfade::{add, scale, taper};
use super::dc::DcOffset;
use super::gains::Gains;
use super::resynthesis::Resynthesis;
use super::splicer::Shift;
use crate::harmonics::{Spectrum, most_harmonics};
use crate::history::History;
use crate::settings::Settings;
use crate::simd::{padded, vectorized};
use crate::timing::{Hop, longest_hop_samples};
use crate::transform::Warp;

pub(super) struct HarmonicFilter {
    sample_rate_hz: f32,
    gains: Gains,
    change: Change,
    resynthesis: Resynthesis,
    offsets: Vec<DcOffset>,
    /// What the last frame left: its gain of the input, and each channel's second half.
    last_gain: Option<f32>,
    tails: Vec<Vec<f32>>,
    has_tails: bool,
    frame: Vec<f32>,
    sum: Vec<f32>,
}

impl HarmonicFilter {
    pub(super) fn new(sample_rate_hz: u32, channels: usize) -> Self {
        let hop = longest_hop_samples(sample_rate_hz);
        Self {
            sample_rate_hz: sample_rate_hz as f32,
            gains: Gains::new(most_harmonics(sample_rate_hz)),
            change: Change::new(sample_rate_hz),
            resynthesis: Resynthesis::new(sample_rate_hz),
            offsets: vec![DcOffset::default(); channels],
            last_gain: None,
            tails: vec![vec![0.0; hop]; channels],
            has_tails: false,
            frame: vec![0.0; 2 * hop],
            sum: vec![0.0; hop],
        }
    }

    pub(super) fn configure(&mut self, settings: &Settings) {
        self.gains.configure(settings);
        self.change.configure(settings);
        self.resynthesis.configure(settings);
    }

    pub(super) fn reset(&mut self) {
        (self.last_gain, self.has_tails) = (None, false);
        self.offsets.fill(DcOffset::default());
        self.change.reset();
    }

    pub(super) fn needs_spectrum(&self, shift: Shift) -> bool {
        !self.gains.resynthesises && (self.gains.separates || self.change.moves_vowel(shift))
    }

    /// Appends the hop that ends at the frame's centre to `outputs`. `shift` is `None` without a pitch.
    pub(super) fn render(
        &mut self,
        inputs: &[History],
        hop: Hop,
        shift: Option<Shift>,
        spectrum: Option<Spectrum<'_>>,
        outputs: &mut [History],
    ) {
        let Gains {
            residual,
            unvoiced,
            resynthesises,
            ..
        } = self.gains;
        let gain = if shift.is_some() { residual } else { unvoiced };
        let last_gain = self.last_gain.replace(gain).unwrap_or(gain);
        let changed = shift
            .filter(|&shift| self.needs_spectrum(shift))
            .zip(spectrum);
        if let Some((shift, spectrum)) = changed {
            self.change
                .prepare(inputs, hop, shift, spectrum, &self.gains);
        }
        let adds_frame = changed.is_some() || resynthesises || gain != unvoiced;

        for (index, (input, output)) in inputs.iter().zip(outputs).enumerate() {
            let dc = self.offsets[index].follow(input, hop, self.sample_rate_hz);
            let frame = &mut self.frame[..padded(hop.before + hop.after)];
            if resynthesises {
                let warp = shift.map_or(Warp::NONE, |shift| shift.pitch.warp);
                self.resynthesis.run(input, hop, warp, frame);
            } else if adds_frame {
                match changed {
                    Some((_, spectrum)) => {
                        let channel = Channel { index, input, dc };
                        self.change
                            .synthesise(spectrum, channel, hop, &self.gains, frame);
                    }
                    None => frame.fill(0.0),
                }
                frame
                    .iter_mut()
                    .for_each(|sample| *sample += dc * (unvoiced - gain));
                vectorized!(taper(frame, -(hop.before as isize), hop.before, hop.after));
            }

            let (sum, tail) = (&mut self.sum[..padded(hop.before)], &mut self.tails[index]);
            sum.copy_from_slice(&input.since(hop.centre - hop.before as i64)[..sum.len()]);
            if (last_gain, gain) != (1.0, 1.0) {
                vectorized!(scale(sum, hop.before, 0, [last_gain, last_gain, gain]));
            }
            if self.has_tails {
                add(sum, tail);
            }
            if adds_frame {
                add(sum, frame);
                tail[..hop.after].copy_from_slice(&frame[hop.before..][..hop.after]);
            }
            output
                .append(hop.before)
                .copy_from_slice(&sum[..hop.before]);
        }
        self.has_tails = adds_frame;
    }
}
