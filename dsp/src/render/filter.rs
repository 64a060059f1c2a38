//! The harmonic filter.
//!
//! Only the change goes through the inverse transform, and is added to the input. Neutral settings
//! are therefore exact, and interpolation errors scale with the edit.

use super::crossfade::{add, scale, taper};
use super::gains::Gains;
use super::resynthesis::Resynthesis;
use crate::harmonics::{Spectrum, TERMS, most_harmonics};
use crate::history::History;
use crate::settings::Settings;
use crate::simd::{padded, vectorized};
use crate::timing::{Hop, longest_hop_samples};
use crate::transform::Warp;
use crate::transform::fit::HarmonicSynthesis;

pub(super) struct HarmonicFilter {
    gains: Gains,
    synthesis: HarmonicSynthesis<TERMS>,
    resynthesis: Resynthesis,
    /// What the last frame left: its gain of the input, and each channel's second half.
    last_gain: Option<f32>,
    tails: Vec<Vec<f32>>,
    has_tails: bool,
    frame: Vec<f32>,
    subtracted: Vec<f32>,
    sum: Vec<f32>,
}

impl HarmonicFilter {
    pub(super) fn new(sample_rate_hz: u32, channels: usize) -> Self {
        let hop = longest_hop_samples(sample_rate_hz);
        Self {
            gains: Gains::new(most_harmonics(sample_rate_hz)),
            synthesis: HarmonicSynthesis::new(sample_rate_hz as f32, 2 * hop),
            resynthesis: Resynthesis::new(sample_rate_hz),
            last_gain: None,
            tails: vec![vec![0.0; hop]; channels],
            has_tails: false,
            frame: vec![0.0; 2 * hop],
            subtracted: vec![0.0; 2 * hop],
            sum: vec![0.0; hop],
        }
    }

    pub(super) fn configure(&mut self, settings: &Settings) {
        self.gains.configure(settings);
        self.synthesis
            .set_quality(settings.interpolator(), settings.oversampling());
        self.resynthesis.configure(settings);
    }

    pub(super) fn reset(&mut self) {
        (self.last_gain, self.has_tails) = (None, false);
    }

    pub(super) fn needs_spectrum(&self) -> bool {
        self.gains.separates
    }

    /// Appends the hop that ends at the frame's centre to `outputs`. `warp` is `None` without a pitch.
    pub(super) fn render(
        &mut self,
        inputs: &[History],
        hop: Hop,
        warp: Option<Warp>,
        spectrum: Option<Spectrum<'_>>,
        outputs: &mut [History],
    ) {
        let gain = if warp.is_some() {
            self.gains.residual
        } else {
            self.gains.unvoiced
        };
        let gains = (self.last_gain.replace(gain).unwrap_or(gain), gain);
        let spectrum = spectrum.filter(|_| self.needs_spectrum());
        let adds_frame = spectrum.is_some() || self.gains.resynthesises;

        let start = hop.centre - hop.before as i64;
        for (channel, (input, output)) in inputs.iter().zip(outputs).enumerate() {
            if let Some(spectrum) = spectrum {
                self.synthesise_change(spectrum, channel, hop);
            } else if adds_frame {
                let frame = &mut self.frame[..padded(hop.before + hop.after)];
                self.resynthesis
                    .run(input, hop, warp.unwrap_or(Warp::NONE), frame);
            }
            let (sum, tail) = (
                &mut self.sum[..padded(hop.before)],
                &mut self.tails[channel],
            );
            sum.copy_from_slice(&input.since(start)[..sum.len()]);
            if gains != (1.0, 1.0) {
                vectorized!(scale(sum, hop.before, gains));
            }
            if self.has_tails {
                add(sum, tail);
            }
            if adds_frame {
                add(sum, &self.frame);
                tail[..hop.after].copy_from_slice(&self.frame[hop.before..][..hop.after]);
            }
            output
                .append(hop.before)
                .copy_from_slice(&sum[..hop.before]);
        }
        self.has_tails = adds_frame;
    }

    /// Fills `frame` with what the harmonic gains add to a channel, tapered.
    fn synthesise_change(&mut self, spectrum: Spectrum<'_>, channel: usize, hop: Hop) {
        let (first, len) = (-(hop.before as isize), padded(hop.before + hop.after));
        let mut synthesise = |gains: &[f32], out: &mut [f32]| {
            let (harmonics, gains) = (&spectrum.channels[channel], &gains[..spectrum.end()]);
            self.synthesis
                .load(spectrum.layout, harmonics, spectrum.wiener_gains(), gains);
            self.synthesis.render(spectrum.layout, first, out);
        };
        let (frame, subtracted) = (&mut self.frame[..len], &mut self.subtracted[..len]);
        synthesise(&self.gains.changes, frame);
        if self.gains.subtracts {
            synthesise(&self.gains.subtracted, subtracted);
            frame
                .iter_mut()
                .zip(subtracted)
                .for_each(|(sum, sample)| *sum -= *sample);
        }
        vectorized!(taper(frame, first, hop.before, hop.after));
    }
}
